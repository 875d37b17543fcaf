"""Under `forever` a blocked program waits, but a controller that can do its work does it."""

import pytest
from staging import logged
from support import DOMAINS

import gocos_pl

HOUSE = """objective(forever).
road(hall, attic). road(hall, kitchen). road(kitchen, hall).
fun_fluent(at). initially(at, hall). rel_fluent(wanted). initially(wanted, true).
exog_action(order). poss(order, neg(wanted)). causes_true(order, wanted, true).
exog_action(chime).
prim_action(go(R)) :- road(_, R). poss(go(R), road(at, R)). causes_val(go(R), at, R, true).
prim_action(cook). poss(cook, at = kitchen). causes_false(cook, wanted, true).
prim_action(beat). poss(beat, true). duration(beat, 1, 1).
proc(walk, while(neg(at = kitchen), pi(r, go(r)))).
proc(main, while(true, [?(wanted), walk, cook, go(hall)])).
"""
VARIANTS = {
    "plain": "",
    "further on": "road(attic, loft). road(loft, roof).",
    "durative": "road(attic, loft). duration(go(_), 1, 2).",
    "with a chore": "road(attic, loft). duration(go(_), 1, 2). maintenance(star(beat)).",
    "with a heartbeat": """duration(go(_), 1, 2). maintenance(while(true, beat)).
        require(always(impl(occurs(end(beat)), eventually([0, 1], occurs(start(beat)))))).""",
    "with a limit": "exog_limit(2).",
    "with a slack": "min_slack(1).",
}


def advised(result):
    plays = gocos_pl.simulate(result.problem, result.controller, runs=5, max_steps=40)
    return {event.action for play in plays for event in play.run.events}


def blocked(result):
    return [note for note in result.notes if "blocked for good" in note]


@pytest.mark.parametrize("how", [{}, {"lookahead": "never"}, {"engine": "regions"}], ids=str)
@pytest.mark.parametrize("variant", VARIANTS)
def test_it_cooks(variant, how):
    problem = gocos_pl.load(text=HOUSE + VARIANTS[variant])
    result, log = logged(problem, **how)
    assert "dead ends" in log or not how  # the hints may find the way by themselves
    actions = advised(result)
    assert not any("attic" in action for action in actions)
    # Threads get no fairness, so another loop may keep it from cooking, as a note then says.
    assert "cook" in actions or any("can starve" in note for note in result.notes)
    assert not blocked(result)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"


def test_a_dead_end_that_alone_wins_stands_with_a_note():
    result = gocos_pl.synthesize(gocos_pl.load(text=HOUSE, forbid="eventually(occurs(cook))"))
    assert result.verdict == "controllable"
    [note] = blocked(result)
    assert "after go(attic)" in note and "<text>:9:" in note and "go(_) is not possible" in note


def test_it_works_until_the_environment_blocks_it():
    more = """rel_fluent(cut). exog_action(power_cut). causes_true(power_cut, cut, true).
    prim_action(light). poss(light, neg(cut))."""
    result = gocos_pl.synthesize(
        gocos_pl.load(text=HOUSE.replace("walk, cook", "walk, light, cook") + more)
    )
    assert result.controller.start().advise().action == "go(kitchen)"
    assert "light is not possible" in blocked(result)[0]


def test_obstacles_that_take_turns_block_it_too():
    more = "exog_action(never_mind). causes_false(never_mind, wanted, true). initially(at, attic)."
    result = gocos_pl.synthesize(gocos_pl.load(text=more + " " + HOUSE))
    assert blocked(result)[0].startswith("From the start, the program is blocked for good")


@pytest.mark.parametrize(
    "more",
    [
        "exog_limit(1).",
        "maintenance(while(true, wait)).",
        "prim_action(mend). poss(mend, at = cellar). road(cellar, hall). maintenance(star(mend)).",
    ],
)
def test_what_waits_by_design_is_no_dead_end(more):
    result, log = logged(gocos_pl.load(text=HOUSE.replace("road(hall, attic).", "") + more))
    assert result.verdict == "controllable"
    assert "dead ends" not in log and not blocked(result)


def test_no_chore_fills_the_time_until_a_step_that_is_needed():
    [play] = gocos_pl.simulate(gocos_pl.load(DOMAINS / "docking.pl"), environment="latest")
    actions = [event.action for event in play.run.events]
    assert "cancel(dock)" in actions
    assert "start(calibrate)" not in actions[actions.index("start(drive)") :]
