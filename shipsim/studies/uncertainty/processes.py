"""Running cases in processes on this machine.

The standard pools do not serve: one dead worker breaks a whole pool, without saying which case
it held. Here each worker has a pipe of its own, and one case at a time.
"""

import os
from collections import Counter, deque
from collections.abc import Generator, Sequence
from queue import Empty, SimpleQueue
from typing import Any

from shipsim.errors import ShipsimError
from shipsim.studies.uncertainty.cases import Case, Evaluator, Outcome, attempt, crash
from shipsim.studies.uncertainty.worker import DIED, READY, STARTED, Worker

_TRIES = 2  # a worker may be killed through no fault of its case
_WAKE_S = 0.2  # on Windows, Ctrl-C does not end a wait


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def run_locally(
    evaluate: Evaluator, cases: Sequence[Case], workers: int
) -> Generator[Outcome, None, None]:
    """Outcomes as they finish. A single worker is this process itself."""
    if workers == 1:
        yield from (attempt(evaluate, case) for case in cases)
        return
    pool = _Pool(evaluate, cases, workers)
    try:
        while pool.waiting or pool.held:
            if outcome := pool.advance():
                yield outcome
    finally:
        pool.close()


class _Pool:
    def __init__(self, evaluate: Evaluator, cases: Sequence[Case], size: int) -> None:
        self.waiting = deque(cases)
        self.held: dict[Worker, Case] = {}
        self._workers: set[Worker] = set()
        self._inbox: SimpleQueue[tuple[Worker, Any]] = SimpleQueue()
        self._evaluate, self._size = evaluate, size
        self._deaths: Counter[int] = Counter()
        self._false_starts = 0

    def advance(self) -> Outcome | None:
        """Wait for a worker to speak or die, and give it or its successor more to do."""
        while len(self._workers) < min(self._size, len(self.waiting) + len(self.held)):
            self._workers.add(Worker(self._inbox))
        try:
            worker, message = self._inbox.get(timeout=_WAKE_S)
        except Empty:
            return None
        if worker not in self._workers:
            return None
        if message == DIED:
            return self._bury(worker)
        if message == STARTED:
            worker.send(self._evaluate)
            return None
        self.held.pop(worker, None)
        if self.waiting:
            self.held[worker] = self.waiting.popleft()
            worker.send(self.held[worker])
        else:
            self._stop(worker)
        return None if message == READY else message

    def _bury(self, worker: Worker) -> Outcome | None:
        code = self._stop(worker, grace_s=5)
        how = f"signal {-code}" if code < 0 else f"exit status {code}"
        if (case := self.held.pop(worker, None)) is None:
            self._false_starts += 1
            if self._false_starts > self._size:
                raise ShipsimError(f"Workers die as they start ({how}). Try --workers 1.")
            return None
        self._deaths[case.number] += 1
        if self._deaths[case.number] == _TRIES:
            return crash(case, how)
        self.waiting.appendleft(case)
        return None

    def _stop(self, worker: Worker, grace_s: float = 0.0) -> int:
        code = worker.stop(grace_s)
        self._workers.remove(worker)
        return code

    def close(self) -> None:
        for worker in list(self._workers):
            self._stop(worker)
