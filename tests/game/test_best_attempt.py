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
