"""Holds synthesis after a trace against the semantics, on generated problems.

Each check takes the text of a domain, raises AssertionError at a fault, and else counts.
"""

import random
from bisect import bisect_left
from collections import Counter
from contextlib import suppress
from fractions import Fraction

import textbook
from crosscheck import LIMITS, assert_evidence
from player import Board

import gocos_pl

WAYS = [("zones", "never"), ("zones", "always"), ("regions", "auto")]
_NANOSECOND = Fraction(1, 10**9)


def synthesize(*arguments, **how):
    """A wrong loss that the search has overturned shows only in a warning."""
    result = gocos_pl.synthesize(*arguments, **how)
    assert not any("a fault of gocos" in warning for warning in result.warnings), how
    return result


def _objectives(problem, text):
    return [problem.objective] if "objective(" in text else ["finish", "safe"]


def beginnings(text):
    """The empty trace changes no verdict, and a winning run can be taken up after any step."""
    problem, rng, tally = gocos_pl.load(text=text), random.Random(text), Counter()
    for objective in _objectives(problem, text):
        first = synthesize(problem, objective, **LIMITS)
        empty = synthesize(problem, objective, after=[], not_before=0, **LIMITS)
        assert empty.verdict == first.verdict
        if not first.controller:
            continue
        world = rng.randrange(len(problem.worlds))
        how = {"world": world, "seed": rng.randrange(99), "max_steps": 8}
        events = gocos_pl.simulate(problem, first.controller, **how)[0].run.events
        for length in range(1, min(len(events), 8) + 1):
            engine, lookahead = rng.choice(WAYS)
            how = {"after": events[:length], "world": world, "lookahead": lookahead, **LIMITS}
            result = synthesize(problem, objective, engine, **how)
            assert result.verdict != "uncontrollable", (objective, engine, lookahead, length)
            tally["beginning", result.verdict] += 1
    return tally


def any_trace(text):
    """All solvers agree after a trace that may break guards, and their evidence holds."""
    problem, rng, tally = gocos_pl.load(text=text), random.Random(text), Counter()
    for objective in _objectives(problem, text):
        world = rng.randrange(len(problem.worlds))
        try:
            trace = _wandering(Board(problem, world), rng)
        except gocos_pl.LimitReached:  # a recursion that must be cut off
            return tally
        hold = trace[-1][1] + _delay(rng) if rng.random() < 0.4 else None
        how = {"after": trace, "not_before": hold, "world": world, **LIMITS}
        try:
            results = [
                synthesize(problem, objective, engine, lookahead=lookahead, **how)
                for engine, lookahead in WAYS
            ]
        except gocos_pl.ObservationError as error:
            assert "a deadline has passed" in str(error)
            assert not gocos_pl.monitor(problem, trace, world, warn=id).legal
            tally["trace", "overrun"] += 1
            continue
        verdicts = {"/".join(way): one.verdict for way, one in zip(WAYS, results, strict=True)}
        if results[0].depth is None:
            verdicts["textbook"] = textbook.verdict(results[0].problem, objective)
        assert len(set(verdicts.values()) - {"unknown"}) <= 1, (objective, how, verdicts)
        tally.update(verdicts.items())
        tally["rests on", str(results[1].rests_on)] += 1
        for result in results:
            assert result.losing_run or result.verdict != "uncontrollable", result.warnings
            if proof := assert_evidence(result.problem, result, plays=1):
                tally["verifier", proof] += 1
    return tally


def last_moment(text):
    """The look-ahead wins with the latest hold, or the longest silence, that the search wins."""
    problem, rng, tally = gocos_pl.load(text=text), random.Random(text), Counter()
    first = synthesize(problem, **LIMITS)
    if not first.controller:
        return tally
    run = gocos_pl.simulate(problem, first.controller, seed=rng.randrange(99), max_steps=12)[0].run
    events = list(run.events[: rng.randrange(len(run.events) + 1)])
    now, silent = events[-1].time if events else 0, rng.random() < 0.5

    def solved(halves, lookahead):
        time = now + Fraction(halves, 2)
        how = (
            {"after": [*events, (None, time)]} if silent else {"after": events, "not_before": time}
        )
        with suppress(gocos_pl.ObservationError):
            return synthesize(problem, world=run.world, lookahead=lookahead, **how, **LIMITS)

    def lost(halves):
        return not getattr(solved(halves, "never"), "controller", None)

    edge = bisect_left(range(64), True, key=lost)
    for halves in {max(0, edge - 1), edge}:
        if plain := solved(halves, "never"):
            eager = solved(halves, "always")
            assert {plain.verdict, eager.verdict} != {"controllable", "uncontrollable"}, halves
            tally["last moment", eager.rests_on or eager.verdict] += 1
    return tally


def _delay(rng):
    whole = rng.choice([0, 0, Fraction(1, 2), 1, 1, 2, 4])
    return whole + rng.choice([0, 0, _NANOSECOND, rng.randrange(10**9) * _NANOSECOND])


def _wandering(board, rng):
    """Steps that are offered, mostly at legal times, and then a line with only a time."""
    trace = []
    for _ in range(rng.randrange(6)):
        if not board.configuration.steps:
            break
        step = rng.choice(board.configuration.steps)
        window, time = board.window(step), board.now + _delay(rng)
        if window and rng.random() < 0.85:
            time = next(
                t for t in (time, window.early() + _NANOSECOND, window.early()) if t in window
            )
        board.force(step, time)
        trace.append((step.action, time))
    return [*trace, (None, board.now + rng.choice([0, _delay(rng)]))]
