"""A process that loads the solver once, and then forks a fresh copy of itself for each run.

`multiprocessing` has a fork server too, but it runs the user's main script again, and a Dask
worker may not start it.
"""

import os
import pickle
import sys
import threading
from contextlib import suppress
from multiprocessing.connection import Connection

from bpc.campaigns.isolation import run_isolated
from bpc.campaigns.outcome import machine
from bpc.engine.compiling import compile_all


def serve(campaign: Connection) -> None:
    """Answer each run that arrives with its outcome, until the campaign's process is gone."""
    with suppress(EOFError, ConnectionError):
        campaign.recv()  # its turn to compile
        _warm_up(campaign)
        campaign.send(None)
        while True:
            sys.path[:], grace_seconds, pickled = campaign.recv()
            campaign.send(run_isolated(pickle.loads(pickled), grace_seconds, campaign))


def _warm_up(campaign: Connection) -> None:
    """Compile or load the kernels. That can take a minute, so watch the campaign meanwhile."""
    done = threading.Event()

    def watch() -> None:
        while not done.wait(0.2):
            if campaign.poll():
                os._exit(0)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    compile_all()
    machine()
    done.set()
    watcher.join()  # no thread may be running at a fork


if __name__ == "__main__":
    serve(Connection(int(sys.argv[1])))
    os._exit(0)  # unloading numba takes longer than a small run
