"""Which steps the model offers, as far as a controller can tell once its run is over.

A location lists every step that its configuration offers the environment, and the configuration
depends on the actions alone. So it is enough to follow the transitions and ignore the clocks.

In doubt a step counts as offered. A wrong step is an error when the journal is read, but a missing
one would have the robot plan from a state in which it is not.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from gocos_pl.arena.configurations import Owner
from gocos_pl.controller.automaton import Location, action_key
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.under_way import UnderWay, part_of


class Offers:
    def __init__(self, contents: Contents, location: Location, under_way: UnderWay) -> None:
        self._contents, self._under_way = contents, under_way
        self._locations = [location]
        """Those that the steps can lead to. None is left after a step that no run takes."""

    def __contains__(self, action: str) -> bool:
        if any(location.transitions_for(action) for location in self._locations):
            return True
        part, key = part_of(action)
        if part in ("end", "failed") and key not in self._under_way:
            return False
        owner = self._owners.get(action_key(action))
        if not self._locations:
            return part in ("end", "failed") or owner in ("environment", "exogenous")
        # A spent `exog_limit` takes the exogenous steps out of the controller, but not the model.
        return owner == "exogenous" and not self._can_be_disturbed()

    def follow(self, action: str) -> None:
        steps = (step for one in self._locations for step in one.transitions_for(action))
        targets = {step.target for step in steps if step.target is not None}
        self._locations = [self._contents.locations[target] for target in targets]

    def _can_be_disturbed(self) -> bool:
        """Whether an exogenous step can come here or later."""
        pending, seen = list(self._locations), set()
        while pending:
            for step in pending.pop().transitions:
                if step.owner == "exogenous":
                    return True
                if step.target is not None and step.target not in seen:
                    seen.add(step.target)
                    pending.append(self._contents.locations[step.target])
        return False

    @cached_property
    def _owners(self) -> dict[Hashable, Owner]:
        """A step that only the controller's past has may have been exogenous."""
        history = self._contents.history
        owners: dict[str, Owner] = {
            action: "exogenous"
            for action, _ in (history.steps if history else ())
            if part_of(action)[0] in (None, "failed")
        }
        for location in self._contents.locations:
            owners.update((step.action, step.owner) for step in location.transitions)
        return {action_key(action): owner for action, owner in owners.items()}
