"""`make japan` against a synthetic stand-in for JMA's site, on loopback."""

import os
import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.engines.remote.stores import free_port
from tests.fetch.mock_site import INDEX, ODD, MockSite, national_files
from tests.web.queries import client

pytestmark = [pytest.mark.slow, pytest.mark.skipif(not shutil.which("make"), reason="needs make")]

AREAS = 112


def test_the_first_run_on_a_country_with_faults_ends_in_a_served_dataset(tmp_path):
    files, spoilt = national_files(areas=AREAS, faults=0.06)
    tables = {path: fault for path, fault in spoilt.items() if path.endswith(".txt")}
    lost = {re.search("[0-9]{7}", path)[0] for path, fault in tables.items() if fault not in ODD}
    assert 0 < len(lost) < len(tables)
    port, said = free_port(), ""
    with MockSite(files) as site:
        settings = {
            "BIN": Path(sys.executable).parent,
            "PORT": port,
            "JMA": tmp_path / "jma",
            "DATASET": tmp_path / "dataset",
            "FETCH": f"--from {site.origin}{INDEX} --delay 0",
        }
        make = subprocess.Popen(
            ["make", "--old-file=install", "japan", *(f"{name}={value}" for name, value in settings.items())],
            cwd=Path(__file__).parents[1],
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            start_new_session=True,
        )
        try:
            while "Serving http" not in said:
                said += (line := make.stdout.readline())
                assert line, said
            query = {"query": "SELECT ?area { ?table a kijun:CriteriaTable ; kijun:area ?area }"}
            rows = client.get(f"http://127.0.0.1:{port}/sparql", params=query).json()["results"]["bindings"]
            areas = [row["area"]["value"] for row in rows]
            assert areas[0].startswith(f"http://127.0.0.1:{port}/")
            assert client.get(areas[0], follow_redirects=True).status_code == 200
        finally:
            os.killpg(make.pid, signal.SIGTERM)
            make.communicate()
    assert len(areas) == AREAS - len(lost)
    assert [code for code in lost if code not in said] == []
    assert f"No table yet for {1805 - len(areas):,} areas: see {tmp_path}/dataset/report.txt" in said
    assert f"{len(areas)} of" in said and "Traceback" not in said and "not this server's" not in said
