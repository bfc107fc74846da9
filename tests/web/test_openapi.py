"""Schemathesis, against the running server's own description."""

import os
import subprocess
import sys

import pytest

from tests.web.queries import STORM, STORM_ANSWER, ask, client, values

pytestmark = pytest.mark.slow


def test_no_bad_input_gives_a_server_error(endpoint, tmp_path):
    assert {"/sparql", "/graphs", "/health"} <= set(client.get(endpoint.url + "openapi.json").json()["paths"])
    command = [
        *(
            sys.executable,
            "-m",
            "schemathesis.cli",
            "run",
            endpoint.url + "openapi.json",
            "--url",
            endpoint.url,
        ),
        *(
            "--checks",
            "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance",
        ),
        *(
            "--phases",
            "examples,coverage,fuzzing",
            "--max-examples",
            "40",
            "--seed",
            "1",
            "--max-redirects",
            "3",
        ),
        *("--suppress-health-check", "all", "--request-timeout", "60", "--no-color"),
    ]
    hooks = tmp_path / "hooks.py"
    hooks.write_text(
        'import schemathesis\nschemathesis.serializer.alias("application/sparql-query", "text/plain")'
    )
    env = {**os.environ, "SCHEMATHESIS_HOOKS": str(hooks)}
    done = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, encoding="utf-8", timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "Test cases:" in done.stdout
    assert "Traceback" not in endpoint.log()
    assert values(ask(endpoint, STORM)) == STORM_ANSWER
