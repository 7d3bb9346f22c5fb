import shutil

import pytest

from bpc.cli import main


@pytest.fixture
def campaign(examples, tmp_path):
    """A copy of the example with a calendar."""
    return shutil.copytree(examples / "calendar", tmp_path / "campaign")


@pytest.fixture
def command(capsys):
    """Runs bpc, and returns its exit status and both of its outputs."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return status, *capsys.readouterr()

    return run
