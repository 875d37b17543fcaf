"""Holds the engines, the textbook solver, the verifier and the player against each other.

The tests run a sample. For more, with PYTHONPATH=benchmarks:

    python tests/crosscheck.py known                    every problem with a known verdict
    python tests/crosscheck.py tight                    those at a least deadline, in each setting
    python tests/crosscheck.py reactive 0 1000          generated problems, from seed 0
    python tests/crosscheck.py reactive 17 1 --shrink   one that fails, made small

`CAMPAIGNS` names each generator with its check.
"""

import argparse
import sys
import traceback
from collections import Counter
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

import generator
import known
import textbook
from audit import lost_zones
from bisimulation import least_deadline, merged_arena
from deadlines import around_the_least, under_every_setting
from fastest_check import fastest
from player import assert_lost_run, assert_wins_plays
from shrinking import shrunk
from staging import forced

import gocos_pl
from gocos_pl.base.budget import Budget
from gocos_pl.mtl.formula import specification
from gocos_pl.synthesis.deciding import decision
from gocos_pl.synthesis.solving import solve
from gocos_pl.synthesis.tasks import Task

ENGINES = ("zones", "regions")

# Where obligations pile up, a search under the default limits can take minutes to give up.
LIMITS = {"node_limit": 2000, "clock_limit": 3}


def assert_evidence(problem, result, plays=2, most=25, node_limit=300):
    """Judges the controller or the losing run. Returns what the verifier said, if it was asked."""
    # The product hides a false proof behind the search's controller, and says so only here.
    assert not any("fault of gocos" in warning for warning in result.warnings), result.warnings
    if result.losing_run:
        assert_lost_run(problem, result.losing_run, result.objective)
    if not result.controller:
        return None
    with TemporaryDirectory() as folder:
        result.controller.save(path := Path(folder, "controller.json"))
        controller = gocos_pl.Controller.load(path)
    assert (controller.objective, controller.slack) == (result.objective, problem.slack)
    must_finish = result.objective == "safe" and not result.may_not_finish
    finished = assert_wins_plays(problem, controller, plays, 1000 if must_finish else most)
    assert finished or not must_finish
    proof = gocos_pl.verify(problem, controller, node_limit=node_limit)
    assert proof.verdict != "refuted", (result.objective, result.engine, proof.reason)
    return proof.verdict


def solvers(text):
    """Raises AssertionError at a disagreement. Otherwise counts who answered what."""
    problem = gocos_pl.load(text=text)
    tally = Counter()
    for objective in _objectives(problem, text):
        results = {e: gocos_pl.synthesize(problem, objective, e, **LIMITS) for e in ENGINES}
        verdicts = {engine: result.verdict for engine, result in results.items()}
        verdicts["textbook"] = textbook.verdict(problem, objective)
        assert len(set(verdicts.values()) - {"unknown"}) <= 1, (objective, verdicts)
        tally.update(verdicts.items())
        for result in results.values():
            if proof := assert_evidence(problem, result):
                tally["verifier", proof] += 1
    return tally


def _objectives(problem, text):
    return [problem.objective] if "objective(" in text else ["finish", "safe"]


def lookahead(text):
    """Compares the zones with and without the look-ahead, and counts each kind of pruning."""
    problem = gocos_pl.load(text=text)
    formula = specification(problem.requirements)
    tally = Counter()
    for objective in _objectives(problem, text):
        plain = Task(
            formula, objective, "zones", LIMITS["clock_limit"], False, problem.slack, "never"
        )
        eager = replace(plain, lookahead="always", evidence=True)
        verdict = decision(problem, plain, Budget(nodes=LIMITS["node_limit"])).verdict
        result = solve(problem, eager, budget := Budget(nodes=LIMITS["node_limit"]))
        assert {verdict, result.verdict} != {"controllable", "uncontrollable"}, (objective, verdict)
        assert result.losing_run or result.verdict != "uncontrollable", result.warnings
        tally.update([("without", verdict), ("with", result.verdict)])
        tally.update(("problems pruned by", kind) for kind in +budget.prunings)
        tally.update({("prunings", kind): count for kind, count in budget.prunings.items()})
        if proof := assert_evidence(problem, result, plays=1):
            tally["verifier", proof] += 1
    return tally


def at_least_deadline(text):
    """Holds the look-ahead against the search where the deadline can just be met, and just not."""
    texts = around_the_least(text, **LIMITS)
    tally = Counter([("least deadline", "found" if len(texts) > 1 else "0, 1 or none")])
    return sum((lookahead(one) + lost_zones(one) for one in texts), tally)


def as_if_large(text):
    """Compares the zones with the stages that they reach only on large problems."""
    problem = gocos_pl.load(text=text)
    usual = gocos_pl.synthesize(problem, engine="zones", **LIMITS).verdict
    tally = Counter([("as usual", usual)])
    for way in (
        ("queue", "forward search", "search") if problem.objective == "forever" else ["search"]
    ):
        result, _ = forced(problem, way, "non-punctual", engine="zones", **LIMITS)
        assert {usual, result.verdict} != {"controllable", "uncontrollable"}, (way, usual)
        tally[way, result.verdict] += 1
        if proof := assert_evidence(problem, result):
            tally["verifier", proof] += 1
    return tally


def against_known(name, text, expected):
    """As `solvers`, under the default limits, and with the verdict for each objective given."""
    problem, folder = gocos_pl.load(text=text), name.split("/")[0]
    tally = Counter()
    for objective, verdict in expected.items():
        for engine in ENGINES:
            # Only `auto` hands obligations that pile up from the zones to the regions.
            asked = "auto" if engine == "zones" and "unbounded" in name else engine
            result = gocos_pl.synthesize(problem, objective, asked)
            assert result.verdict in (verdict, "unknown"), (objective, engine, result.reason)
            assert result.losing_run or result.verdict != "uncontrollable", result.warnings
            if result.controller and objective == "safe":
                assert result.may_not_finish or expected.get("finish") != "uncontrollable"
            tally[f"{folder}, {engine}", result.verdict] += 1
            limit = 300 if "unbounded" in name else None
            if proof := assert_evidence(problem, result, 3, 60, limit):
                tally[f"{folder}, verifier", proof] += 1
    return tally


def textbook_against_known(name, text, expected):
    problem = gocos_pl.load(text=text)
    found = {objective: textbook.verdict(problem, objective) for objective in expected}
    assert all(found[objective] in (expected[objective], "unknown") for objective in found), found
    return Counter((f"{name.split('/')[0]}, textbook", verdict) for verdict in found.values())


def _after_a_trace(check):
    """Those checks build on this module, so they are imported late."""
    return lambda text: getattr(import_module("resuming"), check)(text)


CAMPAIGNS = {
    "classic": (generator.classic, solvers),
    "robust": (generator.robust, solvers),
    "reactive": (generator.reactive, solvers),
    "scheduling": (generator.scheduling, solvers),
    "lookahead": (generator.scheduling, lookahead),
    "lookahead-classic": (generator.classic, lookahead),
    "lookahead-robust": (generator.robust, lookahead),
    "lookahead-reactive": (generator.reactive, lookahead),
    "lookahead-machines": (generator.machines, lookahead),
    "least-goals": (generator.goals, at_least_deadline),
    "least-errands": (generator.errands, at_least_deadline),
    "least-crews": (generator.crews, at_least_deadline),
    "least-failures": (generator.failures, at_least_deadline),
    "least-scheduling": (generator.scheduling, at_least_deadline),
    "least-machines": (generator.machines, at_least_deadline),
    "least-requests": (generator.requests, at_least_deadline),
    "large": (generator.scheduling, as_if_large),
    "large-reactive": (generator.reactive, as_if_large),
    "audit": (generator.scheduling, lost_zones),
    "audit-machines": (generator.machines, lost_zones),
    "audit-robust": (generator.robust, lost_zones),
    "readings": (generator.readings, solvers),
    "merging": (generator.readings, merged_arena),
    "merging-robust": (generator.robust, merged_arena),
    "merging-least": (lambda seed: generator.readings(seed, "t"), least_deadline),
    **{
        f"{check}-{kind}": (getattr(generator, kind), _after_a_trace(check))
        for check in ("beginnings", "any_trace", "last_moment")
        for kind in ("classic", "robust", "reactive", "scheduling", "machines", "goals")
    },
    "fastest": (generator.scheduling, fastest),
    "fastest-classic": (generator.classic, fastest),
    "fastest-robust": (generator.robust, fastest),
}


def campaign(name, seeds):
    generate, check = CAMPAIGNS[name]
    return sum((check(generate(seed)) for seed in seeds), Counter())


def _trials(name, seeds):
    """Each a label, a check and its arguments."""
    if name == "known":
        for folder in known.FOLDERS:
            for label, problem in (known.named(folder) | known.generated(folder)).items():
                yield label, against_known, (label, *problem)
                yield label, textbook_against_known, (label, *problem)
    elif name == "tight":
        problems = known.generated("tight").items()
        yield from ((label, under_every_setting, problem) for label, problem in problems)
    else:
        generate, check = CAMPAIGNS[name]
        yield from ((f"seed {seed}", check, (generate(seed),)) for seed in seeds)


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("campaign", choices=["known", "tight", *CAMPAIGNS])
    parser.add_argument("first", type=int, nargs="?", default=0)
    parser.add_argument("count", type=int, nargs="?", default=100)
    parser.add_argument("--shrink", action="store_true", help="print each failing problem, small")
    asked = parser.parse_args()
    total = Counter()
    seeds = range(asked.first, asked.first + asked.count)
    for label, check, arguments in _trials(asked.campaign, seeds):
        try:
            total += check(*arguments)
        except Exception:
            total["all", "failed"] += 1
            print(f"{label}:\n{traceback.format_exc(limit=-2)}", flush=True)
            if asked.shrink and asked.campaign in CAMPAIGNS:
                print(shrunk(*arguments, check), flush=True)
    for (who, what), number in sorted(total.items()):
        print(f"{who:20} {what:24} {number}")
    return bool(total["all", "failed"])


if __name__ == "__main__":
    sys.exit(main())
