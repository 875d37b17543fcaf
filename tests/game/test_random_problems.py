"""The two engines, the textbook solver and the verifier agree on generated problems."""

import re

import generator
import pytest
from crosscheck import campaign

SEEDS = range(30)


@pytest.mark.parametrize("name", ["classic", "robust", "reactive"])
def test_nobody_disagrees(name):
    tally = campaign(name, SEEDS)
    # Agreement would be empty if the answers were all alike, or all unknown.
    for who in ("zones", "regions", "textbook"):
        assert tally[who, "controllable"] >= 5
        assert tally[who, "uncontrollable"] >= 5
    assert tally["verifier", "verified"] >= 10


def test_the_problems_use_every_construct():
    kinds = (generator.classic, generator.robust, generator.reactive)
    used = set(re.findall(r"\w+|\?", "".join(kind(seed) for kind in kinds for seed in SEEDS)))
    programs = (
        "? ndet conc star pconc iconc if while pi search interrupt prioritized_interrupts "
        "wait wait_exog_action gexec set unset"
    )
    declarations = (
        "ssa env_action exog_action exog_limit clock guard resets deadline duration unknown assume "
        "maintenance require forbid causes_val causes_true causes_false "
        "exog_failure cancellable senses sensed_value min_slack"
    )
    formulas = (
        "until release eventually always next until_incl eventually_incl always_incl open "
        "since once historically previous"
    )
    assert used >= set(f"{programs} {declarations} {formulas}".split())
