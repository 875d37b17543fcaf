"""A goal that is out of reach, or too far, is seen at the root, however it is written."""

import pytest
from scheduling import decided
from support import family

import gocos_pl

MAP = """
fun_fluent(at).  initially(at, a).
road(a, b).  road(b, a).  road(b, c).  road(c, b).  road(c, d).  road(d, c).
road(a, e).  road(e, c).
prim_action(go(P)) :- member(P, [a, b, c, d, e]).
duration(go(_), 1, 2).  causes_val(go(P), at, P, true).
prim_action(dock).
proc(step, pi(p, go(p))).
proc(to(P), if(at = P, [], [step, to(P)])).
proc(within(N), ndet(?(at = d), [step, within(M)])) :- N > 0, M is N - 1.
"""
ROADS = "poss(go(P), road(at, P))."
FREE = "poss(dock, true)."
DOCKED = "require(eventually([0, DUE], occurs(dock)))."
OVER = "forbid(eventually([open(DUE), inf], true))."
WAYS = {
    "while": ("[while(neg(at = d), step), dock]", ROADS, FREE, DOCKED),
    "star and test": ("[star(step), ?(at = d), dock]", ROADS, FREE, DOCKED),
    "no last action": ("search(while(neg(at = d), step))", ROADS, FREE, OVER),
    "any action": ("while(neg(at = d), pi(x, x))", ROADS, FREE, OVER),
    "recursion": ("[to(d), dock]", ROADS, FREE, DOCKED),
    "bounded recursion": ("[within(5), dock]", ROADS, FREE, DOCKED),
    "quantifier": ("while(some(p, [a, b, c, e], at = p), step)", ROADS, FREE, OVER),
    "precondition": ("[star(step), dock]", ROADS, "poss(dock, at = d).", DOCKED),
    "requirement": ("star(step)", ROADS, FREE, "require(eventually([0, DUE], at = d))."),
    "event": ("star(ndet(step, dock))", ROADS, "poss(dock, at = d).", DOCKED),
    "invariant": (
        "[star(step), dock]",
        f"{ROADS} {FREE} {DOCKED} require(always(impl(occurs(dock), at = d))).",
    ),
    "roads in the program": (
        "while(neg(at = d), pi(p, [?(road(at, p)), go(p)]))",
        f"poss(_, true). {OVER}",
    ),
    "a choice of loops": (
        "ndet([to(d), dock], [star(step), ?(at = d), go(c)])",
        f"{ROADS} {FREE} {OVER}",
    ),
}


def problem(way, due):
    program, *rest = WAYS[way]
    return f"{MAP} proc(main, {program}). {' '.join(rest)}".replace("DUE", str(due))


def refuted_at_once(text):
    verdict, prunings = decided(text, "always", nodes=2)
    return verdict == "uncontrollable" and prunings["goal"] == 1


@pytest.mark.parametrize("way", WAYS)
def test_a_goal_that_is_too_far(way):
    assert refuted_at_once(problem(way, "open(6)" if "[0, DUE]" in "".join(WAYS[way]) else 5))
    assert decided(problem(way, 6), "always")[0] == "controllable"


@pytest.mark.parametrize("way", WAYS)
def test_a_goal_that_no_road_leads_to(way):
    text = (
        problem(way, 99)
        .replace("road(c, d).", "road(f, d).")
        .replace("[a, b, c, d, e]", "[a, b, c, d, e, f]")
    )
    assert decided(text, "always", nodes=2)[0] == "uncontrollable"


def cause(text):
    return "\n".join(gocos_pl.synthesize(gocos_pl.load(text=text), lookahead="always").cause)


def test_the_cause_names_what_is_lacking():
    text = problem("while", 99).replace(ROADS, "poss(go(P), and(road(at, P), or(P \\= c, key))).")
    assert cause(f"{text} rel_fluent(key).").endswith("brings at = d about, for want of key")


def test_the_cause_names_the_steps_that_a_requirement_rules_out():
    found = cause(problem("while", 99) + " require(always(neg(at = c))).")
    assert found.endswith("brings at = d about, as a requirement rules end(go(c)) out")


@pytest.mark.parametrize("way", ["while", "star and test"])
def test_the_cause_names_a_test_that_holds_in_no_state(way):
    text = problem(way, 99).replace("at = d", "at = z").replace("[a, b, c, d, e]", "[a, b, c, d]")
    found = cause(f"{text} causes_val(dock, at, z, false).")
    assert found == "the program cannot end without at=z, which no action can bring about"


def test_the_way_back_counts():
    text = f"{MAP} {ROADS} {FREE} {DOCKED} proc(main, [to(d), to(a), dock])."
    assert refuted_at_once(text.replace("DUE", "11"))
    assert decided(text.replace("DUE", "12"), "always")[0] == "controllable"


def test_what_one_thread_must_do_adds_up():
    text = f"""room(R) :- between(1, 6, R).  rel_fluent(clean(R)) :- room(R).
    prim_action(A) :- room(R), member(A, [sweep(R), mop(R)]).  poss(_, true).
    duration(sweep(_), 1, 2).  causes_true(sweep(R), clean(R), true).
    duration(mop(_), 1, 3).  causes_true(mop(R), clean(R), true).
    proc(main, while(some(r, room, neg(clean(r))), pi(r, ndet(sweep(r), mop(r))))).  {OVER}"""
    assert refuted_at_once(text.replace("DUE", "11"))
    assert "can take at least 12, one action at a time" in cause(text.replace("DUE", "11"))
    assert decided(text.replace("DUE", "12"), "always")[0] == "controllable"


def test_each_step_on_the_way_can_be_late():
    text = problem("while", "DUE") + " min_slack(1/2)."
    assert refuted_at_once(text.replace("DUE", "open(8)"))
    assert decided(text.replace("DUE", "8"), "always")[0] == "controllable"


def test_the_best_attempt_heads_for_the_goal():
    result = gocos_pl.synthesize(family("warehouse 5 3 23"), node_limit=1000)
    assert "the quickest way to at(r0) = c(4,4) can take 24" in result.cause[1]
    last = result.losing_run.events[-1]
    arrived = [last.fluents[f"at({robot})"] for robot in ("r0", "r1", "r2")]
    assert (last.time, arrived) == (24, ["c(4,4)", "c(0,2)", "c(2,0)"])


SERVICE = f"""{MAP} {ROADS} objective(forever).  poss(dock, at = d).
exog_action(call).  exog_limit(1).  proc(main, star(ndet(step, dock))).
require(always(impl(occurs(call), eventually([0, DUE], occurs(dock)))))."""


def test_a_request_that_cannot_be_served_in_time():
    result = gocos_pl.synthesize(gocos_pl.load(text=SERVICE.replace("DUE", "5")), node_limit=3)
    assert result.cause[0] == "after call at 0, these do not add up:"
    assert "the quickest way to dock can take 6" in result.cause[1]
    assert result.losing_run.events[-1].fluents["at"] == "d"
    assert decided(SERVICE.replace("DUE", "6"), "always")[0] == "controllable"


def test_the_attempt_at_an_endless_game_does_not_creep_towards_a_tick_of_the_progress_clock():
    text = """
    objective(forever).  rel_fluent(sent).  rel_fluent(read).  clock(x).
    prim_action(A) :- member(A, [spin, send, look]).
    poss(_, true).  duration(spin, 0, 2).  duration(look, 0, 1).  guard(send, x > 2).
    causes_true(send, sent, true).  causes_true(look, read, true).
    exog_action(knock).  exog_limit(1).
    proc(main, star(ndet(spin, ndet(send, look)))).
    require(eventually([0, 8], and(read, sent))).
    forbid(eventually([open(8), inf], true)).
    """
    result = gocos_pl.synthesize(gocos_pl.load(text=text), lookahead="always")
    assert (result.verdict, result.rests_on) == ("uncontrollable", "lookahead")
    assert not result.warnings
    assert len(result.losing_run.events) < 100
