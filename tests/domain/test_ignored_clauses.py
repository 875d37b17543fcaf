"""A clause that defines something is honoured, or refused by name."""

import pytest
from frontend import errors, load, runs, verdict, warnings

import gocos_pl

ACTIONS = "primitive_action(fill). primitive_action(drink). poss(fill, _).\n"
IN_HOLDS = ACTIONS + "holds(full, do(A, S)) :- A = fill ; holds(full, S).\n"
BY_NAME = ACTIONS + "full(do(A, S)) :- A = fill ; full(S). rel_fluent(full).\n"
NATIVE = """prim_action(fill). prim_action(drink). poss(fill, true).
    rel_fluent(full). causes_true(fill, full, true).\n"""
MAIN = "\nproc(main, [?(neg(ready)), fill, ?(ready)])."


@pytest.mark.parametrize("declaration", ["", "rel_fluent(ready).", "prim_fluent(ready)."])
@pytest.mark.parametrize(
    "text",
    [
        IN_HOLDS + "holds(ready, S) :- holds(full, S).",
        IN_HOLDS + "holds(ready, S) :- holds(wet(_), S). holds(wet(cup), S) :- holds(full, S).",
        IN_HOLDS + "holds(ready, S) :- holds(full & -(1 = 2), S).",
        IN_HOLDS + "holds(ready, S) :- holds(wet, S). proc(wet, full).",
        IN_HOLDS + "holds(ready, S) :- maplist([F]>>holds(F, S), [full]).",
        BY_NAME + "holds(ready, S) :- full(S).",
        BY_NAME + "holds(ready, S) :- holds(full, S).",
        NATIVE + "holds(ready, S) :- holds(full, S).",
    ],
)
def test_a_fluent_that_holds_derives(text, declaration):
    problem = load(f"{text} {declaration}{MAIN}", require="eventually(ready)")
    assert runs(problem) == {"fill"}
    assert "no action changes" not in str(problem.warnings)


@pytest.mark.parametrize(
    "text",
    [
        BY_NAME + "ready(S) :- full(S).",
        IN_HOLDS + "holds(dry, do(drink, _)). ready(S) :- holds(F, S), F == full.",
        BY_NAME + "ready(S) :- wet(S, cup). wet(S, _) :- full(S).",
        NATIVE + "ready(S) :- S = do(fill, _).",
        ACTIONS + "ready(S) :- maplist(wet, [S]). wet(do(fill, _)).",
        IN_HOLDS + "holds(F, S) :- means(F, G), holds(G, S). means(ready, full).",
        ACTIONS + "holds(F, do(A, _)) :- adds(A, F). adds(fill, ready).",
        ACTIONS + "holds(F, do(A, _)) :- adds(A, F). adds(fill, wet(cup)). needs(wet(_)). "
        "holds(ready, S) :- needs(F), holds(F, S).",
    ],
)
def test_a_declared_fluent_that_other_rules_derive(text):
    assert runs(load(text + " rel_fluent(ready)." + MAIN)) == {"fill"}


def test_a_default_does_not_hide_an_axiom():
    assert runs(load(BY_NAME + "initially(_, false). full(s0). proc(main, ?(full)).")) == {""}


def test_a_derived_fluent_may_have_the_name_of_an_action():
    text = IN_HOLDS + "holds(fill, S) :- holds(full, S). proc(main, [fill, ?(fill)])."
    assert runs(load(text)) == {"fill"}


def test_a_derived_fluent_sees_what_is_running():
    text = IN_HOLDS + "holds(busy, S) :- holds(running(fill), S). duration(fill, 1, 2)."
    assert verdict(text + " proc(main, fill).", require="eventually(busy)") == "controllable"


def test_an_axiom_waits_for_the_end_of_an_action_that_can_be_cancelled():
    text = IN_HOLDS + "duration(fill, 1, 2). cancellable(fill, true). proc(main, [fill, ?(full)])."
    assert runs(load(text)) == {"start(fill) end(fill)"}


AT = """primitive_action(go(_)). poss(go(_), S) :- at(_, S). proc(main, [go(shop), go(home)]).
    at(X, do(go(X), _)). rel_fluent(at(home)).\n"""


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (AT + "at(home, s0).", "make at(shop) true, which is not a declared instance"),
        (AT + "at(work, s0).", "make at(work) true, which is not a declared instance"),
        (
            NATIVE + "proc(main, []). holds(full, _).",
            "full follows from the clauses for holds(full, _)",
        ),
        (IN_HOLDS + "holds(ready, _). initially(ready, false).", "so initially/2 cannot give"),
        (BY_NAME + "causes_false(drink, full, true).", "so causes_false/3 cannot give"),
        (NATIVE + "proc(ready, full). ready.", "make it a clause of proc/2 too"),
        (BY_NAME + "exogenous_action(leak). poss(leak, _).", "write exog_action(leak)"),
        (
            BY_NAME + "rel_fluent(wet). wet(S) :- full(S). proc(main, ?(member(wet, [true]))).",
            "wet is derived, so it can stand as a condition, but not for a value",
        ),
        (IN_HOLDS + "holds(neg(full), s0).", "neg/1 is a connective"),
        (BY_NAME + "poss(drink, S) :- same(S, s0). same(X, X).", "same/2 looks at earlier"),
        (BY_NAME + "poss(drink, S) :- member(S, [s0]).", "poss/2 looks at earlier"),
        (BY_NAME + "poss(drink, S) :- first(T), S == T. first(s0).", "looks at earlier"),
        (BY_NAME + "poss(drink, S) :- T = S, T = do(fill, _).", "looks at earlier"),
        (BY_NAME + "poss(drink, S) :- was(S, T), full(T). was(do(_, S), S).", "was/2 looks at"),
        (
            ACTIONS + "poss(drink, S) :- G =.. [wet, S], G. wet(do(fill, _)). "
            "proc(main, [fill, drink]).",
            "wet/1 has axioms about situations, and is called in a way that hides it",
        ),
        (
            BY_NAME + "rel_fluent(F) :- member(F, [ready]). ready(S) :- full(S).",
            "add restoreSitArg(ready, S, ready(S))",
        ),
        (
            ACTIONS + "rel_fluent(at(_)). true_in(at(sink), do(fill, _)).",
            "add restoreSitArg(at(A), S, true_in(at(A), S))",
        ),
        (NATIVE + "full.", "full/0 is a fluent, so conditions would never read this clause"),
        (NATIVE + "rel_fluent(ready). ready :- true, true.", "define it with proc(ready, "),
        (NATIVE + "has_val(full, true, _).", "has_val/3 belongs to an interpreter"),
        (NATIVE + "sets_val(drink, full, false, _).", "use causes_val/4"),
        (NATIVE + "trans(drink, H, [], H).", "trans/4 belongs to an interpreter"),
        (NATIVE + "term_expansion(need(F), require(F)). need(false).", "changed need(false)"),
        (NATIVE + "goal_expansion(p, fail). p. q :- p.", "goal_expansion/2 is not supported"),
    ],
)
def test_what_would_be_misread_is_refused(text, message):
    found = errors(text if "proc(main" in text else text + "\nproc(main, fill).")
    assert any(message in error.message and error.line for error in found), found


@pytest.mark.parametrize(
    "text",
    [
        "holds(robot, cup). holds(robot, X) :- X = plate. station(s0).",
        "rel_fluent(on(_)). on(a). initially(on(X), true) :- on(X).",
        "trans(idle, go, busy, 1). do(this, that, other). term_expansion(absent, []).",
        "a/b. a//b. a as b.",
    ],
)
def test_the_same_names_as_data(text):
    assert runs(load(NATIVE + text + " proc(main, [fill, ?(full)]).")) == {"fill"}


def test_a_slip_inside_holds_earns_a_warning():
    text = IN_HOLDS + "poss(drink, S) :- holds(ful, S). proc(main, [fill, drink])."
    assert "no axiom speaks of ful, so it never holds; did you mean full?" in warnings(text)


def test_an_included_file_is_not_skipped_for_a_few_names(tmp_path):
    (tmp_path / "door.pl").write_text("trans(shut, open).\nfinal(shut).\nrequire(false).\n")
    (tmp_path / "main.pl").write_text(":- [door].\nproc(main, []).")
    assert len(gocos_pl.load(tmp_path / "main.pl").requirements) == 1


def test_a_trusted_flag_for_reading_holds_for_what_follows():
    text = ':- set_prolog_flag(double_quotes, atom). proc(main, ?(atom("a"))).'
    assert runs(load(text, trusted=True)) == {""}
    assert runs(load('proc(main, ?(string("a"))).')) == {""}


def test_a_trusted_flag_does_not_reach_other_domains():
    half = "proc(main, ?(p)). p :- X is 1 / 2, rational(X)."
    problem = load(":- set_prolog_flag(prefer_rationals, true). " + half, trusted=True)
    assert (runs(load(half)), runs(problem)) == (set(), {""})


def test_chance_in_an_exogenous_action_that_cannot_happen():
    text = NATIVE + "exog_action(leak). causes_false(leak, full, random(2) > 0). proc(main, fill)."
    assert "refused" in errors(text)[0].message
    assert verdict(text + " exog_limit(0).") == "controllable"
