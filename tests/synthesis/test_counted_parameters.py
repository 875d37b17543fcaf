"""`tighten` on `exog_limit` and on a resource, against `synth` with each value written out."""

import re

import pytest
from support import cli, cli_json

import gocos_pl

RETRY = """
rel_fluent(holding). prim_action(grasp). poss(grasp, true). duration(grasp, 2, 3).
causes_true(grasp, holding, true). exog_failure(grasp, true). exog_limit(t).
proc(main, while(neg(holding), grasp)).
"""
JOBS = """
job(J) :- member(J, [a, b, c]). needs(a, 2). needs(b, 1). needs(c, 2).
prim_action(J) :- job(J). prim_action(fin). poss(fin, true).
duration(J, 2, 3) :- job(J).
proc(main, [conc(a, conc(b, c)), fin]).
"""
FREE = """fun_fluent(crew). initially(crew, t).
causes_val(start(J), crew, N, N is crew - K) :- needs(J, K).
causes_val(end(J), crew, N, N is crew + K) :- needs(J, K).
"""
CREW = JOBS + FREE + "poss(J, crew >= K) :- needs(J, K)."
USED = (
    JOBS
    + """fun_fluent(used).
causes_val(start(J), used, N, N is used + K) :- needs(J, K).
causes_val(end(J), used, N, N is used - K) :- needs(J, K).
"""
)
SMALL = """fun_fluent(n). initially(n, t). prim_action(a). prim_action(b). clock(x).
"""
PICKED = """prim_action(use(0)). poss(use(_), true). poss(b, n > 1).
proc(main, [pi(k, use(k)), b]).
"""
FAILS = """prim_action(a). prim_action(b). poss(a, true). duration(a, 1, 1). exog_limit(t).
exog_failure(a, true). proc(main, conc(a, ndet([], b))).
require(or(eventually(occurs(b)), eventually(occurs(failed(a))))).
"""
VALUES = range(6)


def due(time, goal="occurs(fin)"):
    return f" require(eventually([0, {time}], {goal}))."


def written_out(text, value):
    return gocos_pl.load(text=re.sub(r"\bt\b", str(value), text))


def wins(text, value, **options):
    return gocos_pl.synthesize(written_out(text, value), **options).verdict == "controllable"


@pytest.mark.parametrize(
    ("text", "best", "value"),
    [
        (RETRY + due(10, "holding"), "greatest", 2),
        (RETRY + due(3, "holding"), "greatest", 0),
        (RETRY + due(2, "holding"), "greatest", None),
        (RETRY + due(10, "holding") + " objective(forever).", "greatest", 2),
        (SMALL + PICKED + "causes_val(use(K), n, V, V is n - K - 1).", "least", 3),
        (SMALL + PICKED + "causes_val(use(K), n, V, V is n - L) :- L is K + 2.", "least", 4),
        (CREW + due(3), "least", 5),
        (CREW + due(6), "least", 3),
        (CREW, "least", 2),
        (CREW + due(2), "least", None),
        (CREW + due(6) + " objective(forever).", "least", 3),
        (
            JOBS
            + FREE
            + "poss(J, neg(short(K))) :- needs(J, K). proc(short(K), K > crew)."
            + due(6),
            "least",
            3,
        ),
        (JOBS + FREE + "poss(_, true). require(always(crew >= 0))." + due(6), "least", 3),
        (JOBS + FREE + "poss(_, true). forbid(eventually(crew < 1))." + due(6), "least", 4),
        (
            USED + "initially(used, t). poss(J, used + K =< 6) :- needs(J, K)." + due(6),
            "greatest",
            3,
        ),
        (
            USED + "fun_fluent(room). initially(room, t). initially(used, 0). "
            "poss(J, used + K =< 2 * room) :- needs(J, K)." + due(3),
            "least",
            3,
        ),
    ],
)
def test_the_answer_splits_the_whole_numbers_as_synth_does(text, best, value):
    found = gocos_pl.tighten(text=text)
    assert (found.best, found.value, found.attained) == (best, value, value is not None)
    assert found.verdict == ("uncontrollable" if value is None else "controllable")
    for one in VALUES:
        beyond = value is not None and (one >= value if best == "least" else one <= value)
        assert wins(text, one) == beyond, one
    if value is not None:
        assert gocos_pl.verify(written_out(text, value), found.controller).verdict == "verified"


def test_a_task_without_a_deadline_stands_any_number_of_failures():
    found = gocos_pl.tighten(text=RETRY)
    assert (found.verdict, found.value) == ("controllable", None)


@pytest.mark.parametrize(
    ("text", "words", "values"),
    [
        (SMALL + "poss(a, n = 2). proc(main, a).", r"in poss\(a, n=2\)", (1, 2, 3)),
        (SMALL + "poss(a, and(n > 1, n < 3)). proc(main, a).", "another harder", (1, 2, 3)),
        (
            SMALL + "poss(a, n > 1). proc(main, a). require(always(n < 3)).",
            "another harder",
            (1, 2, 3),
        ),
        (
            SMALL
            + "poss(a, n > 1). proc(main, a). duration(a, 0, D, D is n)."
            + due(2, "occurs(end(a))"),
            "may depend on a fluent",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, true). poss(b, n > 1). causes_val(a, n, V, V is n * (4 - n) - 2). "
            "proc(main, [a, b]).",
            "in causes_val",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, n > 1). poss(b, true). env_action(b). "
            "proc(main, ndet([?(n > 2), a, b], a)). forbid(eventually(occurs(b))).",
            r"in \?",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, n > 1). exog_action(hit). poss(hit, n > 2). proc(main, a). "
            "forbid(eventually(occurs(hit))).",
            r"in poss\(hit",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, n > 2). poss(b, n > 1). proc(main, pconc(star(a), b)).",
            "pconc",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, n > 1). poss(b, n > 2). proc(main, ndet(a, b)). objective(safe). "
            "forbid(eventually(occurs(a))).",
            "stuck",
            (1, 2, 3),
        ),
        (
            SMALL + "poss(a, n > 1). poss(b, n > 2). proc(main, ndet(a, b)). objective(forever). "
            "exog_action(hit). forbid(eventually(occurs(a))).",
            "may rest",
            (1, 2, 3),
        ),
        (
            "fun_fluent(hits). initially(hits, 0). exog_action(hit). exog_limit(t). "
            "causes_val(hit, hits, N, N is hits + 1). prim_action(a). poss(a, true). "
            "proc(main, a). objective(safe). require(eventually(and(occurs(a), hits = 1))). "
            "clock(x). resets(hit, x, true). guard(hit, x > 1).",
            "stuck",
            (0, 1, None),
        ),
        *(
            (SMALL + PICKED + effect, "in causes_val", (2, 3, 4))
            for effect in (
                "causes_val(use(V), n, V, V is n - 3).",
                "causes_val(use(K), n, V, V is n - 3) :- V = K.",
                "causes_val(end(use(_), V), n, V, V is n - 3). "
                "fun_fluent(m). senses(use(_), m). sensed_value(m, 0, true).",
            )
        ),
        *(
            (FAILS + asking, "can still fail", (0, 1, None))
            for asking in (
                "poss(b, poss(failed(a))).",
                "poss(b, C) :- C =.. [poss, failed(a)].",
                "step(failed(a)). poss(b, C) :- C = some(b, step, poss(b)).",
            )
        ),
    ],
)
def test_each_refusal_has_a_problem_that_goes_against_the_rule(text, words, values):
    """Its verdict flips twice, or more exogenous steps help."""
    first, second, third = values
    if third is None:
        assert (wins(text, first), wins(text, second)) == (False, True)
    else:
        assert wins(text, first) == wins(text, third) != wins(text, second)
    with pytest.raises(gocos_pl.DomainError, match=words) as refusal:
        gocos_pl.tighten(text=text)
    assert refusal.value.errors[0].line


def test_an_atom_t_is_still_a_value_where_the_parameter_bounds_an_interval():
    text = "fun_fluent(lit). initially(lit, t). prim_action(a). poss(a, lit = t). "
    found = gocos_pl.tighten(
        text=text + "duration(a, 1, 2). proc(main, a).",
        require="eventually([0, t], occurs(end(a)))",
    )
    assert found.value == 2


def test_the_commands(tmp_path):
    path = tmp_path / "task.pl"
    for text, value in ((CREW + due(6), "3"), (RETRY + due(10, "holding"), "2")):
        path.write_text(text)
        assert cli_json("check", path) == (0, {"errors": [], "warnings": []})
        status, answer = cli_json("tighten", path)
        assert (status, answer["value"], answer["attained"]) == (0, value, True)
        assert cli("synth", path).exit_code == 2
