"""Holds the fastest controller against `tighten` on the requirement that defines it."""

import re
from collections import Counter

import gocos_pl

OVER = "neg(eventually([open({}), inf], true))"
LIMITS = {"objective": "finish", "node_limit": 5000}


def fastest(text):
    """Raises AssertionError at a disagreement. Otherwise counts the kinds of answer.

    Many generated problems are lost, so each of those is tried without its requirements too.
    """
    tally = _compared(text)
    if tally["fastest", "uncontrollable"]:
        tally += _compared(re.sub(r"(?m)^(require|forbid)\(.*$", "", text))
    return tally


def _compared(text):
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, fastest=True, **LIMITS)
    found = gocos_pl.tighten(
        text=text, require=OVER.format("due"), parameter="due", lookahead="never", **LIMITS
    )
    lost, won = found.bracket
    lower, kept = result.lower_bound, result.finishes_by
    assert {result.verdict, found.verdict} != {"controllable", "uncontrollable"}
    if kept is None:
        assert won is None or result.nodes >= LIMITS["node_limit"]
        return Counter([("fastest", result.verdict)])
    assert lower <= kept
    assert lost is None or lost < kept
    assert won is None or lower <= won
    bounded = gocos_pl.load(text=text, require=OVER.format(kept))
    assert gocos_pl.verify(bounded, result.controller, node_limit=5000).verdict != "refuted"
    if found.value is None or result.nodes >= LIMITS["node_limit"]:
        return Counter([("fastest", "at a limit")])
    assert (lower, kept == lower) == (found.value, found.attained)
    return Counter([("fastest", "least" if found.attained else "not attained")])
