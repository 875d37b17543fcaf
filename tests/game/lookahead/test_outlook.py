"""The outlook, against the arena that it foretells."""

import random
from collections import Counter

import generator
import pytest
from sampling import seeds

import gocos_pl
from gocos_pl.arena.propositions import FALSE, TRUE, UNKNOWN, given
from gocos_pl.arena.sketch import conditions_on_events
from gocos_pl.base.budget import Budget

DRAWS = ("classic", "robust", "scheduling", "goals")
DRAWN = [(draw, seed) for draw in DRAWS for seed in seeds(range(15), 8)]


def walk(arena, number, rng):
    """The configurations and steps of a random run, and whether it has ended."""
    run = []
    while len(run) < 25:
        configuration = arena.follow(number)
        if not configuration.steps or (configuration.final and rng.random() < 0.5):
            return run, configuration.final
        run.append((number, rng.choice(configuration.steps)))
        number = run[-1][1].target
    return run, False


@pytest.mark.parametrize(("draw", "seed"), DRAWN)
def test_it_says_nothing_false_of_a_run(draw, seed):
    problem = gocos_pl.load(text=getattr(generator, draw)(seed))
    arena, budget, rng = problem.arena, Budget(), random.Random(seed)
    outlook = arena.outlook(10**7, budget)
    theory = outlook.theory
    numbers = {event.action: k for k, event in enumerate(theory.events)}
    for start in problem.starts * 3:
        run, finished = walk(arena, start.configuration, rng)
        whole = outlook.sketch(start.configuration, budget)
        if finished and run:
            last = outlook.state(run[-1][1].target, None, budget).values
            assert given(whole.last_test, last) is not FALSE
        for position, (number, step) in enumerate(run):
            event = theory.events[numbers[step.action]]
            before, after = (outlook.state(n, None, budget).values for n in (number, step.target))
            assert event.owner == step.owner
            assert given(event.precondition, before) is not FALSE
            assert (
                given(conditions_on_events(whole).get(numbers[step.action], TRUE), before)
                is not FALSE
            )
            for variable, value in after.items():
                own = [
                    (e.value, given(e.condition, before)) for e in event.effects if e[0] == variable
                ]
                possible = [new for new, when in own if when is not FALSE]
                kept = value == before[variable] and all(when is not TRUE for _, when in own)
                assert kept or value in possible
            for index, atom in enumerate(theory.atoms):
                denied = FALSE if step.letter >> index & 1 else TRUE
                assert given(atom, after, 1 << numbers[step.action]) is not denied
            rest = [later for _, later in run[position:]]
            if all(later.owner != "exogenous" for later in rest):
                _assert_sketches(outlook.sketch(number, budget), theory, numbers, rest, finished)


def _assert_sketches(sketch, theory, numbers, steps, finished):
    counts = Counter(numbers[step.action] for step in steps)
    for event, count in counts.items():
        assert sketch.may >> event & 1
        assert count == 1 or sketch.twice >> event & 1
    for number, event in enumerate(theory.events) if finished else ():
        task = None if event.task is None else theory.tasks[event.task]
        alike = task.closings if task and task.start != number else 1 << number
        assert sketch.count(number) <= sum(n for k, n in counts.items() if alike >> k & 1)


def test_it_tells_what_must_from_what_may():
    problem = gocos_pl.load(
        text="""prim_action(A) :- member(A, [a, b, c, d, e]). poss(_, true).
        proc(again, ndet([], [e, again])).
        proc(main, conc([a, ndet([b, c], [c, a]), a], [star(d), again]))."""
    )
    outlook = problem.arena.outlook(10**6, Budget())
    sketch = outlook.sketch(problem.starts[0].configuration, Budget())
    found = {
        event.action: (sketch.count(k), bool(sketch.twice >> k & 1), bool(sketch.chores >> k & 1))
        for k, event in enumerate(outlook.theory.events)
    }
    assert found == {
        "a": (2, True, False),
        "b": (0, False, False),
        "c": (1, False, False),
        "d": (0, True, True),
        "e": (0, True, True),
    }


def test_it_tells_what_is_tested_before_a_step_and_at_the_end():
    problem = gocos_pl.load(
        text="""prim_action(A) :- member(A, [a, b, c, d, e]). poss(_, true). exog_action(x).
        rel_fluent(p). rel_fluent(q). causes_true(x, p, true). causes_true(x, q, true).
        proc(until, if(q, [], [e, until])).
        proc(main, [?(p), ndet(a, b), b, ?(p), wait, c, until, d, until])."""
    )
    outlook = problem.arena.outlook(10**6, Budget())
    sketch = outlook.sketch(problem.starts[0].configuration, Budget())
    events, variables = outlook.theory.events, outlook.theory.variables
    tests = {events[k].action: test for k, test in conditions_on_events(sketch).items()}
    assert set(tests) == {"a", "c", "d"}
    assert tests.pop("c") is UNKNOWN
    assert {step: variables[test.variable].name for step, test in tests.items()} == {
        "a": "p",
        "d": "q",
    }
    assert given(sketch.last_test, {tests["d"].variable: 1}) is FALSE


def test_a_program_that_it_cannot_read_is_solved_without_it():
    problem = gocos_pl.load(
        text="""prim_action(say(_)). poss(say(X), member(X, [1, 2])). proc(main, pi(x, say(x)))."""
    )
    assert problem.arena.outlook(10**6, Budget()) is None
    assert gocos_pl.synthesize(problem).verdict == "controllable"
