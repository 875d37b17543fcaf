"""No empty victory goes unremarked, a loss names its trap, and sound problems get no remark."""

import known
import pytest

import gocos_pl

KNOWN = {name.split("/")[1]: text for name, (text, _) in known.named("reactive").items()}
CALLS = """rel_fluent(wants). exog_action(call). prim_action(serve). poss(serve, wants).
causes_true(call, wants, true). causes_false(serve, wants, true). duration(serve, 10, 10).
require(always(impl(occurs(call), eventually([0, 20], neg(wants))))).
"""
ACTIONS = "prim_action(a). prim_action(b). prim_action(c). poss(_, true). "


def solved(text, objective=None, **options):
    return gocos_pl.synthesize(gocos_pl.load(text=text), objective, **options)


def said(text, objective=None, **options):
    return " ".join(solved(text, objective, **options).remarks)


def test_a_program_that_ends_before_anything_happens():
    remark = said(CALLS + "proc(main, while(wants, serve)).")
    for words in ("has an exogenous step (call)", "the trigger occurs(call)", "objective forever"):
        assert words in remark
    assert not said(CALLS + "proc(main, while(wants, serve)).", "forever")


def test_an_exogenous_action_that_is_never_possible():
    text = "prim_action(a). poss(a, true). exog_action(bump). poss(bump, 1 = 2). proc(main, a)."
    assert "has an exogenous step (bump)" in said(text)
    assert not said(text.replace("1 = 2", "true"))


def test_a_trigger_that_the_controller_avoids():
    rule = "require(always(impl(occurs(b), eventually([0, 1], occurs(c)))))."
    remark = said(f"{ACTIONS} proc(main, ndet(a, b)). {rule}")
    assert "the trigger occurs(b)" in remark
    assert "forever" not in remark
    assert not said(f"{ACTIONS} proc(main, [b, c]). {rule}")


@pytest.mark.parametrize(
    ("program", "words"),
    [
        ("proc(main, while(true, serve)).", "as while(true, serve) never does"),
        ("proc(main, []). maintenance(go). proc(go, [serve, go]).", "as go never does"),
        ("proc(main, while(neg(off), serve)). rel_fluent(off).", "cannot end, so"),
        (
            "proc(main, while(true, serve)). exog_action(flip(K)) :- between(1, 30, K)."
            " rel_fluent(up(K)) :- between(1, 30, K). causes_true(flip(K), up(K), true).",
            "as while(true, serve) never does",
        ),
    ],
)
def test_check_warns_of_a_program_that_cannot_end(program, words):
    [warning] = gocos_pl.check(text=f"objective(safe). {CALLS} {program}")[1]
    for expected in (words, "no requirement is ever judged", "objective forever"):
        assert expected in warning.message


def test_an_endless_loop_under_finish_is_cited_as_written():
    result = solved(f"{ACTIONS} rel_fluent(f). proc(main, while(true, if(f, a, []))).")
    assert "while(true, if(f, a, [])) never does" in result.warnings[0]
    assert "neg(true)" not in result.reason
    assert not solved(f"{ACTIONS} proc(main, ndet(while(true, a), b)).").warnings


def test_a_controller_that_shuns_the_end():
    text = f"{ACTIONS} proc(main, [star(a), b]). forbid(eventually(occurs(b)))."
    assert "no requirement is ever judged" in said(text, "safe")


HEATER = """rel_fluent(heater). prim_action(work). prim_action(on). poss(_, true).
causes_true(on, heater, true). duration(work, 300, 310). """


@pytest.mark.parametrize(
    ("rest", "words"),
    [
        ("proc(main, work). require(always([100, 200], heater)).", "no position in [100, 200],"),
        (
            "proc(main, work). forbid(eventually([9, 20], neg(heater))).",
            "eventually([9, 9], heater)",
        ),
        (
            "proc(main, [work, on]). require(always(impl(occurs(start(work)), "
            "always([0, 50], heater)))).",
            "always_incl",
        ),
        ("proc(main, [on, work]). require(always([100, 200], heater)).", None),
        ("proc(main, [on, work]). require(always([100, 200], neg(occurs(on)))).", None),
    ],
)
def test_a_window_without_a_position(rest, words):
    remark = said(HEATER + rest)
    assert words in remark if words else not remark


@pytest.mark.parametrize(
    ("program", "starved"),
    [
        ("proc(main, conc([b, c], while(true, a))).", "[b, c]"),
        ("proc(main, pconc(while(true, set(f)), task)). proc(task, b). rel_fluent(f).", "task"),
        ("proc(main, while(true, ndet(a, b))).", None),
        ("proc(main, while(true, a)). maintenance(star(b)).", None),
        ("proc(main, conc(c, while(true, a))). require(eventually([0, 9], occurs(c))).", None),
    ],
)
def test_a_starving_thread(program, starved):
    remark = said(
        f"{ACTIONS} duration(a, 1, 2). forbid(eventually(occurs(b))). {program}", "forever"
    )
    assert f"starve the thread {starved}:" in remark if starved else "starve" not in remark


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (f"{ACTIONS} env_action(a). proc(main, while(true, a)).", "any rate is an exog_action"),
        (KNOWN["zeno"], "cannot win by stopping time"),
        (KNOWN["silence_is_judged"], "never owed"),
        ("exog_action(tick). clock(x). deadline(true, x =< 5). proc(main, []).", "never owed"),
        (
            f"{ACTIONS} exog_action(noise). proc(main, while(true, a)). "
            "forbid(eventually(occurs(a))).",
            "belong in maintenance",
        ),
    ],
)
def test_the_traps_of_forever(text, words):
    assert words in said(text, "forever")


@pytest.mark.parametrize(
    ("rate", "floods"),
    [
        ("", True),
        ("clock(x). guard(noise, x >= 1). resets(noise, x, true).", True),
        ("exog_limit(9).", False),
    ],
)
def test_exogenous_steps_within_the_slack(rate, floods):
    text = f"{ACTIONS} exog_action(noise). proc(main, a). require(eventually([0, 5], occurs(a)))."
    result = solved(f"{text} {rate}", slack=1)
    assert result.verdict == "uncontrollable"
    assert any("least gap" in one and "exog_limit" in one for one in result.remarks) == floods


SENDS = """img(I) :- between(1, 5, I). rel_fluent(sent(I)) :- img(I).
prim_action(send(I)) :- img(I).
causes_true(send(I), sent(I), true). duration(send(_), 100, 120). clock(now).
proc(main, while(some(i, img, neg(sent(i))), pi(i, img, send(i))))."""


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            f"{SENDS} poss(send(I), neg(sent(I))). guard(start(send(_)), now =< 400).",
            "start(send(5)) cannot happen, as its guard now =< 400 has expired",
        ),
        (f"{SENDS} poss(send(I), and(neg(sent(I)), I < 5)).", "send(5) is not possible"),
        (
            f"{ACTIONS} clock(x). guard(a, x > 4). deadline(true, x =< 4). proc(main, a).",
            "a cannot happen, as its guard x > 4 holds only after the deadline x =< 4",
        ),
        (
            f"{ACTIONS} clock(x). guard(b, or(x =< 1, x = 2)). duration(a, 3, 3). "
            "proc(main, [a, b]).",
            "has expired: the clock reads 3",
        ),
        (
            f"{ACTIONS} clock(x). guard(a, x =< 1). min_slack(2). proc(main, a).",
            "a fits only in [0, 1], with no slack of 2",
        ),
    ],
)
def test_a_stuck_run_names_its_step_first(text, words):
    first, *others = solved(text).losing_run.summary.split("; ")
    assert words in first
    assert len(others) == 1


def test_an_endless_loop_of_one_action():
    result = solved(ACTIONS + "duration(a, 1, 2). proc(main, while(true, a)).", "forever")
    assert (result.verdict, result.remarks) == ("controllable", [])


DOORS = """rel_fluent(free). rel_fluent(sunny). unknown(sunny, [true, false]).
unknown(free, [true, false]). prim_action(look). poss(look, true). clock(x).
prim_action(go(S)) :- member(S, [left, right]). poss(go(left), free). poss(go(right), neg(free)).
proc(enter, ndet(go(left), go(right))).
"""


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ("proc(main, enter).", "free"),
        ("proc(main, [look, look, enter]).", "free"),
        ("assume(free = sunny). proc(main, enter).", "sunny, free"),
        (
            """proc(main, look). require(eventually([2, 9], occurs(look))) .
            require(impl(free, eventually([5, 9], occurs(look)))).""",
            "free",
        ),
        ("proc(main, look).", None),
        ("senses(look, free). proc(main, [look, enter]).", None),
        ("senses(look, free). sensed_value(free, V, V = free). proc(main, [look, enter]).", None),
        ("env_action(go(_)). proc(main, [look, enter]).", None),
    ],
)
def test_a_controller_that_must_be_told_its_world(more, named):
    remark = said(DOORS + more)
    if named:
        assert f"must be told its world, as it acts on {named} before" in remark
        assert "senses(" in remark
    else:
        assert not remark
