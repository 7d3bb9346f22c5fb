import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


@pytest.fixture(scope="session")
def instances():
    """The folder of benchmark instances, which the repository does not hold."""
    folder = Path(os.environ.get("BPC_INSTANCES", ROOT.parent / "shared" / "instances"))
    if not folder.is_dir():
        pytest.skip("no benchmark instances: set BPC_INSTANCES to their folder")
    return folder


@pytest.fixture(scope="session")
def examples():
    """The folder of the examples that ship with the project."""
    return ROOT / "examples"
