"""A tree that broke a shape would lose its whole file, so the reader must refuse that one cell instead."""

import random
import re

import pytest

from kijun import vocabulary
from kijun.model.tables import Criterion, Status
from kijun.parsing.wording import NotUnderstood, PartlyUnderstood, read_cell
from kijun.validation.shifty import suspects
from tests.editions import OHDA, bundled, revised
from tests.parsing.wording.notation import KINDS, cases, labelled_files, with_footnotes
from tests.rdf.unusual import table_of_rows

pytestmark = pytest.mark.slow

# Each side of every bound that the shapes put on a count.
NUMBERS = (0, 1, 2, 4, 7, 8, 60, 61, 72, 73, 168, 169, 1000, 1001)


def cells():
    """Every tested wording, with its kind and heading."""
    for name in ("published.tsv", "constructed.tsv"):
        yield from ((KINDS[each["row"]], each.get("basis", ""), each["wording"]) for each in cases(name))
    for name in labelled_files():
        for each in cases(name):
            yield vocabulary.kinds()[each["kind"]], each["basis"], each["text"]


def changed(text, found, number):
    return f"{text[: found.start()]}{number}{text[found.end() :]}"


def variants():
    """Those, each also with one number changed, and a real table's cells with each number changed."""
    chance = random.Random(0)
    for kind, basis, text in cells():
        yield kind, basis, text
        if numbers := list(re.finditer("[0-9]+", text)):
            yield kind, basis, changed(text, chance.choice(numbers), chance.choice(NUMBERS))
    for each in bundled(OHDA).table.criteria:
        for found in re.finditer("[0-9]+", each.source_text):
            for number in NUMBERS:
                yield vocabulary.kinds()[each.kind], each.basis, changed(each.source_text, found, number)


def criteria():
    for kind, basis, wording in variants():
        text, notes = with_footnotes(wording)
        try:
            readings = read_cell(text, kind=kind, basis=basis, zone="", area_name="", footnotes=notes)
        except PartlyUnderstood as error:
            yield Criterion(kind.code, Status.TEXT_ONLY, "synthetic", 1, partial_condition=error.partial)
        except NotUnderstood:
            continue
        else:
            for each in readings:
                yield Criterion(kind.code, Status.STRUCTURED, "synthetic", 1, each.condition)


def test_every_tree_passes_the_shapes():
    found = list(dict.fromkeys(criteria()))
    assert len(found) > 1000
    assert suspects(b"".join(table_of_rows(number, [each]) for number, each in enumerate(found))) == set()


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("\t100m", "\t3km", "3000 is implausible for visibility"),
        ("12時間降雪の深さ25cm", "240時間降雪の深さ25cm", "240 hours is implausible"),
        ("別紙2-3の", "別紙1-3の", "「別紙1-3」 is not about 土砂災害"),
    ],
)
def test_an_odd_cell_costs_only_itself(cli, tmp_path, old, new, reason):
    table = revised(tmp_path, OHDA, (old, new))
    status, out, err = cli("convert", table)
    assert status == 0 and out.count("kijun:TextOnly") == 1 and reason in err
    assert cli("build", table, "-o", tmp_path / "out")[0] == 0
    assert cli("build", table, "-o", tmp_path / "strict", "--strict")[0] == 1
