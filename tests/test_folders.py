import subprocess
import sys

import pytest

from kijun.errors import KijunError
from kijun.folders import replacing

WRITER = """
import sys, pathlib, filelock, kijun.folders
sys.platform = sys.argv[2]
with kijun.folders.replacing(pathlib.Path(sys.argv[1])) as folder:
    (folder / "work").write_text("first")
    print(flush=True)
    sys.stdin.readline()
"""


@pytest.fixture(params=sorted({sys.platform, "win32"}))
def writer(request, tmp_path, monkeypatch):
    (tmp_path / "out").mkdir()
    command = [sys.executable, "-c", WRITER, tmp_path / "out", request.param]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        process.stdout.readline()
        monkeypatch.setattr("kijun.folders.sys", type("System", (), {"platform": request.param}))
        yield process


def test_a_second_writer_is_refused_and_leaves_the_first_ones_work(writer, tmp_path):
    with pytest.raises(KijunError, match="another process"), replacing(tmp_path / "out"):
        pass
    writer.communicate(b"\n")
    assert (tmp_path / "out/work").read_text() == "first"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]


def test_a_killed_writer_holds_no_lock(writer, tmp_path):
    writer.kill()
    writer.wait()
    with replacing(tmp_path / "out") as folder:
        (folder / "work").write_text("second")
    assert (tmp_path / "out/work").read_text() == "second"
    assert [path.name for path in tmp_path.iterdir()] == ["out"]
