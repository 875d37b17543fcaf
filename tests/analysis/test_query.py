"""Queries, each decided by hand."""

import generator
import pytest
from sampling import seeds
from support import DOMAINS, cli, cli_json

import gocos_pl

DOMAIN = """
rel_fluent(lit). rel_fluent(done). rel_fluent(wet). fun_fluent(room). unknown(room, [1, 2]).
prim_action(A) :- member(A, [light, work, rush, never]).
poss(light, true). poss(work, lit). poss(rush, true). poss(never, and(lit, neg(lit))).
causes_true(light, lit, true). causes_true(work, done, true). causes_val(never, room, 3, true).
exog_action(spill). causes_true(spill, wet, true).
duration(work, 2, 3). clock(x). resets(light, x, true). guard(rush, x < 2).
proc(main, [light, work]).
"""


@pytest.fixture(scope="module")
def problem():
    return gocos_pl.load(text=DOMAIN)


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        ("neg(lit)", True),
        ("room = 1", False),
        ("or(room = 1, room = 2)", True),
        ("after(main, done)", True),
        ("after(ndet(main, light), done)", False),
        ("after(work, false)", True),  # there is no execution
        ("neg(after(ndet(main, light), neg(done)))", True),
        ("after(main, neg(wet))", True),  # exogenous actions play no part
        ("after([main, rush], false)", True),  # the guard has expired by then
        ("after([light, rush], false)", False),
        ("after(main, after(rush, false))", True),  # and clocks run on into the next modality
        ("after(star(light), after(main, done))", True),
        ("along(main, always(impl(done, lit)))", True),
        ("along(main, eventually([0, 3], done))", False),  # nothing hurries the start
        ("along(main, always(impl(occurs(start(work)), eventually([2, 3], done))))", True),
        ("along(main, always(impl(occurs(start(work)), eventually([2, open(3)], done))))", False),
        ("box(room < 3)", False),  # impossible actions count
        ("box(room < 4)", True),
        ("after(light, box(lit))", True),
        ("all(r, [1, 2], impl(room = r, after(main, room = r)))", True),
    ],
)
def test_truth(problem, formula, holds):
    answer = gocos_pl.query(problem, formula)
    assert answer.holds is holds
    assert (answer.witness is None) == holds


def test_the_witness_is_a_legal_run_that_breaks_the_rule():
    formula = "always(impl(occurs(start(work)), eventually([2, open(3)], done)))"
    problem = gocos_pl.load(text=DOMAIN, require=formula)
    witness = gocos_pl.query(problem, f"along(main, {formula})").witness
    judged = gocos_pl.monitor(problem, witness.events, witness.world)
    assert (judged.legal, judged.finished, judged.satisfied) == (True, True, False)


def test_along_is_the_safe_game_in_which_the_environment_owns_everything():
    answers = []
    for seed in seeds(range(60), 36):
        maker = generator.Generator(seed)
        maker.exogenous, maker.events = [], [e for e in maker.events if e not in "xy"]
        lines = [*maker.theory(), *maker.effects(), "env_action(A) :- prim_action(A)."]
        lines.append(f"proc(main, {maker.program(2)}).")
        formula = maker.formula(2)
        problem = gocos_pl.load(text="\n".join(lines), require=formula)
        answer = gocos_pl.query(problem, f"along(main, {formula})", node_limit=200)
        result = gocos_pl.synthesize(problem, "safe", "zones", node_limit=500, clock_limit=3)
        if answer.holds is not None and result.verdict != "unknown":
            assert answer.holds == (result.verdict == "controllable"), seed
            answers.append(answer.holds)
    assert min(answers.count(True), answers.count(False)) >= 10


def test_a_domain_needs_no_main_program(tmp_path):
    (tmp_path / "theory.pl").write_text(DOMAIN.replace("main", "job"))
    assert cli("query", tmp_path / "theory.pl", "--formula", "after(job, done)").exit_code == 0


def test_the_command():
    camera = DOMAINS / "camera_robot.pl"
    assert cli_json("query", camera, "--formula", "after(main, holding)")[0] == 0
    status, answer = cli_json("query", camera, "--formula", "after(main, camera_on)")
    assert (status, answer["holds"], len(answer["witness"]["trace"])) == (1, False, 4)
    typo = cli("query", camera, "--formula", "after(main, holdin)")
    assert typo.exit_code == 2
    assert "did you mean holding" in typo.stderr
