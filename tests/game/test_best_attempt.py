"""A run that gets stuck shows where the program really fails, and not a dead end of its own."""

import pytest

import gocos_pl

HOUSE = """
road(hall, cellar). road(cellar, vault). road(hall, kitchen). road(kitchen, hall).
fun_fluent(at). initially(at, hall). rel_fluent(cut).
prim_action(go(R)) :- road(_, R). poss(go(R), road(at, R)). causes_val(go(R), at, R, true).
prim_action(cook). poss(cook, and(at = kitchen, neg(cut))). prim_action(wash). poss(wash, true).
proc(walk(R), while(neg(at = R), pi(r, go(r)))).
proc(reach(R), if(at = R, [], [pi(r, go(r)), reach(R)])).
rel_fluent(fed). causes_true(cook, fed, true).
proc(dinner, [cook, wash, wash, wash, wash, wash]).
"""
CAUSES = {
    "exogenous": """exog_action(power_cut). poss(power_cut, neg(cut)).
        causes_true(power_cut, cut, true). """,
    "from the start": "initially(cut, true).",
}


@pytest.mark.parametrize("cause", CAUSES)
@pytest.mark.parametrize(
    "program",
    [
        "[while(neg(at = kitchen), pi(r, go(r))), cook]",
        "[walk(kitchen), dinner, walk(hall)]",
        "[reach(kitchen), cook]",
        "while(neg(fed), [walk(kitchen), cook])",
        "[ndet([go(cellar), go(vault), go(kitchen)], go(kitchen)), cook]",
        "conc([walk(kitchen), cook], wash)",
    ],
)
def test_the_action_that_cannot_happen_is_blamed(program, cause):
    problem = gocos_pl.load(text=HOUSE + CAUSES[cause], program=program)
    for result in (gocos_pl.synthesize(problem, lookahead=how) for how in ("auto", "always")):
        run = result.losing_run
        assert run.events[-1].fluents["at"] == "kitchen"
        assert "cook is not possible" in run.summary


@pytest.mark.parametrize("more", ["", "duration(go(_), 1, 2)."])
def test_explain_too_and_where_the_text_does_not_tell(more):
    text = HOUSE.replace("road(kitchen, hall).", "") + CAUSES["exogenous"] + more
    found = gocos_pl.explain(gocos_pl.load(text=text, program="[star(pi(r, go(r))), cook]"))
    assert "its precondition neg(cut) fails" in found.run.summary


ROVER = """
road(base, shed). road(base, ridge). road(shed, ridge). road(ridge, lab). road(base, lab).
link(A, B) :- road(A, B) ; road(B, A).
fun_fluent(at). initially(at, base). rel_fluent(blunt). rel_fluent(sample).
prim_action(go(P)) :- member(P, [base, shed, ridge, lab]).
prim_action(drill). prim_action(swap_bit).
poss(go(P), link(at, P)). causes_val(go(P), at, P, true).
poss(drill, and(at = ridge, neg(blunt))). causes_true(drill, sample, true).
poss(swap_bit, and(at = shed, blunt)). causes_false(swap_bit, blunt, true).
exog_failure(drill, true). causes_true(failed(drill), blunt, true).
duration(go(_), 4, 6). duration(drill, 3, 5). duration(swap_bit, 1, 2).
proc(main, while(neg(and(sample, at = lab)), pi(a, a))).
require(eventually([0, 45], and(sample, at = lab))).
"""


def test_an_open_program_heads_for_its_goal_although_it_is_lost():
    result = gocos_pl.synthesize(gocos_pl.load(text=ROVER))
    assert result.rests_on == "search"
    begun = [event.action for event in result.losing_run.events if event.owner == "controller"]
    lap = ["start(go(ridge))", "start(drill)", "start(go(shed))", "start(swap_bit)"]
    assert begun[:8] == lap * 2
