"""A dataset keeps the register's areas that have no table, and tells them from unknown places."""

import json
from dataclasses import replace
from pathlib import Path

import httpx
import pytest

import kijun
from kijun.dataset.dataset import OpenedDataset
from kijun.engines.remote.push import push
from kijun.readers.reference import read_register
from tests.editions import ETAJIMA, GOTO, table_file
from tests.engines.remote import stores
from tests.web.servers import serving


@pytest.fixture(scope="module")
def one_table(tmp_path_factory):
    """江田島市's table with the bundled register, whose other four areas then have none."""
    folder = tmp_path_factory.mktemp("one-table") / "dataset"
    kijun.build(table_file(ETAJIMA), folder)
    return folder


def test_the_whole_register_is_read_back_and_stays_out_of_the_default_graph(offices_dataset, shared):
    opened = OpenedDataset(offices_dataset.path)
    register = {area.key: area for area in read_register(shared / "reference").areas}
    others = opened.catalog.areas_without_table()
    assert len(others) == 1805 - 26
    assert others == [replace(register[area.key], boundary="") for area in others]
    assert len(opened.select("SELECT ?a { ?a a <https://w3id.org/kijun/def#WarningArea> }")) == 26


def test_a_point_in_an_area_with_no_table_names_it_and_no_neighbour(offices_dataset):
    found = offices_dataset.find(lat=34.43, lon=132.74)
    assert (found["areas"], found["certain"]) == ([], False)
    assert [area["name"] for area in found["no_table"]] == ["東広島市"]


def test_find_and_show_tell_no_table_from_unknown(cli, one_table):
    status, out, _ = cli("find", "長崎県五島市福江町1", "--json", "--dataset", one_table)
    found = json.loads(out)
    assert (status, found["areas"], found["no_table"][0]["code"]) == (0, [], GOTO)
    _, out, error = cli("find", "五島", "--lang", "en", "--dataset", one_table)
    assert out == "" and f"no table in this dataset: {GOTO} 五島市" in error
    assert "known place" in cli("show", "五島市", "--lang", "en", "--dataset", one_table)[2]
    assert "not in this dataset's register" in cli("show", "呉市", "--lang", "en", "--dataset", one_table)[2]


def test_an_area_leaves_the_graph_when_a_rebuild_brings_its_table(tmp_path):
    def without_table():
        return [area.key for area in OpenedDataset(tmp_path / "dataset").catalog.areas_without_table()]

    kijun.build(table_file(ETAJIMA), tmp_path / "dataset")
    assert GOTO in without_table()
    kijun.build([table_file(ETAJIMA), table_file(GOTO)], tmp_path / "dataset")
    assert len(without_table()) == 3 and GOTO not in without_table()


@pytest.mark.parametrize("format", ["1", "2"])
def test_an_older_dataset_reads_addresses_and_asks_for_a_rebuild_where_it_cannot_tell(format):
    gazetteer = OpenedDataset(Path(__file__).parent / "formats" / format).catalog.gazetteer()
    area = next(area for area in gazetteer.areas if area.municipality)
    assert gazetteer.find_area(f"{area.municipality.prefecture}{area.name}本町1") == area
    assert "Build it again" in gazetteer.search("広島県呉市").note.en


@pytest.mark.slow
def test_the_site_knows_them_behind_an_external_store(one_table, tmp_path):
    with stores.oxigraph(tmp_path) as store:
        push(one_table, store.graphs)
        with serving("--store", store.query) as server, httpx.Client(base_url=server.url) as client:
            assert client.get("api/areas", params={"q": "R42211"}).json()["no_table"][0]["code"] == GOTO
            html = {"Accept": "text/html", "Accept-Language": "en"}
            for path in (f"id/area/{GOTO}", "id/municipality/422118", "id/region/420000", "id/register"):
                page = client.get(path, headers=html, follow_redirects=True)
                assert page.status_code == 200 and "holds no table" in page.text, path
                assert "長崎県" in client.get(f"{path}.ttl").text, path
            assert "Areas with no table" in client.get("areas?q=goto", headers=html).text
            assert client.get("id/area/3420200", headers=html, follow_redirects=True).status_code == 404


def test_a_short_name_is_found_and_its_variants_are_namesakes(offices_dataset):
    assert offices_dataset.show("札幌")["code"] == "0110000"
    with pytest.raises(kijun.AreaError, match=r"0822200 鹿嶋市.*4120700 鹿島市"):
        offices_dataset.show("鹿島")
