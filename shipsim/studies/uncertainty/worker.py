"""A process that runs cases, from both ends of its pipes.

It is a plain child of the interpreter. One from `multiprocessing` would run the caller's script
again, and cannot be started from a worker of somebody else's pool.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue
from typing import IO, Any

from shipsim.studies.uncertainty.cases import attempt

STARTED, READY, DIED = "started", "ready", "died"
_GREETING = b"shipsim worker\n"  # what precedes it was printed as the interpreter started
_PROGRAM = (
    "import signal, sys; signal.signal(signal.SIGINT, signal.SIG_IGN); "  # Ctrl-C is the study's
    f"sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
)
_THREAD_LIMITS = (
    "OMP_NUM_THREADS",
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class Worker:
    """Puts itself in `inbox` with each thing that it says, and last with `DIED`."""

    def __init__(self, inbox: "SimpleQueue[tuple[Worker, Any]]") -> None:
        self._process: Any = subprocess.Popen(
            [sys.executable, "-P", "-c", _PROGRAM, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | dict.fromkeys(_THREAD_LIMITS, "1"),
        )
        # A thread for each, since Windows cannot wait on several pipes.
        threading.Thread(target=self._listen, args=(inbox,), daemon=True).start()

    def send(self, message: object) -> None:
        with suppress(OSError):  # its death is on its way to the inbox
            _send(self._process.stdin, message)

    def stop(self, grace_s: float = 0.0) -> int:
        """Returns its exit status, or minus the signal that ended it."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(grace_s)
        self._process.kill()
        with suppress(OSError):
            self._process.stdin.close()
        return int(self._process.wait())

    def _listen(self, inbox: "SimpleQueue[tuple[Worker, Any]]") -> None:
        try:
            with self._process.stdout as pipe, suppress(EOFError, OSError, pickle.PickleError):
                if any(line.endswith(_GREETING) for line in pipe):
                    inbox.put((self, STARTED))
                while True:
                    inbox.put((self, pickle.load(pipe)))
        finally:
            inbox.put((self, DIED))


def serve() -> None:
    """Takes an evaluator, and then one case after another."""
    answers = os.fdopen(os.dup(1), "wb")
    with Path(os.devnull).open("wb") as nowhere:  # what a library prints must not pass for one
        os.dup2((sys.stderr or nowhere).fileno(), 1)
    with suppress(EOFError, OSError, pickle.UnpicklingError), answers:  # the study was killed
        answers.write(_GREETING)
        answers.flush()
        evaluate = pickle.load(sys.stdin.buffer)
        _send(answers, READY)
        while True:
            _send(answers, attempt(evaluate, pickle.load(sys.stdin.buffer)))


def _send(pipe: IO[bytes], message: object) -> None:
    pipe.write(pickle.dumps(message))
    pipe.flush()
