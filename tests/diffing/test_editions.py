"""Which edition `show` and `check` use."""

import json

import pytest

from tests.editions import ETAJIMA


def test_show_gives_the_latest_and_names_the_others(cli, two_editions):
    out = cli("show", ETAJIMA, "--dataset", two_editions)[1]
    assert "As of 2026-11-18" in out
    assert "陸上 18m/s" in out
    assert "\nOther editions: 2026-05-28" in out


def test_show_flags_a_superseded_edition(cli, two_editions):
    out = cli("show", ETAJIMA, "--dataset", two_editions, "--as-of", "2026-11-17")[1]
    assert "陸上 18m/s" not in out
    assert "This edition is superseded" in out


@pytest.mark.parametrize(("more", "verdict"), [([], "met"), (["--as-of", "2026-06-01"], "not-met")])
def test_check(cli, two_editions, more, verdict):
    out = cli(
        "check", ETAJIMA, "mean-wind-speed=19", "--zone", "陸上", "--json", "--dataset", two_editions, *more
    )[1]
    assert {each["code"]: each["verdict"] for each in json.loads(out)["results"]}["05"] == verdict


def test_a_day_before_every_edition_is_refused(cli, two_editions):
    status, _, err = cli("show", ETAJIMA, "--dataset", two_editions, "--as-of", "2026-05-27")
    assert status == 1
    assert "Its editions: 2026-05-28, 2026-11-18" in err
