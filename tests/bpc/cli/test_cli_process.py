import signal
import subprocess
import sys

import pytest

from bpc.cli.process import sigterm_as_interrupt


@pytest.fixture
def restore_sigint():
    previous = signal.getsignal(signal.SIGINT)
    yield
    signal.signal(signal.SIGINT, previous)


def test_sigterm_goes_to_the_handler_of_ctrl_c(restore_sigint):
    seen = []
    with sigterm_as_interrupt():
        signal.signal(signal.SIGINT, lambda number, frame: seen.append(number))
        signal.raise_signal(signal.SIGTERM)
    assert seen == [signal.SIGINT]


def test_sigterm_interrupts_a_background_job_that_ignores_ctrl_c(restore_sigint):
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with pytest.raises(KeyboardInterrupt), sigterm_as_interrupt():
        signal.raise_signal(signal.SIGTERM)


def test_a_native_banner_stays_off_standard_output():
    code = (
        "import ctypes; from bpc.cli.process import stdout_reserved\n"
        "with stdout_reserved(): ctypes.CDLL(None).puts(b'banner')\n"
        "print('{}')"
    )
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert (run.stdout, run.stderr) == ("{}\n", "banner\n")
