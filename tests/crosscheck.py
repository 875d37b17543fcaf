"""Holds the engines, the textbook solver and the verifier against each other on random problems.

The tests run a hundred. For more:
PYTHONPATH=benchmarks python tests/crosscheck.py FIRST_SEED COUNT
"""

import sys
import traceback
from collections import Counter

import generator
import textbook
from support import OBJECTIVES, assert_lost_run, assert_wins_plays

import gocos_pl

# Where obligations pile up, a search under the default limits can take minutes to give up.
LIMITS = {"node_limit": 2000, "clock_limit": 3}


def crosscheck(seed):
    """Raises AssertionError at a disagreement. Otherwise counts who answered what."""
    problem = gocos_pl.load(text=generator.problem(seed))
    tally = Counter()
    for objective in OBJECTIVES:
        verdicts = {"textbook": textbook.verdict(problem, objective) or "unknown"}
        for engine in ("zones", "regions"):
            result = gocos_pl.synthesize(problem, objective, engine, **LIMITS)
            verdicts[engine] = result.verdict
            if result.controller:
                proof = gocos_pl.verify(problem, result.controller, node_limit=300)
                assert proof.verdict != "refuted", (objective, engine, proof.reason)
                tally["verifier", proof.verdict] += 1
                finished = assert_wins_plays(problem, result.controller, plays=2, most=25)
                assert finished or result.may_not_finish, (objective, engine)
            elif result.losing_run:
                assert_lost_run(problem, result.losing_run)
        assert len(set(verdicts.values()) - {"unknown"}) <= 1, (objective, verdicts)
        tally.update(verdicts.items())
    return tally


def main(first, count):
    total = Counter()
    for seed in range(first, first + count):
        try:
            total += crosscheck(seed)
        except Exception:
            total["all", "failed"] += 1
            print(f"seed {seed}:\n{traceback.format_exc(limit=-2)}", flush=True)
    for (who, verdict), number in sorted(total.items()):
        print(f"{who:10} {verdict:16} {number}")
    return bool(total["all", "failed"])


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
