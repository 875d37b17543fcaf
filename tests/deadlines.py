"""Finds a problem's least deadline. A proof that asks a little too much is wrong only there."""

import re
from bisect import bisect_left
from collections import Counter

import gocos_pl

_LATEST = 24
_DUE = re.compile(r"^due\(\d+\)\.", re.MULTILINE)


def due_at(text, due):
    """Changes the fact `due/1`. A text without one is asked to take no step after that time."""
    changed, count = _DUE.subn(f"due({due}).", text)
    return changed if count else f"{text}forbid(eventually([open({due}), inf], true)).\n"


def around_the_least(text, **limits):
    """The problem at the least whole deadline that the search alone meets, and at one less.

    If it meets none, this is the problem at a loose one.
    """

    def met(due):
        problem = gocos_pl.load(text=due_at(text, due))
        objective = "forever" if problem.objective == "forever" else "finish"
        found = gocos_pl.synthesize(problem, objective, "zones", lookahead="never", **limits)
        return found.verdict == "controllable"

    # Loose deadlines are the dearest to search, so they come last.
    low = 1
    for high in (4, 8, 14, _LATEST):
        if met(high):
            least = low + bisect_left(range(low, high), True, key=met)
            return [due_at(text, due) for due in (least, least - 1) if due]
        low = high + 1
    return [due_at(text, _LATEST)]


def under_every_setting(text, expected):
    """Raises AssertionError unless each setting of the look-ahead gives the verdict by itself."""
    tally = Counter()
    for setting in ("auto", "always", "never"):
        result = gocos_pl.synthesize(gocos_pl.load(text=text), "finish", lookahead=setting)
        # Where the search overrules the look-ahead, the verdict is right and a warning says so.
        assert result.verdict == expected["finish"], (setting, result.reason)
        assert not any("report" in str(one) for one in result.warnings), (setting, result.warnings)
        tally[f"tight, {setting}", result.verdict] += 1
    return tally
