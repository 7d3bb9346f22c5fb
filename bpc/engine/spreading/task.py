"""What a Dask worker calls. It gives signs of life before the solver is even imported."""

import pickle
from threading import Event, Thread

from bpc.engine.spreading.board import Board
from bpc.engine.spreading.link import ASK_SECONDS


def do_job(board_name: str, seat: str, parcel: bytes) -> bytes:
    """Do a pickled `Job`, and return its pickled `Outcome`."""
    from cloudpickle import dumps
    from distributed import get_client

    client, board, done = get_client(), Board(board_name, seat), Event()

    def keep_in_touch() -> None:
        try:
            board.exchange(client)
            while board.is_open and not done.wait(ASK_SECONDS):
                board.exchange(client)
        except Exception:  # whatever a lost connection raises
            board.is_open = False

    Thread(target=keep_in_touch, daemon=True).start()
    try:
        from bpc.engine.spreading.worker import work_on

        return dumps(work_on(pickle.loads(parcel), board))
    finally:
        done.set()
