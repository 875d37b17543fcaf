"""Problems at their least deadline and just below, where a proof that asks too much shows."""

import random

import known
import pytest
from crosscheck import campaign
from deadlines import under_every_setting
from sampling import sized

SHARE = 12
"""`tests/crosscheck.py tight` runs them all."""

TIGHT = dict(random.Random(0).sample(sorted(known.generated("tight").items()), SHARE))


@pytest.mark.parametrize("name", TIGHT)
def test_a_known_verdict_under_every_setting_of_the_look_ahead(name):
    under_every_setting(*TIGHT[name])


@pytest.mark.parametrize(
    ("name", "seeds"),
    [
        ("least-goals", sized((9, 10, 11, 14), (10, 14, *range(7, 27, 2)))),
        ("least-errands", range(4)),
        ("least-requests", sized((7, 8, 11), (7, 8, 9, 11, 13))),
    ],
)
def test_no_proof_about_a_goal_asks_too_much(name, seeds):
    tally = campaign(name, seeds)
    assert tally["least deadline", "found"] >= 3
    assert min(tally["problems pruned by", "goal"], tally["lost points, by", "goal"]) >= 3


@pytest.mark.parametrize(
    ("name", "seeds", "kinds"),
    [
        ("least-crews", sized((33, 35), (33, 35, 42)), ["overload", "schedule"]),
        ("least-failures", (31, 39, 40), ["failure"]),
    ],
)
def test_no_proof_about_a_crew_or_a_failure_asks_too_much(name, seeds, kinds):
    tally = campaign(name, seeds)
    assert tally["least deadline", "found"] == len(seeds)
    for kind in kinds:
        assert min(tally["problems pruned by", kind], tally["lost points, by", kind]), kind
