"""Synthesis after a trace."""

import json
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from pickle import dumps, loads

import generator
import pytest
import resuming
from crosscheck import assert_evidence
from sampling import seeds
from support import PROBLEMS, cli, cli_json

import gocos_pl
from gocos_pl import FormatError, ObservationError
from gocos_pl.controller.journal_lines import header_line

FETCH = """
prim_action(drive).  prim_action(grasp).  poss(_, true).
duration(drive, 4, 8).  duration(grasp, 1, 2).
proc(main, [drive, grasp]).
"""
DUE = "require(eventually([0, 12], occurs(end(grasp))))."
LATE = [("start(drive)", 1), (None, 7.5)]
HAIR = Fraction(1, 10**9)
DOORS = """
rel_fluent(open). rel_fluent(wet). unknown(open, [true, false]). unknown(wet, [true, false]).
prim_action(A) :- member(A, [enter, knock, rest]).  poss(_, true).
proc(main, [if(open, enter, knock), rest]).
"""


def verdict(text, trace, objective=None, **how):
    """The one on which the engines agree, with and without the look-ahead. Each has evidence."""
    problem, found = gocos_pl.load(text=f"{text} min_slack({how.pop('slack', 0)})."), set()
    for engine, lookahead in resuming.WAYS:
        result = resuming.synthesize(
            problem, objective, engine, after=trace, lookahead=lookahead, **how
        )
        assert result.controller or result.losing_run
        assert assert_evidence(result.problem, result, plays=1) in (None, "verified")
        found.add(result.verdict == "controllable")
    [wins] = found
    return wins


@pytest.mark.parametrize("objective", ["finish", "safe", "forever"])
@pytest.mark.parametrize(
    ("trace", "how"),
    [
        (lambda more: [("start(drive)", 2 + more)], lambda more: {}),
        (lambda more: [(None, 2 + more)], lambda more: {}),
        (lambda more: [("start(drive)", 0), ("end(drive)", 10 + more)], lambda more: {}),
        (lambda more: [("start(drive)", 1)], lambda more: {"not_before": 10 + more}),
        (lambda more: None, lambda more: {"not_before": 2 + more}),
        (lambda more: [("start(drive)", 1.75 + more)], lambda more: {"slack": 0.25}),
    ],
    ids=["start", "silence", "overrun", "hold", "hold alone", "slack"],
)
def test_the_last_moment_to_the_nanosecond(objective, trace, how):
    assert verdict(FETCH + DUE, trace(0), objective, **how(0))
    assert not verdict(FETCH + DUE, trace(HAIR), objective, **how(HAIR))


@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_odd_stamps_cost_no_more_than_round_ones(engine):
    problem, nodes = gocos_pl.load(text=FETCH + DUE), []
    for part in (Fraction(1, 2), Fraction(123456789, 10**9)):
        trace = [("start(drive)", 1 + part), (None, 3)]
        result = gocos_pl.synthesize(problem, engine=engine, after=trace, not_before=9 + part)
        nodes.append((result.verdict, result.nodes, result.controller.size))
    assert nodes[0] == nodes[1]


@pytest.mark.parametrize("objective", ["finish", "safe"])
def test_the_look_ahead_reads_the_hold(objective):
    how = {"after": LATE, "not_before": 10 + HAIR, "lookahead": "always"}
    result = gocos_pl.synthesize(gocos_pl.load(text=FETCH + DUE), objective, **how)
    assert (result.verdict, result.rests_on, result.nodes) == ("uncontrollable", "lookahead", 1)


def test_a_deadline_counts_only_while_it_is_in_force():
    problem = gocos_pl.load(text=FETCH)
    with pytest.raises(ObservationError, match=r"step 2: .*drive =< 8 .* 8.5.* widen the greatest"):
        gocos_pl.synthesize(problem, after=[("start(drive)", 1), (None, 9.5)])
    assert verdict(FETCH, [("start(drive)", 1), (None, 9)])
    hot = """
    rel_fluent(hot). clock(x). deadline(hot, x =< 2).
    prim_action(A) :- member(A, [heat, stir, cool]).  poss(_, true).
    causes_true(heat, hot, true). causes_false(cool, hot, true).
    proc(main, [heat, stir, cool]).
    """
    assert verdict(hot, [("heat", 5), ("stir", 5), (None, 5)])
    assert not verdict(hot, [("heat", 5)], not_before=6)
    assert verdict(hot, [("heat", 1), ("stir", 3), ("cool", 4)])
    for trace in ([("heat", 1), ("stir", 3)], [("heat", 5), (None, 6)]):
        with pytest.raises(ObservationError, match="x =< 2"):
            gocos_pl.synthesize(gocos_pl.load(text=hot), after=trace)


def test_the_past_may_pass_exog_limit_and_counts_towards_it():
    text = (
        FETCH.replace("[drive, grasp]", "while(neg(there), drive)")
        + """
    rel_fluent(there). causes_true(end(drive), there, true). exog_failure(drive, true).
    exog_action(bump). exog_limit(1). require(eventually([0, 12], there)).
    """
    )
    assert not verdict(text, [(None, 1)])
    assert verdict(text, [("bump", 1)])
    failures = [("start(drive)", 0), ("failed(drive)", 1), ("start(drive)", 1)]
    assert verdict(text, [("bump", 0), ("bump", 0), *failures, ("failed(drive)", 4)])


def test_the_requirements_are_judged_on_the_whole_word():
    text = """
    prim_action(a). prim_action(b). poss(_, true).
    proc(main, [a, ndet(b, []), ndet(a, []), ndet(b, [])]).
    """
    answered = text + "require(always(impl(occurs(a), eventually([2, 3], occurs(b)))))."
    assert verdict(answered, [("a", 1), ("b", 2), (None, 4)])
    assert not verdict(answered, [("a", 1), ("b", 2), (None, 4 + HAIR)])
    # Under safe, the final configuration after the first a is past, but the one at the end counts.
    assert verdict(answered, [("a", 1), ("b", 3)], "safe")
    assert not verdict(answered, [("a", 1)], "safe")


def test_an_action_that_came_in_the_trace_may_be_the_one_that_once_recalls():
    text = """
    prim_action(a). prim_action(b). poss(_, true). proc(main, [a, b, a]).
    require(always(impl(occurs(b), once([1, 2], occurs(a))))).
    """
    assert verdict(text, [("a", 1), (None, 3)])
    assert not verdict(text, [("a", 1), (None, 3 + HAIR)])


def test_worlds_that_do_not_offer_the_trace_are_dropped(tmp_path):
    problem = gocos_pl.load(text=DOORS, require="impl(wet, eventually([0, 2], occurs(rest)))")
    closed = [world for world in problem.worlds if world["open"] == "false"]
    result = gocos_pl.synthesize(problem, after=[("knock", 1)])
    assert result.worlds == result.controller.worlds == closed
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    assert gocos_pl.synthesize(problem, after=[("knock", 3)]).verdict == "uncontrollable"
    dry = {"open": "false", "wet": "false"}
    journal = tmp_path / "journal"
    journal.write_text(
        header_line({"version": 1, "values": dry}) + '\n{"action": "knock", "time": 3}'
    )
    for how in ({"after": [("knock", 3)], "world": problem.worlds.index(dry)}, {"after": journal}):
        controller = gocos_pl.synthesize(problem, **how).controller
        assert (controller.worlds, controller.start().advise().action) == ([dry], "rest")
        assert gocos_pl.verify(problem, controller).verdict == "verified"
        assert all(play.won for play in gocos_pl.simulate(problem, controller, runs=2))
    with pytest.raises(ObservationError, match="step 1, knock at 1, is not offered in world 0"):
        gocos_pl.synthesize(problem, after=[("knock", 1)], world=0)
    wider = gocos_pl.load(text=DOORS.replace("if(open, enter, knock)", "knock"))
    assert gocos_pl.verify(wider, result.controller).verdict == "refuted"


def test_other_workers_go_on_from_the_same_place():
    problem = gocos_pl.load(text=DOORS)
    with ThreadPoolExecutor(2) as pool:
        result = gocos_pl.synthesize(problem, after=[("knock", 1)], not_before=2.5, executor=pool)
    again = gocos_pl.synthesize(loads(dumps(result.problem)))
    for one in (result, again):
        assert (len(one.worlds), one.controller.start(1).advise().time) == (2, 2.5)


def test_a_trace_that_needs_the_recursion_unfolded():
    problem = gocos_pl.load(PROBLEMS / "reactive" / "deepening.pl")
    result = gocos_pl.synthesize(problem, after=[("step", 1), ("step", 2)])
    assert result.depth
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"


SEEKING = """
rel_fluent(far). unknown(far, [true, false]). prim_action(step). poss(step, true).
proc(walk(N), if(N > 0, pi(m, [?(m is N - 1), step, walk(m)]), [])).
proc(deepen(N), ndet(walk(N), pi(m, [?(m is N + 1), deepen(m)]))).
proc(main, if(far, deepen(0), star(step))).
"""


def test_a_world_that_offers_the_trace_only_at_a_greater_depth_is_kept():
    problem = gocos_pl.load(text=SEEKING)
    result = gocos_pl.synthesize(problem, after=[("step", 1)] * 3)
    assert result.worlds == result.controller.worlds == problem.worlds


def test_a_limit_before_the_depth_that_a_trace_needs_is_no_fault_of_the_trace(monkeypatch):
    def at_depth(problem, depth, budget=None, real=gocos_pl.Problem.at_depth):
        if depth > 1:
            raise budget.out_of_time()
        return real(problem, depth, budget)

    monkeypatch.setattr(gocos_pl.Problem, "at_depth", at_depth)
    result = gocos_pl.synthesize(gocos_pl.load(text=SEEKING), after=[("step", 1)] * 3, world=0)
    assert result.verdict == "unknown" and "time limit" in result.reason


def test_verify_judges_the_files_as_they_are_now():
    controller = gocos_pl.synthesize(gocos_pl.load(text=FETCH + DUE), after=LATE).controller
    slower = gocos_pl.load(text=FETCH.replace("4, 8", "4, 10") + DUE)
    run = gocos_pl.verify(slower, controller).run
    assert (run.past, run.resumed, run.events[1].action) == (1, 7.5, "end(drive)")
    assert run.events[1].time > 9
    assert gocos_pl.monitor(slower, run).legal
    with pytest.raises(ObservationError, match="the trace after which the controller was made"):
        gocos_pl.verify(gocos_pl.load(text=FETCH.replace("[drive, ", "[")), controller)
    for form in ("uppaal", "tchecker"):
        with pytest.raises(FormatError, match="all clocks start at 0"):
            controller.export(form)
    assert "at time 7.5, c1 = 6.5" in controller.export("dot")


def test_a_trace_may_leave_many_obligations_pending():
    text = """
    objective(forever). exog_action(item). exog_limit(0). prim_action(pack). poss(_, true).
    proc(main, [pack, pack]). require(always(impl(occurs(item), eventually([4, 5], occurs(pack))))).
    """
    items = [("item", time) for time in (0, 0.1, 0.2, 0.5, 1, 1.1, 1.2, 1.3)]
    assert verdict(text, [*items, ("item", 2.1)])
    assert not verdict(text, [*items, ("item", Fraction("2.1") + HAIR)])


def test_a_saved_run_keeps_the_silence_that_lost_it(tmp_path):
    problem = gocos_pl.load(
        text="prim_action(a). poss(a, true). clock(x). guard(a, x < 2). proc(main, a)."
    )
    gocos_pl.synthesize(problem, after=[(None, 2)]).losing_run.save(tmp_path / "run")
    assert gocos_pl.synthesize(problem, after=tmp_path / "run").verdict == "uncontrollable"


def test_the_commands(tmp_path):
    domain, log, saved = tmp_path / "fetch.pl", tmp_path / "log.csv", tmp_path / "rest.json"
    domain.write_text(FETCH + DUE)
    log.write_text("ms,what\n101000,start( drive )\n107500,\n")
    after = ("--after", log, "--origin", 100000, "--unit", 1000, "--action-column", "what")
    more = ("--not-before", "19/2", "--verify", "-o", saved, "--report", tmp_path / "report.html")
    status, answer = cli_json("synth", domain, *after, *more)
    assert (status, answer["verification"]["verdict"]) == (0, "verified")
    assert cli("verify", domain, "--controller", saved).exit_code == 0
    how = ("--controller", saved, "--save-trace", tmp_path / "run.jsonl")
    assert cli("simulate", domain, *how).exit_code == 0
    assert cli("monitor", domain, "--trace", tmp_path / "run.jsonl").exit_code == 0
    done = cli("run", saved, stdin='{"action": "end(drive)", "time": 8}\n')
    assert json.loads(done.stdout.splitlines()[1])["advice"]["time"] == "19/2"
    assert cli("run", saved, "--origin", "first").exit_code == 2
    status, answer = cli_json("synth", domain, *after, "--not-before", 10.5, "--verify")
    assert (status, answer["confirmed"], answer["losing_run"]["past"]) == (1, True, 1)
    assert "  start(grasp) must come no sooner than time 10.5" in answer["cause"]
    assert cli("synth", domain, *after, "-o", log).exit_code == 2
    assert cli("synth", domain, "--origin", "first").exit_code == 2
    assert cli("synth", domain, *after, "--world", 1).exit_code == 2
    log.write_text("time,action\n1,start(drive)\n2,start(grasp)\n")
    done = cli("synth", domain, "--after", log)
    assert (done.exit_code, "log.csv:3: step 2, start(grasp)" in done.stderr) == (2, True)


KINDS = (generator.classic, generator.robust, generator.reactive, generator.scheduling)


def test_each_beginning_of_a_winning_run_is_controllable():
    texts = (kind(seed) for kind in KINDS for seed in seeds(range(6), 3))
    assert sum(map(resuming.beginnings, texts), Counter())["beginning", "controllable"] >= 25


def test_nobody_disagrees_after_any_trace():
    texts = (kind(seed) for kind in KINDS for seed in seeds(range(6), slow=(3,)))
    tally = sum(map(resuming.any_trace, texts), Counter())
    for who in ("zones/never", "zones/always", "regions/auto", "textbook"):
        assert min(tally[who, "controllable"], tally[who, "uncontrollable"]) >= 5


def test_the_look_ahead_gives_up_no_moment_too_soon():
    texts = map(generator.scheduling, seeds(range(25), slow=(7,)))
    tally = sum(map(resuming.last_moment, texts), Counter())
    assert min(tally["last moment", "controllable"], tally["last moment", "lookahead"]) >= 2
