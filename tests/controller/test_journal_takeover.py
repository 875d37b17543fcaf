"""Planning again: a controller that was made after a beginning of a journal takes it over."""

import json
import subprocess
import sys
from fractions import Fraction

import pytest
from support import cli
from test_executor import ACTIONS, LOOSE, WINDOW, Rig, controller_for
from test_journal import DOORS, judged, life, lived, written

import gocos_pl
from gocos_pl import FormatError, ObservationError

WIDER = LOOSE.replace("1, 2", "1, 9")


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


def after(text, trace, **options):
    return gocos_pl.synthesize(gocos_pl.load(text=text), after=trace, **options).controller


def test_it_plans_again_after_an_overrun_and_follows_what_came_meanwhile(path):
    first = life(LOOSE, path, 0)
    assert first.run() == "broken"
    controller = after(WIDER, path, not_before=5)
    first.time.now = 3
    first.executor.notify("end(a)")
    first.executor.close()
    second = lived(controller, path, 4, ("stop", "4.5"))
    assert (second.ending, second.started) == ("stopped", [])
    with pytest.raises(FormatError, match="another controller"):
        life(LOOSE, path, 5)
    third = lived(controller, path, "4.5")
    assert third.ending == "finished"
    assert third.executor.trace == [("start(a)", 0), ("end(a)", 3), ("b", 5)]
    assert judged(WIDER, path).accepted and not judged(LOOSE, path).legal


def test_a_controller_that_never_runs_does_not_take_the_journal(path):
    lived(LOOSE, path, 0, ("stop", 1))
    before = path.read_bytes()
    with life(after(WIDER, path), path, 1).executor as unused:
        assert (unused.running, unused.unconfirmed) == (["a"], "start(a)")
    assert path.read_bytes() == before


def test_a_missed_first_step_is_a_beginning_too(path):
    lived(WINDOW, path, 0, ("stop", 1))
    assert lived(WINDOW, path, 4).ending == "broken"
    assert lived(after(WINDOW.replace("< 3", "< 9"), path), path, 5).started == [("a", 0)]


@pytest.mark.parametrize(
    ("trace", "error", "complaint"),
    [
        ([], FormatError, "another controller"),
        ([("start(a)", "0.5")], FormatError, ":2: .* the trace had start.a. at 0.5"),
        ([("start(a)", 0), ("end(a)", 1)], FormatError, "the trace had end.a. at 1"),
        ([("start(a)", 0), {"time": 13}], FormatError, "no step until 13"),
        ([("start(a)", 0), ("end(a)", 12), ("b", 12)], FormatError, "past the journal"),
        ([("start(a)", 0), ("end(a)", 12), {"time": 13}], FormatError, "past the journal"),
        ([("start(a)", 0)], ObservationError, ":4: end.a. at 12 breaks .* plan again"),
    ],
)
def test_any_other_is_refused(path, trace, error, complaint):
    first = life(LOOSE, path, 0)
    first.run()
    first.time.now = 12
    first.executor.notify("end(a)")
    first.executor.close()
    before = path.read_bytes()
    text = WIDER if error is ObservationError else LOOSE.replace("1, 2", "1, 99")
    with pytest.raises(error, match=complaint):
        life(after(text, trace, not_before=20), path, 14)
    assert path.read_bytes() == before


@pytest.mark.parametrize("world", [0, 1])
def test_the_world_carries_over(path, world):
    lived(DOORS, path, 0, ("stop", 1), world=world)
    expected = "b" if controller_for(DOORS).worlds[world] == {"p": "true"} else "e"
    second = lived(after(DOORS, path), path, 2, ("end(a)", 3))
    assert second.started == [(expected, 1)]
    assert judged(DOORS, path).world == world


@pytest.mark.parametrize("journal", [False, True])
def test_without_a_journal_to_go_on_from_the_run_begins_at_the_end_of_the_trace(path, journal):
    controller = after(WIDER, [("start(a)", 1), {"time": 4}])
    rig = Rig(controller, ("end(a)", Fraction(1, 2)), journal=path if journal else None)
    assert rig.executor.running == ["a"]
    assert rig.run() == "finished"
    steps = [("start(a)", 1), ("end(a)", Fraction(9, 2)), ("b", Fraction(9, 2))]
    assert rig.executor.trace == steps
    assert not journal or written(path) == [steps[0], (None, 4), *steps[1:]]


def test_the_commands_do_the_same(path, tmp_path):
    task, saved = tmp_path / "task.pl", tmp_path / "c.json"
    task.write_text(WIDER)
    lived(LOOSE, path, 0)
    assert cli("synth", task, "--after", path, "-o", saved).exit_code == 0
    steps = '{"action": "end(a)", "time": 3}\n{"action": "b", "time": 3}\n'
    answers = cli("run", saved, "--journal", path, stdin=steps).stdout.splitlines()
    assert json.loads(answers[0])["running"] == ["a"] and json.loads(answers[-1])["finished"]
    assert cli("monitor", task, "--trace", path).exit_code == 0


def test_a_robot_needs_no_other_package_and_no_prolog(path, tmp_path):
    after(ACTIONS + "proc(main, [a, b]).", [("a", 1)]).save(tmp_path / "c.json")
    script = """
import asyncio, sys
sys.path.insert(0, sys.argv[3])
import gocos_pl
executor = gocos_pl.Executor(gocos_pl.Controller.load(sys.argv[1]), print, journal=sys.argv[2])
print(asyncio.run(executor.run()), "gocos_pl.domain" in sys.modules)
"""
    home = gocos_pl.__path__[0].removesuffix("gocos_pl")
    command = [sys.executable, "-I", "-S", "-c", script, tmp_path / "c.json", path, home]
    done = subprocess.run(command, capture_output=True, text=True, env={})
    assert done.stdout.split() == ["b", "finished", "False"], done.stderr


@pytest.mark.parametrize("surprise", ["x", "failed(a)"])
def test_a_step_past_the_exogenous_limit_is_kept(path, surprise):
    text = ACTIONS + (
        "duration(a, 0, 9). exog_failure(a, true). exog_action(x). exog_limit(1). rel_fluent(p). "
        "causes_true(a, p, true). proc(main, while(neg(p), a))."
    )
    assert lived(text, path, 0, (surprise, 1), (surprise, 2)).ending == "broken"
    assert lived(after(text, path), path, 2, (surprise, 3)).ending == "broken"
    assert [time for action, time in written(path) if action == surprise] == [1, 2, 3]
    assert lived(after(text, path), path, 3, ("end(a)", 4)).ending == "finished"
    assert judged(text.replace("limit(1)", "limit(3)"), path).accepted


@pytest.mark.parametrize("limit", ["", "exog_limit(2)."])
@pytest.mark.parametrize("replanned", [False, True])
def test_an_exogenous_step_that_is_no_longer_possible_is_a_comment(path, limit, replanned):
    text = LOOSE.replace("poss(_, true).", "poss(a, true). poss(b, true).") + (
        f" exog_action(x). rel_fluent(p). poss(x, neg(p)). causes_true(x, p, true). {limit}"
    )
    lived(text, path, 0, ("x", "0.25"), ("stop", "0.5"))
    controller = after(text, path) if replanned else text
    assert lived(controller, path, "0.5", ("x", "0.75")).ending == "broken"
    assert written(path) == [("start(a)", 0), ("x", Fraction(1, 4))]
    result = gocos_pl.synthesize(gocos_pl.load(text=text), after=path)
    assert result.verdict == "controllable" and "left out" in str(result.warnings[0])


def test_a_saved_controller_knows_what_a_trace_has_left_of_the_limit(path, tmp_path):
    text = f"{LOOSE} exog_action(x). exog_limit(2)."
    lived(text, path, 0, ("x", "0.25"), ("stop", "0.5"))
    after(text, path).save(tmp_path / "rest.json")
    rest = gocos_pl.Controller.load(tmp_path / "rest.json")
    rig = lived(rest, path, "0.5", ("x", "0.6"), ("x", "0.7"))
    assert "x at 0.7 would pass exog_limit" in str(rig.errors[0])
    assert [action for action, _ in written(path)] == ["start(a)", "x", "x", "x"]


def test_a_later_line_that_comes_before_the_new_controller_may_act_is_named(path):
    lived(LOOSE, path, 0, ("stop", "0.5"))
    rest = after(LOOSE, path, not_before="3.5")
    lived(LOOSE, path, "0.5", ("end(a)", 2))
    with pytest.raises(ObservationError, match=r":4: b at 2 is too early: .* before 3\.5; "):
        life(rest, path, 4)
