"""The files that describe the project agree with the code, and the rules for its CI hold."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import kijun

ROOT = Path(__file__).parents[1]


def test_the_changelog_starts_with_this_version():
    versions = re.findall("^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert versions[0] == kijun.__version__


@pytest.mark.skipif(not shutil.which("actionlint"), reason="needs actionlint, which conda-forge has")
def test_the_github_workflows_pass_actionlint():
    workflows = sorted(ROOT.glob(".github/workflows/*.yml"))
    assert workflows
    result = subprocess.run(["actionlint", *workflows], cwd=ROOT, capture_output=True, encoding="utf-8")
    assert result.returncode == 0, result.stdout + result.stderr


@pytest.mark.slow
@pytest.mark.parametrize(
    ("variable", "summary"),
    [("CI", "2 skipped in"), ("KIJUN_NO_SKIPS", "2 errors in")],
    ids=["a fork on GitHub", ".ci/run"],
)
def test_a_skip_fails_only_where_everything_is_installed(tmp_path, variable, summary):
    (tmp_path / "test_data.py").write_text("def test_it(shared): pass")
    (tmp_path / "test_library.py").write_text("import pytest; pytest.importorskip('no_such_library')")
    environment = {name: value for name, value in os.environ.items() if not name.startswith("KIJUN_")}
    environment |= {variable: "true", "PYTHONPATH": str(ROOT), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"}
    result = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "-p", "tests.conftest", "--continue-on-collection-errors"],
        cwd=tmp_path,
        env=environment,
        capture_output=True,
        encoding="utf-8",
    )
    assert result.stdout.splitlines()[-1].startswith(summary), result.stdout
