import re
import shutil
import subprocess
from pathlib import Path

import httpx
import pytest

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[2] / "docs" / "site.md").read_text(encoding="utf-8")


def test_every_address_in_the_manual_answers(endpoint):
    addresses = set(re.findall("`(/[^`]*)`", MANUAL))
    assert "/id/area/3421500" in addresses
    with httpx.Client(base_url=endpoint.url, trust_env=False, timeout=120) as client:
        assert {address for address in addresses if client.get(address).status_code != 200} == set()


def test_the_javascript_example_prints_what_it_says(endpoint):
    if not shutil.which("node"):
        pytest.skip("install Node.js to run the manual's JavaScript")
    example = re.search("```js\n(.*?)```", MANUAL, re.DOTALL)[1]
    assert "http://127.0.0.1:8000/" in example
    script = example.replace("http://127.0.0.1:8000/", endpoint.url)
    done = subprocess.run(
        ["node", "--input-type=module"], input=script, capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines() == re.findall("^// (.*)", example, re.MULTILINE)
