"""Which steps the model offers, as far as a controller can tell once its run is over.

A location lists every step that its configuration offers the environment, and the configuration
depends on the actions alone. So it is enough to follow the transitions and ignore the clocks.

That fails past a spent `exog_limit`, and after a step that no winning run takes. There a step that
the controller knows counts as offered. This is the safer mistake: a wrong step gives an error when
the journal is read, but a missing one would have the robot plan from a state in which it is not.
"""

from __future__ import annotations

from collections.abc import Hashable
from functools import cached_property

from gocos_pl.arena.configurations import Owner
from gocos_pl.base.terms import action_key
from gocos_pl.controller.run import Run, exogenous_left, location_of
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.under_way import UnderWay, part_of


class Offers:
    def __init__(self, contents: Contents, run: Run, under_way: UnderWay) -> None:
        self._contents, self._under_way = contents, under_way
        self._locations = [location_of(run)]
        """Where the steps so far can lead. It is empty after a step that no winning run takes."""
        self._exog_left = exogenous_left(run)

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
        return owner == "exogenous" and self._exog_left <= 0

    def follow(self, action: str) -> None:
        steps = [step for one in self._locations for step in one.transitions_for(action)]
        self._exog_left -= any(step.owner == "exogenous" for step in steps)
        targets = {step.target for step in steps if step.target is not None}
        self._locations = [self._contents.locations[target] for target in targets]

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
