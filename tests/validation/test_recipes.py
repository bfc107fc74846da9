"""The manual's recipes for pySHACL's command and for owlready2 work on what Kijun publishes."""

import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import httpx
import owlready2
import pytest
from pyshacl.rdfutil.inoculate import inoculate
from rdflib import Graph

from kijun.rdf.graphs import from_triples, ontology_graph
from kijun.rdf.ontology import ontology_document
from kijun.vocabulary.namespaces import KIJUN

pytestmark = pytest.mark.slow
needs_java = pytest.mark.skipif(not shutil.which("java"), reason="the HermiT reasoner needs Java")

MANUAL = (Path(__file__).parents[2] / "docs/recipes.md").read_text(encoding="utf-8")
ADDRESS = "http://127.0.0.1:8000/"


def recipe(heading, endpoint):
    """The first block of code under a heading, aimed at the test's own server."""
    block = re.search(f"^## {heading}\n.*?```\\w+\n(.*?)```", MANUAL, re.DOTALL | re.MULTILINE)[1]
    return block.replace(ADDRESS, endpoint.url)


@pytest.fixture
def run_pyshacl(endpoint, tmp_path):
    """Fetches the recipe's files into `tmp_path`, and gives a function that runs its command there."""
    fetch, command = recipe("Validate with pySHACL", endpoint).splitlines()
    for url in re.findall(r"-O (\S+)", fetch):
        (tmp_path / url.rpartition("/")[2]).write_bytes(httpx.get(url).raise_for_status().content)
    words = [sys.executable, "-m", *shlex.split(command)]
    return lambda: subprocess.run(words, cwd=tmp_path, capture_output=True, encoding="utf-8", timeout=300)


def test_pyshacl_accepts_a_served_area(run_pyshacl):
    done = run_pyshacl()
    assert (done.returncode, done.stdout) == (0, "Validation Report\nConforms: True\n")


def test_pyshacl_accepts_a_built_area(run_pyshacl, dataset, tmp_path):
    shutil.copy(dataset.path / "areas/3421500.ttl", tmp_path)
    done = run_pyshacl()
    assert (done.returncode, done.stdout) == (0, "Validation Report\nConforms: True\n")


def test_pyshacl_finds_faults_that_only_the_ontology_reveals(run_pyshacl, dataset, tmp_path):
    """In JMA's table, c05-1 is 暴風警報 陸上 20m/s, whose advisory is 12m/s, and c06-1 is 大雪警報."""
    graph = Graph().parse(dataset.path / "areas/3421500.ttl")
    graph.update("""
        DELETE WHERE { t:c05-1-if kijun:value ?wind . t:c06-1-if kijun:value ?snow } ;
        INSERT DATA { t:c05-1-if kijun:value 11.0 . t:c06-1-if kijun:value 9000.0 ; kijun:windowHour 12 }""")
    graph.serialize(tmp_path / "3421500.ttl")
    done = run_pyshacl()
    assert done.returncode == 1
    assert sorted(re.findall("Message: (.*)", done.stdout)) == [
        "The ontology has no such property:",
        "The value is implausibly high for its quantity.",
        "This threshold is easier to reach than a lower tier's for the same quantity, window and place.",
    ]


def test_pyshacl_takes_all_that_the_ontology_says_of_its_terms():
    taken = inoculate(Graph(), from_triples(ontology_document()))
    about_terms = {triple for triple in ontology_graph() if triple[0].startswith(KIJUN.iri)}
    assert about_terms and about_terms - set(taken) == set()


@needs_java
def test_owlready2_reasons_over_a_served_area_and_finds_a_contradiction(endpoint, capsys):
    names = {}
    exec(recipe("Reason with owlready2", endpoint), names)
    assert capsys.readouterr().out == "['Etajima City']\n"

    names["area"].is_a.append(names["kijun"].Office)
    with pytest.raises(owlready2.OwlReadyInconsistentOntologyError):
        owlready2.sync_reasoner(names["world"], ignore_unsupported_datatypes=True, debug=0)
