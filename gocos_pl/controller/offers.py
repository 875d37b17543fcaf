"""Which steps the model offers, as far as a controller can tell once its run is over.

A location lists every step that its configuration offers the environment, and the configuration
depends on the actions alone. So it is enough to follow the transitions and ignore the clocks.
"""

from __future__ import annotations

from functools import cached_property

from gocos_pl.controller.automaton import Location, action_key
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.under_way import UnderWay, part_of


class Offers:
    def __init__(self, contents: Contents, location: Location, under_way: UnderWay) -> None:
        self._contents, self._under_way = contents, under_way
        self._locations = [location]
        """Those that the steps can lead to. None is left after a step that no run takes."""

    def __contains__(self, action: str) -> bool:
        if self._locations:
            return any(location.transitions_for(action) for location in self._locations)
        # In doubt the step is kept. A wrong step is an error when the journal is read, but a
        # missing one would have the robot plan from a state in which it is not.
        part, key = part_of(action)
        if part in ("end", "failed"):
            return key in self._under_way
        return action_key(action) in self._known

    def follow(self, action: str) -> None:
        steps = (step for one in self._locations for step in one.transitions_for(action))
        targets = {step.target for step in steps if step.target is not None}
        self._locations = [self._contents.locations[target] for target in targets]

    @cached_property
    def _known(self) -> set[object]:
        steps = (step for one in self._contents.locations for step in one.transitions)
        return set(map(action_key, {step.action for step in steps if step.owner != "controller"}))
