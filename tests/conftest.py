from pathlib import Path
from typing import NamedTuple

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of outside documents and data sets, which is not part of the repository."""
    if not SHARED.is_dir():
        pytest.skip("the outside data sets (../shared) are not present")
    return SHARED


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def run_cli(capsys):
    """Run the `refcalc` command in this process."""
    from reports.cli import main

    def run(*words):
        status = main([str(word) for word in words])
        return Run(status, *capsys.readouterr())

    return run
