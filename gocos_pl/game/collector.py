"""Keeps Python's cycle collector from walking a growing search again and again."""

from __future__ import annotations

import gc
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_ALLOCATIONS = 200_000
_lock = threading.Lock()
_saved: list[tuple[int, int, int]] = []
"""The host's thresholds, and then one entry for each further search under way."""


@contextmanager
def seldom_collecting() -> Iterator[None]:
    """A search frees almost nothing, yet the collector would take a third of its time."""
    with _lock:
        _saved.append(thresholds := gc.get_threshold())
        if 0 < thresholds[0] < _ALLOCATIONS:
            gc.set_threshold(_ALLOCATIONS, *thresholds[1:])
    try:
        yield
    finally:
        with _lock:
            gc.set_threshold(*_saved.pop())
