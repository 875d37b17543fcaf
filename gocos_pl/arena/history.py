"""A run up to some moment, after which a problem is posed."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple


class History(NamedTuple):
    """It needs no domain, so a controller can carry it."""

    steps: tuple[tuple[str, Fraction], ...]
    time: Fraction
    """Nothing has happened from the last step until then, and the game goes on from there."""
    not_before: Fraction | None = None
    """No step of the controller may come before this time."""
    told: bool = False
    """Whether the world was given, so that others are left out even if they offer the steps."""
