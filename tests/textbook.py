"""A third solver for small problems: the rules of the game as one global fixpoint on federations.

It shares no search and no reasoning about rounds with the engines.
"""

from gocos_pl.arena.model import clock_update, with_model
from gocos_pl.base.budget import Budget
from gocos_pl.dbm import federation as fed
from gocos_pl.dbm.constraints import meets, renamed
from gocos_pl.dbm.zone import Zone
from gocos_pl.mtl.formula import constants, specification
from gocos_pl.mtl.monitor import Monitor


def verdict(problem, objective, most=60):
    """None if the product has more than `most` nodes."""
    formula = specification(problem.requirements)

    def solve(model):
        monitor = Monitor(formula, model.ticks)
        roots = [(start.configuration, monitor.initial(start.letter)) for start in problem.starts]
        edges = _product(model, monitor, roots, most)
        if edges is None:
            return None
        winning = _winning(model, edges, objective)
        won = all(any(meets([0] * z.size, z.constraints()) for z in winning[r]) for r in roots)
        return "controllable" if won else "uncontrollable"

    return with_model(problem.arena, constants(formula), Budget(), solve)


def _product(model, monitor, roots, most):
    edges, waiting = {}, list(roots)
    while waiting:
        node = number, shape = waiting.pop()
        if node in edges:
            continue
        if len(edges) >= most or shape.slots > 3:
            return None
        place, edges[node] = model.place(number), []
        slots = (0, *range(len(place.clocks) + 1, len(place.clocks) + shape.slots + 1))
        for step in place.steps:
            update = clock_update(place.clocks, step.resets, model.place(step.target).clocks)
            for case in monitor.cases(shape, step.letter):
                guard, target = step.guard + renamed(case.guard, slots), (step.target, case.shape)
                whole = update + tuple(slots[slot] for slot in case.update[1:])
                edges[node].append((step.owner, guard, whole, target))
                waiting.append(target)
    return edges


def _winning(model, edges, objective):
    every = {n: [Zone.universe(1 + len(model.place(n[0]).clocks) + n[1].slots)] for n in edges}

    def fixpoint(start, step):
        current, changed = dict(start), set(edges)
        while changed:
            before, changed = changed, set()
            for node in reversed(edges):
                if node in before or any(edge[3] in before for edge in edges[node]):
                    new = step(node, current)
                    if not (fed.includes(new, current[node]) and fed.includes(current[node], new)):
                        current[node] = new
                        changed.add(node)
        return current

    def pre(node, x, y):
        return _round(model.place(node[0]), node[1], edges[node], every[node], x, y, objective)

    if objective == "safe":
        return fixpoint(every, lambda node, y: pre(node, y, y))
    outer = every
    while True:
        inner = fixpoint({node: [] for node in edges}, lambda node, x, y=outer: pre(node, x, y))
        if all(fed.includes(inner[node], outer[node]) for node in edges):
            return inner
        outer = inner


def _round(place, shape, edges, everywhere, x, y, objective):
    if objective == "safe" and place.final and not shape.satisfied:
        return []
    enabled, good, bad = ({"controller": [], "environment": [], "exogenous": []} for _ in range(3))
    for owner, guard, update, target in edges:
        possible = fed.constrain(everywhere, guard)
        wins = fed.preimage((y if owner == "exogenous" else x)[target], update, everywhere[0].size)
        enabled[owner] += fed.reaching(possible, place.deadline)
        good[owner] += fed.intersection(possible, wins)
        bad[owner] += fed.subtraction(possible, wins)
    danger = fed.merged(bad["environment"] + bad["exogenous"])
    timely = fed.constrain(good["controller"], place.deadline)
    act = fed.subtraction(good["controller"], danger) + fed.safe_timed_predecessor(timely, danger)
    if place.final:
        allowed, danger = everywhere if shape.satisfied else [], bad["environment"]
    elif objective == "finish":
        allowed = enabled["environment"]
    else:
        nobody = fed.subtraction(everywhere, enabled["controller"])
        allowed = enabled["environment"] + enabled["exogenous"] + nobody
    return fed.merged(act + fed.subtraction(allowed, fed.reaching(danger, place.deadline)))
