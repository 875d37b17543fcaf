"""The engines, the look-ahead, the textbook solver and the verifier agree on generated problems."""

import re

import generator
import pytest
from crosscheck import campaign
from sampling import seeds
from shrinking import shrunk

SEEDS = range(30)
SLOW = {"classic": (3, 11, 16), "robust": (1, 16, 17, 24), "reactive": (3, 7, 14, 28)}


@pytest.mark.parametrize("name", SLOW)
def test_nobody_disagrees(name):
    tally = campaign(name, seeds(SEEDS, slow=SLOW[name]))
    # Agreement would be empty if the answers were all alike, or all unknown.
    for who in ("zones", "regions", "textbook"):
        assert tally[who, "controllable"] >= 5
        assert tally[who, "uncontrollable"] >= 5
    assert tally["verifier", "verified"] >= 10


def test_the_look_ahead_changes_no_verdict():
    tally = campaign("lookahead", seeds(range(100), 62, slow=(7, 20, 32)))
    assert min(tally["with", "controllable"], tally["with", "uncontrollable"]) >= 25
    for kind in ("obligation", "order", "network", "overload", "inevitable"):
        assert tally["prunings", kind], kind


def test_every_zone_that_the_look_ahead_gives_up_is_lost():
    tally = campaign("audit", seeds(range(100, 180), 55, slow=(107, 111, 134)))
    for kind in ("obligation", "order", "network", "quantity", "overload"):
        assert tally["lost points, by", kind], kind


def test_no_choice_of_machines_is_given_up_wrongly():
    assert campaign("audit-machines", seeds(range(15), 11))["lost points, by", "assignment"]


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


def test_shrinking_keeps_the_fault_and_little_else():
    def check(text):
        assert not re.search(r"proc\(main, .*star\(.*b", text)

    text = "clock(k). guard(a, k > 1).\nproc(main, [a, conc(star(ndet(b, c)), ?(p))]).\n"
    assert shrunk(text, check) == "proc(main, star(b)).\n"
