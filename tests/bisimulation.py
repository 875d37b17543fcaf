"""Holds the arena that a search sees against the true one, in which nothing is merged."""

from collections import Counter

import gocos_pl
from gocos_pl.base.budget import Budget

PAIRS = 1500
READ_ALL = "proc(any_bad, some(p, bad(p))). require(always(or(and(mark, any_bad), true)))."


def side_by_side(arena, pairs, look_at_second):
    """Walks on from each pair. Raises AssertionError where a player could tell the two apart."""
    pairs, seen = list(pairs), set(pairs)
    for first, second in pairs:  # grows as pairs are found
        true, twin = arena.follow(first), look_at_second(second)
        assert _visible(true) == _visible(twin), (arena.fluents(first), arena.fluents(second))
        for one, other in zip(true.steps, twin.steps, strict=True):
            if (pair := (one.target, other.target)) not in seen and len(seen) < PAIRS:
                seen.add(pair)
                pairs.append(pair)
    return pairs


def merged_arena(text):
    problem = gocos_pl.load(text=text)
    arena, starts = problem.arena, [(start.configuration,) * 2 for start in problem.starts]
    pairs = side_by_side(arena, starts, lambda number: arena.expand([number], Budget())[0])
    trues, representatives = map(set, zip(*pairs, strict=True))
    return Counter(
        {
            ("configurations", "true"): len(trues),
            ("configurations", "searched"): len(representatives),
            ("problems", "with a merge"): len(representatives) < len(trues),
        }
    )


def least_deadline(text):
    """Of a problem of readings, it is the same when a requirement keeps every fluent live."""
    merged, true = (gocos_pl.tighten(text=text + more, resolution=1) for more in ("", READ_ALL))
    assert (merged.verdict, merged.value) == (true.verdict, true.value)
    return Counter([("least deadline", merged.verdict)])


def _visible(configuration):
    steps = tuple(step._replace(target=0) for step in configuration.steps)
    return configuration._replace(state=0, steps=steps)
