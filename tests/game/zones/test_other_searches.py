"""The searches that only large problems reach, forced on small ones whose verdicts are known."""

import random
from collections import Counter

import known
import pytest
from crosscheck import assert_evidence
from sampling import sized
from staging import forced

import gocos_pl

SHARE = sized(12, 60)
"""Of each folder."""


def sample(folder):
    problems = sorted((known.named(folder) | known.generated(folder)).items())
    return dict(random.Random(1).sample(problems, min(SHARE, len(problems))))


REACTIVE = sample("reactive")
PLAIN = {name: one for name, one in sample("cases").items() if "unbounded" not in name}


def outcomes_of(stages, problems):
    """How the last of the stages has ended on each problem, whose verdict must be the known one."""
    outcomes = Counter()
    for text, expected in problems.values():
        problem = gocos_pl.load(text=text)
        for objective, verdict in expected.items():
            result, log = forced(problem, *stages, objective=objective, engine="zones")
            assert result.verdict == verdict
            assert assert_evidence(problem, result, node_limit=None) in (None, "verified")
            outcomes[log.get(stages[-1])] += 1
    return outcomes


@pytest.mark.parametrize("stage", ["forward search", "queue", "search"])
def test_each_search_of_an_endless_game_wins_and_loses(stage):
    endless = {
        name: (text, {"forever": known["forever"]}) for name, (text, known) in REACTIVE.items()
    }
    outcomes = outcomes_of([stage], endless)
    assert outcomes["controllable"]
    assert outcomes["uncontrollable"]


def test_the_search_for_a_controller_without_exact_instants():
    assert outcomes_of(["search", "non-punctual"], PLAIN | REACTIVE)["a kinder controller"]
