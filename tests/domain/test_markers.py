"""A domain may use any term that the product uses as a marker, and it stays the domain's own."""

import re

import pytest
from support import ROOT

import gocos_pl

SOURCE = "".join(path.read_text("utf-8") for path in sorted(ROOT.glob("prolog/*/*.pl")))
MARKERS = sorted(set(re.findall(r"'\$[a-z_]+'", SOURCE)))
TERMS = [
    f"{name}{arguments}"
    for name in (*MARKERS, "'$$v'", "'$VAR'")
    for arguments in ("", "(a)", "(a,1)", "(a,b,c)")
] + ["unset", "undeclared", "none", "quantity", "unknown", "null", "inf", "nil", "any", "value(a)"]


def actions(text, lookahead="always"):
    problem = gocos_pl.load(text=text)
    result = gocos_pl.synthesize(problem, lookahead=lookahead)
    assert (result.verdict, list(result.warnings)) == ("controllable", [])
    (play,) = gocos_pl.simulate(problem, result.controller, runs=1)
    return [event.action for event in play.run.events]


def test_the_markers_are_found():
    assert {"'$unset'", "'$v'", "'$quantity'"} <= set(MARKERS)


@pytest.mark.parametrize("lookahead", ["never", "always"])
def test_a_marker_can_be_a_value_and_an_argument(lookahead):
    steps = ", ".join(f"take({term}), ?(held({term}) = {term})" for term in TERMS)
    text = f"""term(T) :- member(T, [{", ".join(TERMS)}]).
    fun_fluent(given(T)) :- term(T).  initially(given(T), T).
    fun_fluent(held(T)) :- term(T).  initially(held(_), nothing).
    prim_action(take(T)) :- term(T).  poss(take(T), given(T) = T).
    causes_val(take(T), held(T), V, V = given(T)).
    proc(main, [{steps}])."""
    assert actions(text, lookahead) == [f"take({term})" for term in TERMS]


def test_a_marker_can_name_a_fluent():
    fluents = [term for term in TERMS if term.startswith("'$")]
    text = "".join(f"rel_fluent({f}). causes_true(go, {f}, neg({f})).\n" for f in fluents)
    text += (
        "prim_action(go). poss(go, true). duration(go, 1, 2, true). rel_fluent('$duration'(go))."
    )
    tests = ", ".join(f"?({fluent})" for fluent in fluents)
    text += f" proc(main, [?(neg('$duration'(go))), go, {tests}])."
    assert actions(text) == ["start(go)", "end(go)"]


def test_a_quantifier_does_not_capture_a_marker():
    text = """prim_action(a(X)) :- member(X, [1, '$v'(1)]).  poss(_, true).
    proc(main, pi(x, [1], a('$v'(x))))."""
    assert actions(text) == ["a('$v'(1))"]


@pytest.mark.parametrize(
    "goal",
    [
        "atom_concat('$', unset, V)",
        "atom_codes(V, [36|`unset`])",
        'atom_string(V, "$unset")',
        "sub_atom('x$unset', 1, _, 0, V), atom_length(V, 6)",
        "downcase_atom('$UNSET', V)",
        "format(atom(V), '~w', ['$unset'])",
        "functor(T, '$unset', 1), T =.. [V, _]",
        "V = '$unset', atom_chars(V, ['$', u|_])",
    ],
)
def test_a_marker_that_a_rule_spells_is_the_one_that_is_written(goal):
    text = f"""fun_fluent(v).  initially(v, V) :- {goal}.
    prim_action(a).  poss(a, v = '$unset').  proc(main, a)."""
    assert actions(text) == ["a"]


@pytest.mark.parametrize(
    "term", ["go('$v'(a))", "'$text'(a)", "text(hello)", "terms([a])", "hint(a, [b])", "prolog(a)"]
)
def test_a_message_shows_a_term_as_it_was_written(term):
    with pytest.raises(gocos_pl.DomainError, match=re.escape(f": {term} is not an action")):
        gocos_pl.load(text=f"proc(main, {term}).")
