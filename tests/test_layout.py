"""The rules between the three packages: a judge that shares code with the judged proves nothing."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = {"refcalc", "legacy", "reports"}


def imported_packages(source):
    """The top-level names imported anywhere in the source, by statement or by import_module."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.split(".")[0]
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith(("import_module", "__import__")):
            yield ast.unparse(node.args[0]).removeprefix("f").strip("'\"").split(".")[0]


def test_every_form_of_import_is_seen():
    source = "import a.b\ndef f():\n    from c.d import e\n    importlib.import_module(f'g.{h}')"
    assert set(imported_packages(source)) == {"a", "c", "g"}


@pytest.mark.parametrize("package", ["refcalc", "legacy"])
def test_package_imports_neither_of_the_others(package):
    files = list((ROOT / package).rglob("*.py"))
    assert files
    for file in files:
        assert not set(imported_packages(file.read_text(encoding="utf-8"))) & (PACKAGES - {package}), file


@pytest.mark.parametrize(
    "code",
    ["import refcalc; refcalc.f.sf(2, 3, 4)", "import reports.cli as c; c.main(['eval', 'norm.sf', '2'])"],
)
def test_a_single_value_loads_nothing_heavy(code):
    report = (
        "import sys; print(sorted({'pandas', 'numpy', 'matplotlib', 'numba', 'typer'} & set(sys.modules)))"
    )
    done = subprocess.run(
        [sys.executable, "-c", f"{code}; {report}"], capture_output=True, text=True, check=True
    )
    assert done.stdout.splitlines()[-1] == "[]"
