"""How far a situation is from the goal, which is all that the program and the obligations need."""

from __future__ import annotations

from random import Random
from typing import NamedTuple

from gocos_pl.arena.propositions import Proposition
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.goals import GoalOrders
from gocos_pl.game.planning.relaxation import DeleteRelaxation, Exploration
from gocos_pl.game.planning.space import Situation, Space
from gocos_pl.game.thresholds import LOOP_COST


class Estimate(NamedTuple):
    cost: int
    """Of a relaxed plan."""
    distance: int
    """As `cost`, with more weight on what comes first."""
    preferred: int
    """The events that seem to lead on."""


class Heuristic:
    def __init__(self, space: Space) -> None:
        self.space = space
        self._weighed: tuple[bool, Random | None] = False, None
        self._orders = GoalOrders(space.strips)
        self._action = 2 * space.typical
        self.relaxation = DeleteRelaxation(space)

    def reweigh(self, uniform: bool, chance: Random | None) -> None:
        wanted = uniform and bool(self.space.ends), chance
        if chance or wanted != self._weighed:
            self.relaxation.reweigh(self.space.typical if wanted[0] else None, chance)
            self._weighed = wanted

    def __call__(
        self, situation: Situation, margin: int | None, target: int = 0, nearest: bool = False
    ) -> Estimate | None:
        """None for a dead end, and where a deadline cannot be met with a given `margin`."""
        space, relaxation = self.space, self.relaxation
        space.work += 150
        conditions, dues = self._obligations(situation)
        owed = [need for condition in conditions for need in relaxation.needs(condition)]
        owed += relaxation.facts(target & ~situation.facts)
        agendas = [relaxation.agenda(program) for program in situation.programs]
        wanted = [goal for agenda in agendas for goal in agenda.goals]
        found = relaxation.cheapest(situation, wanted + owed + [goal for goal, _ in dues])
        ways = [
            (program.loops, *relaxation.estimate(found, agenda.goals + owed), k)
            for k, (program, agenda) in enumerate(zip(situation.programs, agendas, strict=True))
            if all(found.values[goal] < INF for goal in agenda.goals + owed)
        ]
        if not ways:
            return None
        loops, cost, relaxed, k = min(ways)
        agenda = agendas[k]
        preferred = relaxed
        distance = (
            cost + situation.programs[k].least * 2 * space.unit + loops * LOOP_COST * space.typical
        )
        if len(agenda.near) < len(agenda.goals):
            near, first = relaxation.estimate(found, agenda.near)
            distance, preferred = distance + near, first or preferred
        if nearest and (left := self._unmet(found, agenda.tests + conditions)):
            way, preferred = relaxation.estimate(found, [min(left, key=found.values.__getitem__)])
            distance = way + (loops * LOOP_COST + len(left)) * LOOP_COST * space.typical
        for condition in agenda.tests + conditions:
            distance += self._action * self._orders.setbacks(condition, situation.facts, relaxed)
        if situation.horizon < INF:
            dues += [(goal, situation.horizon - situation.time) for goal in agenda.goals + owed]
        if dues and margin is not None and self._is_late(found, situation, dues, margin):
            return None
        return Estimate(cost, distance, preferred | space.ends)

    def _unmet(self, found: Exploration, conditions: list[Proposition]) -> list[int]:
        needs = (need for condition in conditions for need in self.relaxation.needs(condition))
        return [need for need in needs if need < len(found.values) and 0 < found.values[need] < INF]

    def _is_late(
        self, found: Exploration, situation: Situation, dues: list[tuple[int, int]], margin: int
    ) -> bool:
        goals = [goal for goal, _ in dues]
        planned = self.relaxation.attainable(found, situation, goals)
        if all(planned[goal] + margin <= due for goal, due in dues):
            return False
        earliest = self.relaxation.earliest(situation, goals)
        return any(earliest[goal] + margin > due for goal, due in dues)

    def _obligations(self, situation: Situation) -> tuple[list[Proposition], list[tuple[int, int]]]:
        """What they ask for, and the time left for each proposition that has a deadline."""
        space, owed, dues = self.space, [], []
        for aim in space.requirements.aims(situation.shape) if situation.shape else ():
            if aim.due < INF:
                needs = self.relaxation.needs(aim.condition)
                dues += [(need, aim.due - situation.ages[aim.slot]) for need in needs]
            elif not space.control.endless or situation.owed >> aim.slot & 1:
                owed.append(aim.condition)
        return owed, dues
