"""Keeps only the orderings that a plan needs, and starts each action as soon as those allow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import accumulate

from gocos_pl.arena.propositions import members, union
from gocos_pl.dbm.constraints import INF
from gocos_pl.game.planning.plan import PlanStep
from gocos_pl.game.planning.sequential import Replay, SequentialPlan
from gocos_pl.game.planning.space import Happening, Space
from gocos_pl.game.thresholds import WIDTH


def dependencies(space: Space, moves: Sequence[Happening]) -> list[int]:
    """For each move, the set of the earlier ones that write what it touches or read what it writes.

    It is transitive. The program's own order is left out, as the program sees to that.
    """
    strips, found = space.strips, []
    writers: dict[int, int] = {}
    readers: dict[int, int] = {}
    for k, (number, _) in enumerate(moves):
        event = strips.events[number]
        conditions = [event.precondition, *(one.condition for one in event.effects)]
        conditions += [one.condition for one in event.changes]
        if (task := strips.started_by(number)) is not None:
            conditions += [when for when, _ in strips.tasks[task].cases]
        reads = union(map(strips.reads, conditions)) | space.requirements.reads(number)
        writes = strips.writes(number)
        before = union(writers.get(variable, 0) for variable in members(reads | writes))
        before |= union(readers.pop(variable, 0) for variable in members(writes))
        found.append(before)
        writers.update((variable, before | 1 << k) for variable in members(writes))
        for variable in members(reads & ~writes):
            readers[variable] = readers.get(variable, 0) | before | 1 << k
    return _with_envelopes(space, moves, found)


def _with_envelopes(space: Space, moves: Sequence[Happening], before: list[int]) -> list[int]:
    """An end cannot wait, so a start waits for what came before it and must precede its end."""
    started: dict[int | None, int] = {}
    for k, (event, _) in enumerate(moves):
        task = space.strips.events[event].task
        if space.strips.starts >> event & 1:
            started[task] = k
        elif task in started and space.ends >> event & 1:
            start = started.pop(task)
            before[start] |= before[k] & (1 << start) - 1
    return before


def compacted(space: Space, plan: SequentialPlan, width: int = INF) -> SequentialPlan | None:
    """The same actions, each as early as it can be, with at most `width` of them under way.

    None if that does not work, or is late where the plan is not.
    """
    moves, strips = plan.moves, space.strips
    if not any(space.ends >> event & 1 for event, _ in moves):
        return None
    waits, player = dependencies(space, moves), Replay(space, plan.situations[0], moves)
    pending, done = list(range(len(moves))), 0
    while pending and not player.arrived:
        held = space.ends | strips.starts * (len(player.now.running) >= width)
        ready = (k for k in pending if not (waits[k] & ~done or held >> moves[k].event & 1))
        taken = next((k for k in ready if player.take(moves[k])), None)
        if taken is None:
            if not (player.now.running and player.wait()):
                return None
            task = strips.events[player.moves[-1].event].task
            taken = next((k for k in pending if strips.events[moves[k].event].task == task), None)
        if taken is not None:
            pending.remove(taken)
            done |= 1 << taken
    found = player.plan()
    return found if found and found.spare >= min(0, plan.spare) else None


def partial_order(space: Space, plan: SequentialPlan, room: int) -> list[PlanStep]:
    """`room` is the time to spare that is worth keeping.

    A controller must know every order in which the running actions can end. So time to spare goes
    into keeping few under way, and the more there are, the more strictly they keep their turn.
    """
    for width in range(WIDTH, _width(plan)):
        thinner = compacted(space, plan, width)
        if thinner and thinner.spare >= min(room, plan.spare):
            plan = thinner
            break
    width, strips = _width(plan), space.strips
    in_turn = width > 2 or any(case for _, case in plan.moves)
    in_step = width > WIDTH or width < 2 or not compacted(space, plan)
    steps, mine, tightest = [], 0, list(accumulate(reversed(plan.spares), min))[::-1]
    for k, waits in enumerate(dependencies(space, plan.moves)):
        event, case = plan.moves[k]
        if controlled := bool(strips.controlled >> event & 1):
            waits |= (1 << k) - 1 if in_step else mine * in_turn
            mine |= 1 << k
        needs = plan.spares[k] - tightest[k] if plan.spares[k] < INF // 2 else 0
        steps.append(PlanStep(strips.events[event].action, controlled, waits, case, needs))
    return steps


def _width(plan: SequentialPlan) -> int:
    return max(len(situation.running) for situation in plan.situations)
