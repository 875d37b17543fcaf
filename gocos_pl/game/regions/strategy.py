"""From won region nodes to a controller, with regions merged into zones."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gocos_pl.arena.model import TimedStep
from gocos_pl.controller.automaton import Location, Rule, Transition
from gocos_pl.dbm.constraints import Constraints, Update, negation
from gocos_pl.dbm.federation import merged
from gocos_pl.dbm.zone import Zone
from gocos_pl.game.claims import Claim, Node, Tactic
from gocos_pl.game.product import Product, location_at
from gocos_pl.game.regions.graph import RegionMove, RegionNode
from gocos_pl.game.regions.region import Region


class Taken(NamedTuple):
    """A step that a round may take, in the region of `moment`, and the win to which it leads."""

    moment: RegionNode
    move: RegionMove
    claim: Claim


@dataclass(slots=True)
class RegionTactic(Tactic):
    """Take `action` in any region after `before` and up to `last`, or pass if it is None."""

    action: str | None
    before: RegionNode | None
    last: RegionNode | None
    taken: list[Taken]
    widened: bool = False

    @property
    def instant(self) -> bool:
        return self.last is not None and self.last.region.thin and not self.widened

    @property
    def window(self) -> Constraints:
        opening = map(negation, self.before.region.exit()) if self.before else ()
        return (*opening, *(self.last.region.exit() if self.last else ()))


@dataclass(slots=True)
class Imitation(Tactic):
    """Continue as from a node that is no better."""

    node: RegionNode


def locations(product: Product, win: Claim) -> list[Location]:
    """Exact nodes that differ in their regions alone share a location."""
    members: dict[Node, list[tuple[RegionNode, RegionTactic]]] = {}
    unvisited = [_followed(win)]
    seen = {unvisited[0][0]}
    while unvisited:
        node, plan = unvisited.pop()
        members.setdefault(node.exact or node, []).append((node, plan))
        for step in plan.taken:
            if (target := _followed(step.claim))[0] not in seen:
                seen.add(target[0])
                unvisited.append(target)
    numbers = {key: number for number, key in enumerate(members)}
    return [_location(product, plans, numbers) for plans in members.values()]


def _followed(claim: Claim) -> tuple[RegionNode, RegionTactic]:
    """Past hypotheses and imitations, the node whose tactic the controller follows."""
    while not isinstance(claim.move, RegionTactic):
        claim = claim.uses[0]
    assert isinstance(claim.node, RegionNode)
    return claim.node, claim.move


def _location(
    product: Product, plans: list[tuple[RegionNode, RegionTactic]], numbers: dict[Node, int]
) -> Location:
    choices: dict[tuple[str | None, Constraints], list[Region]] = {}
    outcomes: dict[tuple[TimedStep, Constraints], dict[tuple[Update, Node], list[Region]]] = {}
    for node, plan in plans:
        product.model.budget.check()
        choices.setdefault((plan.action, plan.window), []).append(node.region)
        for moment, move, used in plan.taken:
            target, _ = _followed(used)
            targets = outcomes.setdefault((move.step, move.case), {})
            targets.setdefault((move.update, target.exact or target), []).append(moment.region)
    rules = [Rule(when, *choice) for choice, regions in choices.items() for when in _zones(regions)]
    transitions = []
    for (step, case), targets in outcomes.items():
        for (update, key), regions in targets.items():
            # A shape is right wherever the monitor's case holds; a set of words only in its region.
            general = len(targets) == 1 and not isinstance(key, RegionNode)
            for guard in [case] if general else _zones(regions):
                transitions.append(Transition(*step[:3], guard, update, numbers[key]))
    node = plans[0][0]
    order = {step.action: k for k, step in enumerate(node.place.steps)}
    transitions.sort(key=lambda transition: (order[transition.action], transition.case))
    return location_at(node.place, _clock_names(product, node), rules, transitions)


def _clock_names(product: Product, node: RegionNode) -> tuple[str, ...]:
    if node.exact:
        return product.clock_names(node.exact)
    own = len(node.region.values) - 1 - len(node.place.clocks)
    names = product.model.clock_names(node.place.clocks)
    return (*names, *(f"timer {k + 1}" for k in range(own)))


def _zones(regions: Iterable[Region]) -> list[Constraints]:
    distinct = sorted(set(regions), key=lambda region: region.values)
    universe = Zone.universe(len(distinct[0].values))
    zones = (zone for region in distinct if (zone := universe.constrain(region.constraints())))
    return sorted(zone.constraints() for zone in merged(zones))
