"""The two engines, the textbook solver and the verifier agree on generated problems."""

import re
from collections import Counter

import generator
import pytest
from crosscheck import crosscheck

BATCH = 25
SEEDS = range(100)


@pytest.mark.parametrize("first", SEEDS[::BATCH])
def test_nobody_disagrees(first):
    tally = sum(map(crosscheck, range(first, first + BATCH)), Counter())
    # Agreement would be empty if the answers were all alike, or all unknown.
    for who in ("zones", "regions", "textbook"):
        assert tally[who, "controllable"] >= 5
        assert tally[who, "uncontrollable"] >= 5
    assert tally["verifier", "verified"] >= 10


def test_the_problems_use_every_construct():
    used = set(re.findall(r"(\w+|\?)\(", "".join(map(generator.problem, SEEDS))))
    programs = "? ndet conc star pconc iconc if while pi search interrupt prioritized_interrupts"
    declarations = (
        "ssa env_action exog_action exog_limit clock guard resets deadline duration unknown assume "
        "maintenance require forbid causes_val causes_true causes_false"
    )
    formulas = "until release eventually always next until_incl eventually_incl always_incl open"
    assert used >= set(f"{programs} {declarations} {formulas}".split())
