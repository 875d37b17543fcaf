"""Running one request in Prolog's worker thread, while this thread minds the time and Ctrl-C."""

from __future__ import annotations

import itertools
import json
import os
import threading
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from gocos_pl.base.budget import Budget
from gocos_pl.domain.bridge import bridge
from gocos_pl.domain.embedding import Bridge

Fetch = Callable[[str, str], str]
"""Given an including file and the path that it names, the Prolog term that answers."""

_POLL_SECONDS = 0.02
_numbers = itertools.count(1)
_turn = threading.Lock()
_forked = False


def run(request: Callable[[], str], budget: Budget | None, fetch: Fetch | None = None) -> Any:
    """The reply to a request, which is put into words only when its turn has come."""
    global _forked
    prolog = bridge()
    while not _turn.acquire(timeout=_POLL_SECONDS):
        if budget:
            budget.check()
    try:
        if _forked:
            _exchange(prolog, "restart")
            _forked = False
        return _await(prolog, next(_numbers), request, budget, fetch)
    finally:
        _turn.release()


def _await(
    prolog: Bridge, job: int, request: Callable[[], str], budget: Budget | None, fetch: Fetch | None
) -> Any:
    message = f"start({job},{_POLL_SECONDS},{request()})"
    try:
        while True:
            if budget:
                budget.check()
            if text := _exchange(prolog, message):
                reply = _parsed(text)
                if reply[0] == "crash":
                    raise RuntimeError(f"the Prolog side failed: {reply[1]}")
                if reply[0] != "fetch" or fetch is None:
                    return reply
                message = f"answer({job},{_POLL_SECONDS},{fetch(reply[1], reply[2])})"
            else:
                message = f"wait({job},{_POLL_SECONDS})"
    except BaseException:
        _exchange(prolog, f"cancel({job})")
        raise


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except ValueError:  # Python's int() refuses a text of more than 4,300 digits
        return json.loads(text, parse_int=lambda digits: int(Decimal(digits)))


def _exchange(prolog: Bridge, message: str) -> str:
    return prolog.call("gocos_server", "exchange", message)


def _after_fork() -> None:
    global _forked, _turn
    _forked, _turn = True, threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_after_fork)
