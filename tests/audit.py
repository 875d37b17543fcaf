"""Holds each zone that the look-ahead calls lost against the plain search.

A wrong pruning seldom changes the verdict at the root, as the controller has other ways to win. So
this asks for proofs at the points of random runs, and decides each point that one of them covers.
"""

import random
from collections import Counter, defaultdict
from contextlib import suppress

import gocos_pl
from gocos_pl.arena.model import with_model
from gocos_pl.base.budget import Budget
from gocos_pl.dbm.constraints import allowed_delay, satisfies, span
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.lookahead.guides import Lookahead
from gocos_pl.game.lookahead.proofs.analysis import Proof
from gocos_pl.game.lookahead.proving import ProvingGuide
from gocos_pl.game.rules import Goal
from gocos_pl.game.search import Search
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.mtl.formula import specification
from gocos_pl.mtl.monitor import Monitor
from gocos_pl.synthesis.status import Status
from gocos_pl.synthesis.tasks import Task

_RUNS, _STEPS, _NODES, _EFFORT, _AGES = 12, 10, 2000, 30, 2
_CREDIT = 1000
_QUARTER = GRAIN // 4


def lost_zones(text):
    """Raises AssertionError at a point that is won. Otherwise counts the points, by proof."""
    problem = gocos_pl.load(text=text)
    objective = "forever" if problem.objective == "forever" else "finish"
    task = Task(specification(problem.requirements), objective, slack=problem.slack)
    start, tally = problem.starts[0], Counter()

    def audit(model):
        tally.clear()
        monitor = Monitor(task.specification, model.ticks, ages=_AGES)
        game = ZoneGame(model, monitor, Status(model, start, task).rules(Goal.of(objective)))
        guide = Lookahead(model, start, eager=True).guide(game.product)
        search = Search(game, model.budget)
        for node, points in (
            _reached(game, start).items() if isinstance(guide, ProvingGuide) else ()
        ):
            proofs = [proof for point in points if (proof := _proof(guide, node, point))]
            for point in points:
                kinds = {p.kind for p in proofs if satisfies(point, GRAIN, p.constraints)}
                if kinds:
                    where = model.arena.remaining(node.place.number), [v / GRAIN for v in point]
                    assert not search.decide(node, point).wins, (kinds, *where)
                tally.update(("lost points, by", kind) for kind in kinds)

    with suppress(gocos_pl.LimitReached):
        with_model(problem.arena, task.constants, Budget(nodes=_NODES), audit)
    return tally


def _proof(guide, node, point):
    found = guide.prover.proof(node, point) or guide.scheduled(node, point, _EFFORT)
    return found if isinstance(found, Proof) else guide.failure(node, point, None, _CREDIT)


def _reached(game, start):
    """The points of each node on some runs that keep the specification alive, and seldom wait."""
    rng, product, reached = random.Random(0), game.product, defaultdict(dict)
    for _ in range(_RUNS):
        node = game.root(start)
        point = (0,) * node.size
        for _ in range(_STEPS):
            reached[node][point] = None
            options = list(_options(product, node, point))
            if node.shape.lost or not options:
                break
            edge, delays = rng.choice(options)
            delay = rng.choice([delays[0], delays[0], delays[-1], rng.choice(delays)])
            node = product.target(node, edge)
            point = tuple(source and point[source] + delay for source in edge.update)
    return reached


def _options(product, node, point):
    horizon = allowed_delay(point, GRAIN, node.place.deadline)
    for edge in product.edges(node):
        low, high = span(point, GRAIN, edge.guard)
        first = -(-low // _QUARTER) * _QUARTER
        delays = range(first, min(high, horizon, first + 2 * GRAIN) + 1, _QUARTER)
        if delays and not (edge.case.shape.lost or edge.case.shape.crowded):
            yield edge, delays
