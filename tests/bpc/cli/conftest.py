from types import SimpleNamespace

import pytest

from bpc.cli import main


@pytest.fixture
def cli(capsys):
    """Run the command line in this process."""

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        out, err = capsys.readouterr()
        return SimpleNamespace(status=status, out=out, err=err)

    return run


@pytest.fixture
def tiny(tmp_path):
    """Two customers either side of the depot. Together they cost 7, and apart 6."""
    path = tmp_path / "tiny.vrp"
    path.write_text(
        "NAME : A-n3-k1\nDIMENSION : 3\nCAPACITY : 10\nEDGE_WEIGHT_TYPE : EUC_2D\n"
        "NODE_COORD_SECTION\n1 0 0\n2 1.4 0\n3 -2.4 0\n"
        "DEMAND_SECTION\n1 0\n2 4\n3 5\nDEPOT_SECTION\n1\n-1\nEOF\n"
    )
    return path
