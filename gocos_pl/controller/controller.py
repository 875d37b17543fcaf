"""The controller that users hold."""

from __future__ import annotations

import os
from collections.abc import Sequence
from fractions import Fraction
from functools import cache, partial
from math import gcd, lcm
from numbers import Integral
from typing import NamedTuple

from gocos_pl.arena.configurations import Objective
from gocos_pl.arena.history import History
from gocos_pl.arena.worlds import check_world
from gocos_pl.base.domain_files import spare_domains
from gocos_pl.base.files import read_text, write_atomically
from gocos_pl.base.times import readable
from gocos_pl.base.views import render
from gocos_pl.base.words import counted
from gocos_pl.controller import storage
from gocos_pl.controller.automaton import Location
from gocos_pl.controller.reduction import reduced
from gocos_pl.controller.run import Run
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.constraints import constant_of, scaled


class Controller:
    """A deterministic timed automaton that follows the actions, and says what to do and when."""

    def __init__(self, contents: Contents) -> None:
        """Not for users: `synthesize` and `load` make controllers."""
        self._contents = contents

    @property
    def objective(self) -> Objective:
        return self._contents.objective

    @property
    def worlds(self) -> list[dict[str, str]]:
        """The value of each `unknown` fluent in each world."""
        return [dict(world) for world in self._contents.worlds]

    @property
    def slack(self) -> Fraction:
        """How long after the advised time each of its actions may happen."""
        return self._contents.slack

    @property
    def depth(self) -> int | None:
        """How far recursion without an action was unfolded, or None if there was none."""
        return self._contents.depth

    @property
    def size(self) -> int:
        """The number of locations."""
        return len(self._contents.locations)

    def start(self, world: int | None = None) -> Run:
        """A new run, at time 0 or at the end of the trace after which the controller was made.

        `world` indexes `worlds`, and is needed if there are several.
        """
        worlds, starts = self._contents.worlds, self._contents.starts
        if world is None and len(starts) > 1:
            raise ValueError(f"there are {len(starts)} worlds, so say which: start(world=0)")
        if not isinstance(world, Integral | None):
            raise TypeError(f"a world is an index into `worlds`, not {world!r}")
        check_world(worlds, world)
        return Run(self._contents, int(world or 0))

    def save(self, path: str | os.PathLike[str]) -> None:
        spare_domains(path)
        write_atomically(path, storage.dumps(self._contents))

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Controller:
        """Needs neither the domain nor Prolog. Raises `FormatError`."""
        return Controller(storage.loads(read_text(path), os.fspath(path)))

    def export(self, format: str, world: int | None = None) -> str:
        """As dot, svg, uppaal or tchecker, for one world or all. Raises `FormatError`."""
        return render("export", self._contents, format, world)

    def _repr_html_(self) -> str:
        return render("controller_html", self._contents)

    def _repr_svg_(self) -> str:
        return render("controller_svg", self._contents)

    def __repr__(self) -> str:
        slack = f", slack {readable(self.slack)}" if self.slack else ""
        size = counted(self.size, "location")
        history = self._contents.history
        after = f", from time {readable(history.time)}" if history else ""
        return f"<Controller: {size}, objective {self.objective}{slack}{after}>"


def contents_of(controller: Controller) -> Contents:
    """The automaton itself, for the package's own use."""
    return controller._contents


class Strategy(NamedTuple):
    """How one world is won. It starts in the first location."""

    tick: Fraction
    locations: Sequence[Location]
    clocks: Sequence[Fraction]
    """The first location's valuation at the start, from clock 0 on, in the domain's unit."""


def assemble(
    objective: Objective,
    worlds: list[dict[str, str]],
    strategies: Sequence[Strategy],
    slack: Fraction = Fraction(0),
    depth: int | None = None,
    history: History | None = None,
    exog_limit: int | None = None,
) -> Controller:
    """One controller from a strategy for each world."""
    scale = lcm(slack.denominator, *(one.tick.denominator for one in strategies))
    locations: list[Location] = []
    starts, forever = [], objective == "forever"
    for tick, own, _ in strategies:
        offset = len(locations)
        starts.append(offset)
        shifted = range(offset, offset + len(own))
        for location in _rescaled(own, tick * scale):
            location = location._replace(idle=forever and (location.idle or location.final))
            locations.append(location.retargeted(shifted) if offset else location)
    locations, starts, kept = reduced(locations, starts)
    # The tick must not depend on the search, since advice inside an open window depends on it.
    common = gcd(scale, int(slack * scale))
    for location in locations:
        if common > 1:
            common = gcd(common, *{constant_of(b) for _, _, b in location.all_constraints()})
    locations = _rescaled(locations, Fraction(1, common))
    contents = Contents(objective, scale // common, worlds, starts, locations, slack, depth)
    if history:
        pairs = zip(strategies, kept, strict=True)
        read = tuple(tuple(one.clocks[k] for k in clocks) for one, clocks in pairs)
        contents = contents._replace(history=history, valuations=read)
    return Controller(contents._replace(exog_limit=exog_limit))


def _rescaled(locations: Sequence[Location], factor: Fraction) -> list[Location]:
    change = cache(partial(scaled, factor=factor))
    return list(locations) if factor == 1 else [one.mapped(change) for one in locations]
