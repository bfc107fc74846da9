"""`build --with` publishes a user's file beside the criteria. All the users' data here is synthetic."""

import gzip
import json
import shutil
from decimal import Decimal

import pytest
from pyoxigraph import RdfFormat, Store, parse

import kijun
from kijun import resources
from kijun.building import areas, user_rdf, user_tables
from kijun.building.build import build_dataset
from kijun.building.user_columns import column_surveys, property_names
from kijun.building.user_data import UserGraph
from kijun.building.user_files import UserFile, user_files
from kijun.dataset.dataset import OpenedDataset
from kijun.dataset.manifest import DUMP
from kijun.engines.remote.batches import Dump
from kijun.errors import BuildError, InputError, KijunError
from kijun.rdf.iris import Iris
from kijun.rdf.serialize import ntriples
from kijun.rdf.user_data import read_user_datasets
from kijun.validation.shifty import suspects
from kijun.vocabulary.namespaces import PREFIXES
from tests.building.test_build import published

BASE = "https://w3id.org/kijun/"
ETAJIMA = f"<{BASE}id/area/3421500>"
TABLES = list(resources.TABLES.glob("3421500-*"))
PROLOGUE = "".join(
    f"PREFIX {name}: <{iri}>\n"
    for name, iri in {
        **PREFIXES,
        "ex": "https://example.org/",
        "vann": "http://purl.org/vocab/vann/",
        "shelters": f"{BASE}id/data/shelters#",
        "people": f"{BASE}id/data/people#",
    }.items()
)
AWKWARD = '"> . <a> <b> "c\\ .\n'
SHELTERS = (
    "施設・場所名,住所,緯度,経度,定員(人),電話番号\n"
    '合成公園,広島県江田島市沖美町1,34.206844,132.410398,"1,200",823000000\n'
    '"{}",どこでもない,,,-,\n'.format(AWKWARD.replace('"', '""'))
)
PEOPLE = "code,人口\n00000,1000\n34000,100\n34215,10\n01100,50\n01101,20\n"
NOTES = f"""ex:a kijun:inArea {ETAJIMA} ; ex:near [ ex:name "port" ] .
    dcterms:title a owl:AnnotationProperty . <> dcterms:title "Notes" ."""


def write(folder, name, text):
    (folder / name).write_text(text, encoding="utf-8", newline="")
    return folder / name


def rows(folder, query):
    found = OpenedDataset(folder).select(PROLOGUE + query)
    return [tuple(term.value for term in row.values()) for row in found]


def dump_lines(folder):
    return gzip.decompress((folder / DUMP).read_bytes()).splitlines()


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """A folder of users' files, with their dataset in out/."""
    folder = tmp_path_factory.mktemp("with")
    files = [
        write(folder, "shelters.csv", SHELTERS),
        write(folder, "people.csv", PEOPLE),
        write(folder, "notes.ttl", PROLOGUE + NOTES),
        f"again={folder / 'notes.ttl'}",
    ]
    metadata = {"dc:title": "避難所", "dc:license": {"@id": "https://example.org/cc"}, "dc:source": "Made up"}
    write(folder, "shelters.csv-metadata.json", json.dumps(metadata))
    with pytest.warns(kijun.KijunWarning, match="shelters.csv: a mark"):
        kijun.build(TABLES, folder / "out", with_data=files)
    return folder


def test_a_row_joins_the_criteria_in_plain_sparql(built):
    query = """SELECT ?name ?wind { ?row shelters:施設・場所名 ?name ; kijun:inArea ?area .
        ?c kijun:area ?area ; kijun:warningKind/kijun:code "05" ; kijun:threshold ?t .
        ?t kijun:appliesIn kijun:Land ; kijun:value ?wind }"""
    assert rows(built / "out", query) == [("合成公園", "20")]


def test_a_row_has_its_place_its_point_and_typed_cells(built):
    query = f"""SELECT ?row {{ GRAPH <{BASE}id/data/shelters> {{
        ?row a kijun:Record ; kijun:matchOutcome "exact" ; kijun:placeLevel "site" ; kijun:mayBeIn {ETAJIMA} ;
            kijun:inMunicipality <{BASE}id/municipality/342157> ; wgs:lat 34.206844 ;
            shelters:定員_人_ 1200 ; shelters:電話番号 "823000000" .
        shelters:定員_人_ rdfs:label "定員(人)" }} }}"""
    assert rows(built / "out", query) == [(f"{BASE}id/data/shelters/1#row1",)]


def test_text_stays_text_and_an_unplaced_row_is_kept(built):
    query = 'SELECT ?name { ?row shelters:施設・場所名 ?name ; kijun:matchOutcome "none" }'
    assert rows(built / "out", query) == [(AWKWARD,)]


def test_a_sum_over_one_level_counts_nobody_twice(built):
    query = 'SELECT (SUM(?n) AS ?all) { ?row people:人口 ?n ; kijun:placeLevel "municipality" }'
    assert rows(built / "out", query) == [("60",)]


def test_each_file_has_its_own_credit(built):
    found = {each.name: each for each in read_user_datasets(OpenedDataset(built / "out").select, Iris())}
    assert {name: (each.title, each.licence, each.source) for name, each in found.items()} == {
        "again": ("Notes", "", ""),
        "notes": ("Notes", "", ""),
        "people": ("people", "", ""),
        "shelters": ("避難所", "https://example.org/cc", "Made up"),
    }
    described = Store()
    described.load(path=built / "out/void.ttl")
    assert described.query(
        PROLOGUE + 'ASK { ?data vann:preferredNamespacePrefix "people" ; void:dataDump [] }'
    )
    assert not described.query(PROLOGUE + "ASK { ?dump dcat:compressFormat [] ; dcterms:license [] }")


def test_the_dump_is_whole_valid_and_ready_to_push(built):
    dataset = OpenedDataset(built / "out")
    lines = dump_lines(built / "out")
    assert len(lines) == len(set(lines)) == len(dataset.store) == dataset.manifest.quads
    with (built / "out" / DUMP).open("rb") as file:
        graphs = Dump(built / "out", file, dataset.manifest).graphs
    assert graphs[f"{BASE}id/data/notes"].triples == 5
    assert not suspects(ntriples(quad.triple for quad in parse(b"\n".join(lines), RdfFormat.N_QUADS)))


def test_a_rebuild_follows_changed_and_dropped_files(tmp_path, monkeypatch):
    sources = tmp_path / "in"
    sources.mkdir()
    shutil.copy(TABLES[0], sources)
    notes, people = write(sources, "notes.ttl", PROLOGUE + NOTES), write(sources, "people.csv", PEOPLE)
    build_dataset([sources], tmp_path / "out", with_data=[notes, people])
    write(sources, "notes.ttl", PROLOGUE + NOTES.replace("port", "pier"))
    write(sources, "notes.ttl-metadata.json", '{"dc:license": "CC0"}')
    people.unlink()
    build_dataset([sources], tmp_path / "fresh", with_data=[notes])
    monkeypatch.setattr(areas, "render", None)  # The unchanged area must not be made again.
    build_dataset([sources], tmp_path / "out", with_data=[notes])
    assert published(tmp_path / "out") == published(tmp_path / "fresh")
    assert rows(tmp_path / "out", "SELECT ?name { ex:a ex:near/ex:name ?name }") == [("pier",)]
    assert len(OpenedDataset(tmp_path / "out").store) == len(dump_lines(tmp_path / "out"))


def test_rdf_among_the_sources_points_to_with(tmp_path):
    with pytest.raises(BuildError, match=r"use --with \S+notes\.ttl"):
        build_dataset([write(tmp_path, "notes.ttl", PROLOGUE + NOTES)], tmp_path / "out")


def opened(folder, name, text):
    return UserGraph(UserFile("mine", write(folder, name, text)), Iris(), None, ["theirs"])


@pytest.mark.parametrize(
    "statement",
    [
        f"{ETAJIMA} ex:population 5 .",
        f"<{BASE}id/table/3421500/2026-05-28#c05-1> rdfs:comment 'x' .",
        f"<{BASE}dataset> dcterms:license ex:mine .",
        f"<{BASE}dataset#jma> foaf:name 'x' .",
        f"<{BASE}id/data/theirs/1#row1> ex:p 1 .",
        "kijun:Land rdfs:label 'x' .",
        "geo:Feature rdfs:subClassOf ex:C .",
        "ex:a a kijun:Criterion .",
        "ex:C rdfs:subClassOf kijun:Threshold .",
        "ex:p rdfs:subPropertyOf kijun:value .",
        "ex:p owl:inverseOf kijun:threshold .",
        f"[] kijun:area {ETAJIMA} .",
        "ex:a kijun:threshold ex:b .",
        f"ex:a owl:sameAs {ETAJIMA} .",
        f"ex:a dcat:servesDataset <{BASE}dataset> .",
        f"ex:a kijun:publishedBeside <{BASE}dataset> .",
        "<> vann:preferredNamespacePrefix 'kijun' .",
        "ex:a kijun:inArea '3421500' .",
        f"<{BASE}id/table/3421500/2026-05-28> {{ ex:a ex:p 1 }}",
        "ex:graph { ex:a a kijun:WarningArea }",
    ],
)
def test_rdf_that_would_alter_kijun_is_refused(tmp_path, statement):
    with pytest.raises(InputError, match=r"bad\.trig: it.*may not add to or alter"):
        opened(tmp_path, "bad.trig", PROLOGUE + statement)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.ttl", f"{PROLOGUE} ex:a skos:exactMatch {ETAJIMA} ."),
        ("a.ttl", f"{PROLOGUE} ex:C rdfs:subClassOf kijun:Record ."),
        ("a.ttl", f"{PROLOGUE} sac:C34215 ex:population 5 ."),
        ("a.trig", f"{PROLOGUE} ex:graph {{ ex:a ex:p 1 }}"),
        ("a.json", '{"@context": {"p": "https://example.org/p"}, "p": 1}'),
        ("a.rdf", f'<r:RDF xmlns:r="{PREFIXES["rdf"]}"><r:Bag r:about="#a"/></r:RDF>'),
    ],
)
def test_rdf_that_only_points_to_kijun_is_loaded(tmp_path, name, text):
    assert b"".join(opened(tmp_path, name, text).chunks()).count(b"\n") == 1


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.jsonld", '{"@context": "context.jsonld", "p": 1}', "does not fetch"),
        ("a.jsonld", '{"p":' * 200 + "1" + "}" * 200, "nested more than"),
        ("a.ttl", "<a> <p> " + "<<( <a> <p> " * 200 + "1" + " )>>" * 200 + ".", "triple terms"),
        ("a.rdf", '<!DOCTYPE r [<!ENTITY a "x"><!ENTITY b "&a;&a;">]><r/>', "another entity"),
        ("a.n3", "{ <a> <p> 1 } <says> 2 .", "formulas"),
        ("a.ttl", f"{PROLOGUE} ex:a a kijun:Record ; kijun:placeLevel 'town' .", "example.org/a breaks"),
    ],
    ids=lambda value: value[:20],
)
def test_rdf_that_cannot_be_loaded_safely_is_refused(tmp_path, name, text, cause):
    with pytest.raises(InputError, match=cause):
        opened(tmp_path, name, text)


def test_files_past_the_limits_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(user_rdf, "MOST_TRIPLES", 2)
    monkeypatch.setattr(user_tables, "MOST_ROWS", 2)
    with pytest.raises(InputError, match="at most 2 triples"):
        opened(tmp_path, "a.ttl", PROLOGUE + NOTES)
    with pytest.raises(InputError, match=r"a\.csv:4: .* at most 2 rows"):
        opened(tmp_path, "a.csv", PEOPLE)


@pytest.mark.parametrize("metadata", ["{", "[]", '{"placeColumns": {"town": "x"}}'])
def test_bad_metadata_is_named(tmp_path, metadata):
    write(tmp_path, "a.csv-metadata.json", metadata)
    with pytest.raises(InputError, match=r"a\.csv-metadata\.json"):
        opened(tmp_path, "a.csv", PEOPLE)


@pytest.mark.parametrize(
    "given", [["geo.csv"], ["2020.csv"], ["my file.csv"], ["a>b=x.csv"], ["a/x.csv", "b/X.ttl"], ["x="]]
)
def test_a_name_that_cannot_be_a_prefix_is_refused(given):
    with pytest.raises(KijunError, match="--with"):
        user_files(given)


def test_a_name_defaults_to_the_stem():
    assert [each.name for each in user_files(["避難所.csv", "b.nt.gz", "a=2020.csv"])] == ["a", "b", "避難所"]


def test_every_heading_becomes_a_distinct_name_that_sparql_can_spell():
    names = property_names(["a b", "a_b", "a/b", "-x.", "2020", "𠮷", "施設・場所名", "<#>"])
    assert names == ["a_b_2", "a_b", "a_b_3", "_x_", "2020", "_", "施設・場所名", "___"]
    for name in names:
        assert not Store().query(f"{PROLOGUE} ASK {{ ?s ex:{name} ?o }}")


@pytest.mark.parametrize(
    ("heading", "cells", "values"),
    [
        ("人口", ["１，２００", "△5", "***", ""], [1200, -5, None, None]),
        ("標高", ["2", "2.50"], [Decimal(2), Decimal("2.5")]),
        ("x", ["13101", "01101"], ["13101", "01101"]),
        ("共通ID", ["7"], ["7"]),
        ("地域コード", ["13101"], ["13101"]),
        ("covid", ["7"], [7]),
        ("x", ["1", "屋内191人"], ["1", "屋内191人"]),
        ("x", ["1"] * 9 + ["約5"], [1] * 9 + ["約5"]),
    ],
)
def test_numbers_are_numeric_and_codes_stay_text(heading, cells, values):
    (column,) = column_surveys([heading], [heading], (), {})
    for cell in cells:
        column.add(cell, 1)
    types = {"integer": int, "decimal": Decimal, "string": str}

    def value(literal):
        (quad,) = parse(f"<urn:s> <urn:p> {literal} .", RdfFormat.N_TRIPLES)
        return types[quad.object.datatype.value.partition("#")[2]](quad.object.value)

    found = [value(literal) if literal else None for literal in map(column.literal, cells)]
    assert list(map(repr, found)) == list(map(repr, values))
