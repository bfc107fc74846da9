"""A wheel, made from the source distribution, carries all that Kijun needs outside a checkout."""

import os
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import kijun

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]


def test_the_wheel_works_from_any_folder(tmp_path):
    subprocess.run(
        [sys.executable, "-m", "build", "--no-isolation", "-o", tmp_path, ROOT],
        check=True,
        capture_output=True,
    )
    [wheel] = tmp_path.glob("*.whl")
    assert wheel.name.startswith(f"kijun_lod-{kijun.__version__}-")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall(tmp_path / "site")
    environment = {
        **os.environ,
        "PYTHONPATH": str(tmp_path / "site"),
        "KIJUN_CACHE_DIR": str(tmp_path / "cache"),
    }

    def python(*words):
        return subprocess.check_output(
            [sys.executable, *words], cwd=tmp_path, env=environment, encoding="utf-8"
        )

    assert python("-c", "from kijun import resources; print(resources.SHAPES)").startswith(
        str(tmp_path / "site")
    )
    assert (
        python("-m", "kijun", "query", "storm-warning-wind", "--format", "csv")
        == "zone,value,inDoubt\n陸上,20,false\n海上,25,false\n"
    )
    python("-m", "kijun", "export", "static")
    assert "江田島市" in (tmp_path / "static/index.html").read_text(encoding="utf-8")
