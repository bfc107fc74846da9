"""The files that describe the project agree with the code, and the rules for its CI hold."""

import ast
import os
import re
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import kijun

ROOT = Path(__file__).parents[1]


def test_the_changelog_starts_with_this_version():
    versions = re.findall("^## (.*)", (ROOT / "CHANGELOG.md").read_text(encoding="utf-8"), re.MULTILINE)
    assert versions[0] == kijun.__version__


def test_no_two_classes_have_the_same_name():
    """A reader who meets `Row` should not have to ask which one it is. A leading underscore is no difference."""
    modules_by_class = defaultdict(list)
    for module in sorted(ROOT.glob("src/kijun/**/*.py")):
        for statement in ast.parse(module.read_text(encoding="utf-8")).body:
            if isinstance(statement, ast.ClassDef):
                modules_by_class[statement.name.lstrip("_")].append(str(module.relative_to(ROOT)))
    assert "Criterion" in modules_by_class
    assert {name: modules for name, modules in modules_by_class.items() if len(modules) > 1} == {}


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
