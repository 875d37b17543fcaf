"""Why a problem is uncontrollable, and what to know of a controller that exists."""

import pickle

import pytest
from player import assert_lost_run
from riddles import lamps
from support import DOMAINS, case, cli, cli_json, family

import gocos_pl
from gocos_pl.synthesis import conflicts, deciding

TWO_STEPS = "prim_action(a). prim_action(b). poss(_, true). proc(main, [a, b]).\n"


def test_synth_names_the_requirement_with_its_line():
    done = cli("synth", DOMAINS / "glue.pl")
    assert done.exit_code == 1
    assert "end(deliver)" in done.stdout
    assert "glue.pl:21) fails" in done.stdout or "glue.pl:19) fails" in done.stdout


@pytest.mark.parametrize(
    ("name", "ending", "words"),
    [
        ("initial_worlds_one_lost", "stuck", "lost.pl:12:"),
        ("unbounded_obligations", "loop", "star(ping)"),
    ],
)
def test_synth_names_where_the_program_stops_or_loops(name, ending, words):
    result = gocos_pl.synthesize(case(name))
    assert result.losing_run.ending == ending
    assert words in result.reason


def test_the_run_is_the_environments_strategy_and_not_luck():
    """Of all the times at which `a` can end, one alone beats the controller."""
    problem = gocos_pl.load(
        text=TWO_STEPS + "duration(a, 0, 1000). clock(x). guard(a, x = 0).",
        forbid="eventually([777, 777], occurs(end(a)))",
    )
    events = gocos_pl.synthesize(problem).losing_run.events
    assert [(event.action, event.time) for event in events] == [("start(a)", 0), ("end(a)", 777)]


@pytest.mark.parametrize("name", ["courier 2 1 1", "courier 5 1000 1"])
def test_the_best_attempt_fails_for_the_real_reason(name):
    """The controller could also lose by grasping in the dark, which would explain nothing."""
    problem = family(name)
    [violation] = gocos_pl.synthesize(problem).losing_run.violations
    assert violation.requirement is problem.requirements[-1]


def test_a_result_can_be_sent_to_another_process():
    result = gocos_pl.synthesize(case("camera_no_frame"))
    copy = pickle.loads(pickle.dumps(result))
    assert str(copy.losing_run) == str(result.losing_run)
    assert copy.losing_run.events[0].fluents["cam_booting"] == "true"


def test_the_best_attempt_does_not_dawdle():
    events = gocos_pl.synthesize(gocos_pl.load(DOMAINS / "glue.pl")).losing_run.events
    assert [event.time for event in events if event.owner == "controller"] == [0, 0]


@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_the_conflict_is_minimal(engine):
    culprits = [
        "eventually([2, inf], occurs(a))",
        "always(impl(occurs(a), eventually([2, inf], occurs(b))))",
        "eventually([0, 3], occurs(b))",
    ]
    harmless = [f"eventually([0, {n}], occurs(a))" for n in (3, 4, 5)]
    formulas = [formula for pair in zip(harmless, culprits, strict=True) for formula in pair]
    problem = gocos_pl.load(text=TWO_STEPS + "".join(f"require({f}).\n" for f in formulas))
    found = gocos_pl.explain(problem, engine=engine)
    assert [requirement.line for requirement in found.conflict] == [3, 5, 7]
    assert (found.verdict, found.minimal, found.cannot_finish) == ("uncontrollable", True, False)
    assert_lost_run(problem, found.run)


def test_a_program_that_cannot_finish_at_all():
    found = gocos_pl.explain(case("dead_end", require="eventually(true)"))
    assert (found.verdict, found.conflict, found.cannot_finish) == ("uncontrollable", (), True)
    assert "even without any requirement" in found.reason


def test_the_cause_is_shown_and_spares_explain_the_other_requirements(tmp_path, monkeypatch):
    path = tmp_path / "task.pl"
    harmless = "".join(f"require(eventually([0, {n}], occurs(start(a)))).\n" for n in range(1, 33))
    due = "duration(a, 1, 7). require(eventually([0, 6], occurs(b))).\n"
    path.write_text(TWO_STEPS + due + harmless)
    assert "a can take 7" in cli("synth", path).stdout
    assert any("a can take 7" in line for line in cli_json("synth", path)[1]["cause"])
    games = []
    monkeypatch.setattr(conflicts, "decision", lambda *a: games.append(a) or deciding.decision(*a))
    answer = cli_json("explain", path)[1]
    assert ([one["line"] for one in answer["conflict"]], answer["minimal"]) == ([2], True)
    assert any("a can take 7" in line for line in answer["cause"])
    assert len(games) <= 4  # all, the culprit, none, and the run


def test_a_hard_smaller_game_leaves_minimality_open(monkeypatch):
    monkeypatch.setattr(conflicts, "CONFLICT_NODES", 1)
    problem = gocos_pl.load(text=lamps(12) + "proc(main, riddle).", require="false")
    found = gocos_pl.explain(problem)
    assert (found.verdict, len(found.conflict), found.minimal) == ("uncontrollable", 1, False)
    assert "fewer may do" in found.reason


def test_the_command():
    status, answer = cli_json("explain", DOMAINS / "glue.pl")
    assert (status, [one["line"] for one in answer["conflict"]]) == (1, [19, 21])
    status, answer = cli_json("explain", DOMAINS / "camera_robot.pl")
    assert (status, answer["conflict"]) == (0, [])


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ("", False),
        ("forbid(eventually(occurs(b))). clock(x). guard(b, x < 1). duration(a, 2, 2).", True),
        # The untimed program could be stranded, but the durations rule that out.
        ("clock(x). resets(start(a), x, true). guard(b, x =< 2). duration(a, 1, 2).", False),
        ("clock(x). resets(start(a), x, true). guard(b, x < 2). duration(a, 1, 2).", True),
        ("exog_action(bump).", True),
        ("exog_action(bump). exog_limit(2).", False),
    ],
)
@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_may_not_finish_is_exact(more, expected, engine):
    result = gocos_pl.synthesize(gocos_pl.load(text=TWO_STEPS + more), "safe", engine)
    assert (result.verdict, result.may_not_finish) == ("controllable", expected)


def test_synth_warns_in_plain_words(tmp_path):
    path = tmp_path / "task.pl"
    path.write_text(TWO_STEPS.replace("[a, b]", "[a, ?(1 = 2), b]"))
    assert "may never finish" in cli("synth", path, "--objective", "safe").stdout
    assert cli_json("synth", path, "--objective", "safe")[1]["may_not_finish"] is True


@pytest.mark.parametrize(("interval", "instants"), [("[2, 2]", ["b"]), ("[2, 3]", [])])
@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_instants(interval, instants, engine):
    formula = f"always(impl(occurs(a), eventually({interval}, occurs(b))))"
    result = gocos_pl.synthesize(gocos_pl.load(text=TWO_STEPS, require=formula), engine=engine)
    assert result.instants == instants
    assert any("exact instants" in caution for caution in result.cautions) == bool(instants)


@pytest.mark.parametrize("engine", ["zones", "regions"])
def test_a_wide_window_is_preferred_to_an_earlier_instant(engine):
    formula = "or(eventually([1, 1], occurs(a)), eventually([2, 4], occurs(a)))"
    result = gocos_pl.synthesize(gocos_pl.load(text=TWO_STEPS, require=formula), engine=engine)
    move = result.controller.start().advise()
    assert (move.earliest, move.latest, result.instants) == (2, 4, [])
