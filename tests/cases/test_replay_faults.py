"""The rows of faults.tsv that replay a file, run as a user would run them. The files are synthetic."""

import csv
import json
from pathlib import Path

import pytest

FAULTS = Path(__file__).with_name("faults")
with Path(__file__).with_name("faults.tsv").open(encoding="utf-8") as stream:
    COMMANDS = {row["file"]: row["command"] for row in csv.DictReader(stream, delimiter="\t")}
STORM_WARNING, SNOW_ADVISORY, COLD_ADVISORY = "05", "12", "23"


@pytest.fixture
def run(cli):
    def run(name, *options, path=None):
        return cli(
            *(path or FAULTS / name if word == "FILE" else word for word in COMMANDS[name].split()), *options
        )

    return run


@pytest.fixture
def report(run):
    def report(name, path=None):
        status, out, err = run(name, "--json", path=path)
        assert status == 0, err
        return json.loads(out)

    return report


def counts(document, code):
    """How many steps were met, not met and unknown."""
    [result] = (each for each in document["results"] if each["code"] == code)
    return result["met"], result["not_met"], result["unknown"]


def test_a_total_of_ten_days_is_refused(run):
    status, out, err = run("ten-day-total.csv")
    assert (status, out) == (1, "")
    assert "ten-day-total.csv:3" in err and "multi-day" in err


def test_a_station_column_is_heeded(report):
    document = report("two-stations.csv")
    assert (document["station"], document["steps"]) == ("浜田", 2)
    assert counts(document, STORM_WARNING) == (0, 2, 0)


def test_a_quality_column_is_heeded(report):
    assert counts(report("quality-in-header.csv"), STORM_WARNING) == (0, 1, 2)


def test_excels_midnight_closes_its_day(report):
    document = report("excel-midnight.csv")
    assert (document["from"], document["to"]) == ("2021-01-05T22:00+09:00", "2021-01-06T00:00+09:00")
    assert (document["steps"], document["step_minutes"]) == (3, 60)


def test_drifting_times_are_rounded_with_a_warning(report, tmp_path):
    name = "excel-drifting-times.csv"
    text = (FAULTS / name).read_text(encoding="utf-8")
    for hour in range(8, 13):
        text = text.replace(f" {hour}:59", f" {hour + 1}:00")
    (tmp_path / name).write_text(text, encoding="utf-8")
    drifting, exact = report(name), report(name, tmp_path / name)
    assert drifting["results"] == exact["results"]
    assert counts(drifting, SNOW_ADVISORY)[0] > 0
    [warning] = set(drifting["warnings"]) - set(exact["warnings"])
    assert "5 times drift" in warning


def test_a_date_and_an_hour_in_two_columns(report):
    document = report("date-and-hour.csv")
    assert (document["from"], document["step_minutes"]) == ("2021-01-05T01:00+09:00", 60)


def test_era_dates_a_triangle_and_a_missing_value(report):
    document = report("era-dates.csv")
    assert (document["from"], counts(document, COLD_ADVISORY)) == ("2021-01-05", (1, 1, 1))


def test_dashes_are_no_snow_under_any_heading(report, tmp_path):
    for heading, cell in (("降雪(cm)", "--"), ("snowfall-1h", "0")):
        (tmp_path / "same.csv").write_text(f"time,{heading}\n2026-01-15 01:00,{cell}\n", encoding="utf-8")
        assert report("dashes.csv")["results"] == report("dashes.csv", tmp_path / "same.csv")["results"]
