"""The controller's opponents in a simulation."""

from __future__ import annotations

import random
from collections import Counter, deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Literal, NamedTuple

from gocos_pl.arena.configurations import Owner
from gocos_pl.base.intervals import Interval
from gocos_pl.controller.run import Move

Temper = Literal["random", "earliest", "latest"]

_HAIR = Fraction(1, 8)
"""How far inside an excluded end a time lies."""


class Offer(NamedTuple):
    action: str
    owner: Owner
    window: Interval


class Turn(NamedTuple):
    """What the environment has to decide."""

    time: Fraction
    move: Move | None
    """The controller's advice. No option comes later than that, plus the slack."""
    options: list[Offer]
    """Those whose guards expire first come first. Under a slack, the advised action is the last."""
    obliged: bool
    """Whether it must take one."""
    last: tuple[str, Fraction] | None
    """The step before."""


Environment = Callable[[Turn], tuple[str, Fraction] | None]
"""Picks an option and a time in its window, or None to let the controller act or the run end."""


class Seeded:
    """Takes its steps at their earliest, at their latest, or at random with a liking for bounds.

    A whim is a step that nothing forces. They come singly and in bursts, the rarest first. One
    that no run has tried is taken at once. Of the others it takes `whims`, so that runs end.
    """

    def __init__(
        self,
        temper: Temper,
        seed: object,
        whims: int,
        spans: Sequence[Fraction],
        tried: Counter[str],
    ) -> None:
        """`spans` are the specification's constants. Several runs may share `tried`."""
        self._temper = temper
        self._random = random.Random(repr(seed))
        self._whims = whims
        self._spans = spans or [Fraction(4)]
        self._tried = tried
        self._rate = self._random.choice((0.1, 0.3, 0.6))
        self._clustering = self._random.choice((0.1, 0.4, 0.8))
        self._bursting = False
        self._recent = deque([Fraction(0)], 8)

    def __call__(self, turn: Turn) -> tuple[str, Fraction] | None:
        self._recent.append(turn.time)
        waiting = turn.move is None and not turn.obliged
        whims = [option for option in turn.options if waiting or option.owner == "exogenous"]
        bursting, self._bursting = self._bursting, False
        if whim := self._whim(whims, 1 if waiting or bursting else self._rate):
            self._whims -= 1
            self._tried[whim.action] += 1
            self._bursting = self._random.random() < self._clustering
            hurried = bursting and self._temper == "random"
            return whim.action, whim.window.early(_HAIR) if hurried else self._time(whim.window)
        due = [option for option in turn.options if option.owner == "environment"]
        if waiting or not (turn.obliged or (due and self._preempts())):
            due = [option for option in turn.options if option.owner == "controller"]
        if due and self._temper == "random":
            due = [self._random.choice(due)]
        picks = [(option.action, self._time(option.window)) for option in due]
        return (max if self._temper == "latest" else min)(picks, key=lambda p: p[1], default=None)

    def _whim(self, options: list[Offer], chance: float) -> Offer | None:
        if not options:
            return None
        fewest = min(self._tried[option.action] for option in options)
        if fewest and (self._whims <= 0 or self._random.random() >= chance):
            return None
        if not fewest or self._random.random() < 0.4:
            options = [option for option in options if self._tried[option.action] == fewest]
        return self._random.choice(options)

    def _preempts(self) -> bool:
        return (
            self._random.random() < 0.5 if self._temper == "random" else self._temper == "earliest"
        )

    def _time(self, window: Interval) -> Fraction:
        choice = self._random.choice
        if window.high is None:
            span = choice(self._spans) * 5 / 4 if self._temper == "random" else max(self._spans)
            window = replace(window, high=window.low + span, high_open=False)
        first, last = window.early(_HAIR), window.late(_HAIR)
        if self._temper != "random" or first == last:
            return last if self._temper == "latest" else first
        inside = first + (last - first) * Fraction(self._random.randrange(1, 8), 8)
        rounded = Fraction(round(inside * 4), 4) if last - first < 8 else Fraction(round(inside))
        inside = rounded if rounded in window else inside
        # Where a bound of the specification runs out, counted from a recent step.
        edge = choice(self._recent) + choice(self._spans)
        return choice([first, last, inside, edge if edge in window else inside])
