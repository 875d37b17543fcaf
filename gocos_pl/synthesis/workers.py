"""Spreads the worlds over an executor, and stops its workers once they are of no use."""

from __future__ import annotations

import multiprocessing
import os
import tempfile
import threading
import time
from collections.abc import Collection
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, CancelledError, Future, wait
from contextlib import suppress
from importlib import import_module
from typing import Any, NamedTuple, Protocol

from gocos_pl.base.budget import Budget
from gocos_pl.domain import Problem
from gocos_pl.errors import Diagnostic, LimitReached
from gocos_pl.synthesis.engines import Outcome, decide, unknown
from gocos_pl.synthesis.limits import Limits
from gocos_pl.synthesis.tasks import Task

_BATCHES = 16
"""Each batch of worlds loads the problem anew, so there are few."""

GRACE_SECONDS = 3.0
"""After a loss, what earlier worlds still get, so that as a rule the first lost one is named."""

_POLL_SECONDS = 0.1


class _Flag(Protocol):
    """An event that reaches the workers."""

    def set(self) -> object: ...
    def is_set(self) -> bool: ...
    def clear(self) -> object: ...


class _FileFlag:
    """Any executor of this machine can pickle it, which is not so for `multiprocessing.Event`."""

    def __init__(self) -> None:
        self._path = os.path.join(tempfile.gettempdir(), f"gocos-stop-{os.urandom(12).hex()}")

    def set(self) -> None:
        with suppress(OSError), open(self._path, "x"):
            pass

    def is_set(self) -> bool:
        return os.path.exists(self._path)

    def clear(self) -> None:
        with suppress(OSError):
            os.unlink(self._path)


class _Batch(NamedTuple):
    outcomes: list[Outcome]
    nodes: int
    warnings: list[Diagnostic]
    scheduler_fault: str


def spread(problem: Problem, task: Task, budget: Budget, executor: Any) -> dict[int, Outcome]:
    """The outcomes by world: all of them, or some with one that settles the matter."""
    stop: _Flag = _FileFlag()
    ends: tuple[type[BaseException], ...] = (LimitReached, BrokenExecutor, CancelledError)
    if dask := hasattr(executor, "get_executor"):
        distributed = import_module("distributed")  # it is there, but no dependency of ours
        stop, executor = distributed.Event(client=executor), executor.get_executor(pure=False)
        ends += (distributed.KilledWorker,)
    total = len(problem.starts)
    size = -(-total // _BATCHES)
    waiting: dict[Future[_Batch], int] = {}
    outcomes: dict[int, Outcome] = {}
    try:
        for first in range(0, total, size):
            job = (problem, slice(first, first + size), task, Limits.of(budget), stop, os.getpid())
            waiting[executor.submit(_batch, *job)] = first
        _gather(waiting, outcomes, problem, budget)
    except ends as end:
        if all(outcome.verdict != "uncontrollable" for outcome in outcomes.values()):
            killed = "a worker was killed, perhaps for lack of memory"
            outcomes = {0: unknown(task, end if isinstance(end, LimitReached) else killed)}
    finally:
        _stop(waiting, stop, clear=not dask)
    return dict(sorted(outcomes.items()))


def _gather(
    waiting: dict[Future[_Batch], int],
    outcomes: dict[int, Outcome],
    problem: Problem,
    budget: Budget,
) -> None:
    """Moves what is done from `waiting` to `outcomes`, until the verdict is known."""
    lost, due = len(problem.starts), float("inf")
    while any(first < lost for first in waiting.values()) and time.monotonic() < due:
        for future in wait(waiting, _POLL_SECONDS, FIRST_COMPLETED).done:
            first, batch = waiting.pop(future), future.result()
            budget.nodes += batch.nodes
            budget.scheduler_fault = budget.scheduler_fault or batch.scheduler_fault
            problem.warnings.extend(new for new in batch.warnings if new not in problem.warnings)
            outcomes.update(enumerate(batch.outcomes, first))
            if batch.outcomes[-1].settles:
                lost, due = min(lost, first), min(due, time.monotonic() + GRACE_SECONDS)
        if waiting:
            budget.check()


def _stop(futures: Collection[Future[_Batch]], stop: _Flag, clear: bool) -> None:
    """An executor cannot cancel a job that has begun, so that is told to end itself."""
    if not futures:
        return
    stop.set()
    left, lock = set(futures), threading.Lock()

    def ended(future: Future[_Batch]) -> None:
        with lock:
            left.discard(future)
            if clear and not left:
                stop.clear()

    for future in futures:
        future.cancel()
        future.add_done_callback(ended)


def _batch(
    problem: Problem, worlds: slice, task: Task, limits: Limits, stop: _Flag, caller: int
) -> _Batch:
    parent = multiprocessing.parent_process()

    def heed(_nodes: int, _seconds: float) -> None:
        if stop.is_set() or (parent and parent.pid == caller and not parent.is_alive()):
            raise CancelledError

    heed(0, 0)
    budget = limits.budget(heed)
    outcomes = decide(problem.arena, problem.starts[worlds], task, budget)
    return _Batch(outcomes, budget.nodes, list(problem.warnings), budget.scheduler_fault)
