"""A third solver for small problems: the rules of the game as one global fixpoint on federations.

It shares no search and no reasoning about rounds with the engines.
"""

from fractions import Fraction
from typing import NamedTuple

from player import Board

from gocos_pl.arena.configurations import DeepeningNeeded
from gocos_pl.arena.model import clock_update, with_model
from gocos_pl.base.budget import Budget
from gocos_pl.dbm import federation as fed
from gocos_pl.dbm.constraints import ZERO, advance, bound, meets, renamed
from gocos_pl.dbm.zone import Zone
from gocos_pl.mtl.formula import constants, specification
from gocos_pl.mtl.monitor import Monitor


class Edge(NamedTuple):
    action: str
    owner: str
    guard: tuple
    update: tuple
    target: tuple
    progress: bool
    """Whether a run with infinitely many of its kind is excused from ending."""


def verdict(problem, objective, most=60):
    """Unknown if the product has more than `most` nodes."""
    formula = specification(problem.requirements)

    def solve(model):
        monitor = Monitor(formula, model.ticks)
        starts = [_start(Board(problem, k), model, monitor) for k in range(len(problem.starts))]
        roots = [root for root, _ in starts]
        game = Game(model, monitor, objective, model.ticks(problem.slack))
        if not game.explore(roots, most):
            return "unknown"
        winning = game.winning()
        won = all(
            any(meets([*values, 0][: zone.size], zone.constraints()) for zone in winning[root])
            for root, values in starts
        )
        return "controllable" if won else "uncontrollable"

    try:
        return with_model(problem.arena, [*constants(formula), problem.slack], Budget(), solve)
    except DeepeningNeeded:
        return "unknown"


def _start(board, model, monitor):
    """The node after the board's word, with its clocks in ticks."""
    (letter, now), *rest = board.word
    shape = monitor.initial(letter)
    ages = [Fraction(0)] * (shape.slots + 1)
    for letter, time in rest:
        ages, now = advance(ages, (time - now) / model.tick, range(len(ages))), time
        [case] = [case for case in monitor.cases(shape, letter) if meets(ages, case.guard)]
        shape, ages = case.shape, advance(ages, 0, case.update)
    ages = advance(ages, (board.now - now) / model.tick, range(len(ages)))
    readings = [board.reading(clock) / model.tick for clock in model.place(board.number).clocks]
    return (board.number, shape), [0, *readings, *ages[1:]]


class Game:
    """A node is a configuration with a shape of the monitor.

    Its clocks are those of the two and, under `forever`, the time since the last progress.
    """

    def __init__(self, model, monitor, objective, slack):
        self.model, self.monitor, self.objective, self.slack = model, monitor, objective, slack
        self.edges = {}

    def explore(self, roots, most):
        waiting = list(roots)
        while waiting:
            node = waiting.pop()
            if node not in self.edges:
                if len(self.edges) >= most or node[1].slots > 3:
                    return False
                self.edges[node] = [] if node[1].lost and self.forever else [*self._edges(node)]
                waiting += [edge.target for edge in self.edges[node]]
        return True

    @property
    def forever(self):
        return self.objective == "forever"

    def _size(self, node):
        return 1 + len(self.model.place(node[0]).clocks) + node[1].slots + self.forever

    def _edges(self, node):
        place, shape, last = self.model.place(node[0]), node[1], self._size(node) - 1
        slots = (0, *range(len(place.clocks) + 1, len(place.clocks) + shape.slots + 1))
        for step in place.steps:
            update = clock_update(place.clocks, step.resets, self.model.place(step.target).clocks)
            # For each way to take the step: a further guard and update, and whether it is progress.
            if not self.forever:
                ways = [((), (), step.owner == "exogenous")]
            elif step.owner == "exogenous":
                ways = [((), (0,), True)]
            else:
                unit = self.model.ticks(Fraction(1))
                early, late = (last, 0, bound(unit, True)), (0, last, bound(-unit, False))
                ways = [((early,), (last,), False), ((late,), (0,), True)]
            for case in self.monitor.cases(shape, step.letter):
                guard, target = step.guard + renamed(case.guard, slots), (step.target, case.shape)
                whole = update + tuple(slots[slot] for slot in case.update[1:])
                for when, then, progress in ways:
                    yield Edge(
                        step.action, step.owner, guard + when, whole + then, target, progress
                    )

    def winning(self):
        """νY. μX. pre(X, Y), or under `safe` νY. pre(Y, Y)."""
        outer = {node: [Zone.universe(self._size(node))] for node in self.edges}
        if self.objective == "safe":
            return self._fixpoint(outer, lambda node, y: self._pre(node, y, y))
        nothing = {node: [] for node in self.edges}
        while True:
            inner = self._fixpoint(nothing, lambda node, x, y=outer: self._pre(node, x, y))
            if all(fed.includes(inner[node], outer[node]) for node in self.edges):
                return inner
            outer = inner

    def _fixpoint(self, start, step):
        current, changed = dict(start), set(self.edges)
        while changed:
            before, changed = changed, set()
            for node in reversed(self.edges):
                if node in before or any(edge.target in before for edge in self.edges[node]):
                    new = step(node, current)
                    if not (fed.includes(new, current[node]) and fed.includes(current[node], new)):
                        current[node] = new
                        changed.add(node)
        return current

    def _pre(self, node, x, y):
        """Where the controller can force a step of progress into `y`, or another into `x`."""
        number, shape = node
        configuration, deadline = self.model.arena.follow(number), self.model.place(number).deadline
        judged = configuration.final or configuration.cut  # a cut may hide that it is final
        if self.objective == "safe" and judged and not shape.satisfied:
            return []
        if self.forever and shape.lost:
            return []
        size = self._size(node)
        everywhere = [Zone.universe(size)]
        enabled, bad = ({"controller": [], "environment": [], "exogenous": []} for _ in range(2))
        good = {}
        for edge in self.edges[node]:
            possible = fed.constrain(everywhere, edge.guard)
            wins = preimage((y if edge.progress else x)[edge.target], edge.update, size)
            enabled[edge.owner] += reaching(possible, deadline)
            if edge.owner == "controller":
                good.setdefault(edge.action, []).extend(fed.intersection(possible, wins))
            else:
                bad[edge.owner] += fed.subtraction(possible, wins)
        danger = fed.merged(bad["environment"] + bad["exogenous"])
        acts = [z for goal in good.values() for z in self._acts(goal, danger, deadline, size)]

        if self.forever:
            may_rest = configuration.idle and not deadline
            passes = (everywhere if shape.satisfied else []) if may_rest else enabled["environment"]
        elif configuration.final:
            passes, danger = everywhere if shape.satisfied else [], bad["environment"]
        elif self.objective == "finish":
            passes = enabled["environment"]
        else:
            stuck = [] if configuration.cut else fed.subtraction(everywhere, enabled["controller"])
            passes = enabled["environment"] + enabled["exogenous"] + stuck
        return fed.merged(acts + fed.subtraction(passes, reaching(danger, deadline)))

    def _acts(self, goal, danger, deadline, size):
        """Where an action wins that is good if it happens in `goal`."""
        timely = fed.constrain(goal, deadline)
        if self.slack:
            windows = throughout(fed.subtraction(timely, danger), self.slack, size)
            return safe_timed_predecessor(windows, danger)
        return fed.subtraction(goal, danger) + safe_timed_predecessor(timely, danger)


def preimage(zones, update, size):
    """The valuations of `size` clocks that `update` maps into `zones`."""
    before = (Zone.universe(size).constrain(renamed(z.constraints(), update)) for z in zones)
    return fed.reduced(filter(None, before))


def past(zones):
    return fed.reduced(zone.past() for zone in zones)


def reaching(zones, deadline):
    """The valuations from which an allowed delay leads into `zones`. Zero is always allowed."""
    return fed.reduced([*past(fed.constrain(zones, deadline)), *zones])


def safe_timed_predecessor(good, bad):
    """The valuations from which a delay reaches `good` without touching `bad`, even at its end."""
    result = []
    for goal in good:
        # For a convex goal, the least of the delays that avoid each bad zone avoids them all.
        safe = [goal.past()]
        for danger in bad:
            threatened = danger.past()
            before = fed.subtraction(fed.intersection([goal], [threatened]), [danger])
            clear = fed.subtraction([goal.past()], [threatened])
            safe = fed.intersection(safe, clear + past(before))
        result += safe
    return fed.merged(result)


def throughout(zones, ticks, size):
    """The valuations from which every delay up to `ticks` stays in `zones`."""
    same = tuple(range(size))
    outside = fed.subtraction([Zone.universe(size)], zones)
    # One more clock measures the delay.
    timed = fed.constrain(preimage(outside, same, size + 1), [(size, 0, bound(ticks, False))])
    leaving = [zone.image(same) for zone in fed.constrain(past(timed), [(size, 0, ZERO)])]
    return fed.merged(fed.subtraction(zones, leaving))
