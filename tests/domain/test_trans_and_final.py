"""The arena against a second interpreter, which follows the table of the semantics rule by rule."""

import random

import pytest
from frontend import load
from sampling import seeds

DOMAIN = """
    rel_fluent(lit(N)) :- member(N, [1, 2]).
    prim_action(A) :- member(N, [1, 2]), member(A, [flip(N), heat(N), burst(N)]).
    env_action(burst(_)).
    duration(heat(_), 1, 2).
    exog_action(fuse).
    poss(flip(_), true). poss(heat(N), neg(lit(N))). poss(burst(N), lit(N)). poss(fuse, lit(1)).
    causes_true(flip(N), lit(N), neg(lit(N))). causes_false(flip(N), lit(N), true).
    causes_true(heat(N), lit(N), true).
    causes_false(burst(N), lit(N), true).
    causes_false(fuse, lit(_), true).
    initially(lit(1), true).
    cancellable(heat(1), lit(2)). exog_failure(heat(2), neg(lit(1))). senses(heat(2), lit(1)).
    causes_true(cancel(heat(_)), lit(1), true).
"""
ATOMS = ["lit(1)", "some(n, running(heat(n)))", "and(lit(2), poss(heat(1)))", "occurs(end(_))"]
NIL = ("seq",)
ACTIONS = ("flip", "heat", "burst")
OWNERS = {"burst": "environment", "end": "environment", "fuse": "exogenous", "failed": "exogenous"}


def holds(condition, state):
    match condition:
        case ("neg", c):
            return not holds(c, state)
        case ("and", c, d):
            return holds(c, state) and holds(d, state)
        case ("or", c, d):
            return holds(c, state) or holds(d, state)
        case ("some", v, c):
            return any(holds(bound(c, v, n), state) for n in (1, 2))
    return condition in state


def bound(term, variable, value):
    if isinstance(term, tuple):
        return tuple(bound(part, variable, value) for part in term)
    return value if term == variable else term


def progress(state, event):
    match event:
        case ("flip", n):
            return state ^ {("lit", n)}
        case ("burst", n):
            return state - {("lit", n)}
        case ("start", action):
            return state | {("running", action)}
        case ("set", fluent):
            return state | {fluent}
        case ("end", action):
            return state - {("running", action)} | {("lit", action[1])}
        case ("end", action, reading):
            ended = progress(state, ("end", action))
            return ended | {("lit", 1)} if reading == "true" else ended - {("lit", 1)}
        case ("cancel", action):
            return state - {("running", action)} | {("lit", 1)}
        case ("failed", action):
            return state - {("running", action)}
    return state - {("lit", 1), ("lit", 2)}


def closings(action, state):
    if action == ("heat", 1):
        return [("end", action)] + [("cancel", action)] * (("lit", 2) in state)
    readings = [("end", action, "true"), ("end", action, "false")]
    return readings + [("failed", action)] * (("lit", 1) not in state)


def letter(state, event):
    running = {("running", ("heat", n)) for n in (1, 2)} & state
    may_heat = not state & {("lit", 1), ("running", ("heat", 1))}
    return [("lit", 1) in state, bool(running), ("lit", 2) in state and may_heat, event[0] == "end"]


def owner(event):
    return OWNERS.get(event[0], "controller")


def expanded(program, bodies):
    """What an abbreviation stands for, or else the program itself."""
    match program:
        case ("if", c, p, q):
            return ("ndet", ("seq", ("?", c), p), ("seq", ("?", ("neg", c)), q))
        case ("while" | "interrupt", c, p):
            return ("seq", ("star", ("seq", ("?", c), p)), ("?", ("neg", c)))
        case ("interrupt", v, c, p):
            return expanded(("while", ("some", v, c), ("pi", v, ("seq", ("?", c), p))), bodies)
        case ("pi", v, p):
            return ("ndet", bound(p, v, 1), bound(p, v, 2))
        case ("task", n):
            return ("ndet", *(bound(body, "N", n) for body in bodies))
        case ("search", p):
            return ("seq", p)
        case ("prioritized_interrupts", (_, p, q, r)):
            return ("pconc", p, ("pconc", q, r))
    return program


def final(program, state, bodies):
    match expanded(program, bodies):
        case ("?", c):
            return holds(c, state)
        case ("seq" | "conc" | "pconc", *parts):
            return all(final(part, state, bodies) for part in parts)
        case ("ndet", p, q):
            return final(p, state, bodies) or final(q, state, bodies)
        case ("star" | "iconc", _):
            return True
        case ("gexec", c, p):
            return final(p, state, bodies) or not (holds(c, state) or under_way(p))
    return False


def under_way(program):
    """Each running action, with what remains once it has closed."""
    if program[0] == "end":
        return [(program[1], NIL)]
    return [
        (action, (*program[:k], rest, *program[k + 1 :]))
        for k, part in enumerate(program)
        if isinstance(part, tuple)
        for action, rest in under_way(part)
    ]


def waits(program, state, bodies):
    def still(part):
        return not trans(part, state, bodies)

    if final(program, state, bodies) or still(program):
        return True
    match program if program[0] in ("seq", "conc", "pconc") else ("other",):
        case ("seq", p, *ps) if final(p, state, bodies):
            return still(p) and waits(("seq", *ps), state, bodies)
        case ("seq", p, *_):
            return waits(p, state, bodies)
        case ("conc" | "pconc", p, q):
            return waits(p, state, bodies) and waits(q, state, bodies)
    abbreviates = program[0] in ("search", "prioritized_interrupts")
    return abbreviates and waits(expanded(program, bodies), state, bodies)


def trans(program, state, bodies):
    def steps(part):
        return trans(part, state, bodies)

    match program := expanded(program, bodies):
        case ("flip" | "set", _):
            return [(program, NIL)]
        case ("end", action):
            return [(event, NIL) for event in closings(action, state)]
        case ("gexec", c, p) if holds(c, state):
            return [(event, ("gexec", c, rest)) for event, rest in steps(p)]
        case ("gexec", _, _):
            return [(e, rest) for a, rest in under_way(program) for e in closings(a, state)]
        case ("burst", n) if ("lit", n) in state:
            return [(program, NIL)]
        case ("heat", n) if not state & {("lit", n), ("running", program)}:
            return [(("start", program), ("end", program))]
        case ("seq", p, *ps):
            later = steps(("seq", *ps)) if final(p, state, bodies) else []
            return [(event, ("seq", rest, *ps)) for event, rest in steps(p)] + later
        case ("ndet", p, q):
            return steps(p) + steps(q)
        case ("conc" | "pconc" as kind, p, q):
            high = [(event, (kind, rest, q)) for event, rest in steps(p)]
            low = [(event, (kind, p, rest)) for event, rest in steps(q)]
            if kind == "pconc" and high:
                low = [step for step in low if owner(step[0]) != "controller"]
            return high + low
        case ("star", p):
            return [(event, ("seq", rest, program)) for event, rest in steps(p)]
        case ("iconc", p):
            return [(event, ("conc", rest, program)) for event, rest in steps(p)]
    return []


def written(term):
    match term:
        case ("seq", *parts):
            return f"[{','.join(map(written, parts))}]"
        case ("pi", v, p):
            return f"pi({v},[1,2],{written(p)})"
        case (name,):
            return name
        case (name, *parts):
            return f"{name}({','.join(map(written, parts))})"
    return str(term)


def random_condition(rng, values, depth):
    kind = rng.choice(["lit", "lit", "running", *(["neg", "neg", "and", "or"] if depth else [])])
    if kind == "lit":
        return ("lit", rng.choice(values))
    if kind == "running":
        return ("running", ("heat", rng.choice(values)))
    return (kind, *(random_condition(rng, values, depth - 1) for _ in range(1 + (kind != "neg"))))


def random_program(rng, values, depth, calls=True):
    def part(*more):
        return random_program(rng, [*values, *more * 3], depth - 1, calls)

    condition, variable = random_condition(rng, values, 2), f"v{depth}"
    if depth == 0 or rng.random() < 0.1:
        leaves = [(name, rng.choice(values)) for name in ACTIONS * 2 + ("task",) * calls]
        return rng.choice([*leaves, ("?", condition), ("set", ("lit", values[-1])), NIL])
    return rng.choice(
        [
            lambda: ("seq", part(), part(), part()),
            lambda: (rng.choice(["seq", "ndet"]), part(), part()),
            lambda: (rng.choice(["conc", "pconc"]), part(), part()),
            lambda: (rng.choice(["conc", "pconc"]), *[part()] * 2),
            lambda: (rng.choice(["star", "star", "iconc", "search"]), part()),
            lambda: ("gexec", condition, part()),
            lambda: ("if", condition, part(), part()),
            lambda: (rng.choice(["while", "interrupt"]), condition, part()),
            lambda: ("interrupt", variable, ("lit", variable), part(variable)),
            lambda: ("pi", variable, part(variable)),
            lambda: ("prioritized_interrupts", ("seq", part(), part(), part())),
        ]
    )()


def compare(seed):
    rng = random.Random(seed)
    recursive = ("seq", ("flip", "N"), ("task", rng.choice([1, 2])), ("heat", "N"))
    bodies = [random_program(rng, [1, "N"], 1, calls=False), recursive]
    main = random_program(rng, [1, 2], 3)
    clauses = "".join(f"proc(task(N), {written(body)}).\n" for body in bodies)
    problem = load(DOMAIN + clauses, program=written(main), require=ATOMS)
    bits = [requirement.formula.index for requirement in problem.requirements]
    for _ in range(4):
        number, state, programs = problem.starts[0].configuration, frozenset({("lit", 1)}), {main}
        for _ in range(6):
            configuration = problem.arena.follow(number)
            assert set(problem.arena.fluents(number)) == set(map(written, state))
            assert configuration.final == any(final(p, state, bodies) for p in programs)
            waiting = ("lit", 1) in state and all(waits(p, state, bodies) for p in programs)
            assert configuration.idle == (configuration.final or waiting)
            offered = {("fuse",): programs} if ("lit", 1) in state else {}
            for event, rest in (step for p in programs for step in trans(p, state, bodies)):
                offered.setdefault(event, set()).add(rest)
            steps = {step.action: step for step in configuration.steps}
            assert sorted(step[:2] for step in configuration.steps) == sorted(
                (written(event), owner(event)) for event in offered
            )
            if not offered:
                break
            event = rng.choice(sorted(offered, key=written))
            number, programs = steps[written(event)].target, offered[event]
            state = progress(state, event)
            read = [bool(steps[written(event)].letter >> bit & 1) for bit in bits]
            assert read == letter(state, event)


@pytest.mark.parametrize("seed", seeds(range(120), 60))
def test_random_programs(seed):
    compare(seed)
