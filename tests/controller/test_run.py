"""The contract of `advise` and `observe`, in Python and over JSON lines."""

import json
import os
import subprocess
import sys
from fractions import Fraction

import pytest
from support import SAVED_FORMS, cli

import gocos_pl

TASK = """
prim_action(go('Room 1', [a, b])). prim_action(grab). poss(_, true). duration(go(_, _), 1, 2).
proc(main, [go('Room 1', [a, b]), grab]).
require(always(impl(occurs(end(_)), eventually([open(0.1), 1/3], occurs(grab))))).
"""
START, END = "start(go('Room 1',[a,b]))", "end(go('Room 1',[a,b]))"


@pytest.fixture(scope="module", params=["zones", "regions"])
def controller(request):
    return gocos_pl.synthesize(gocos_pl.load(text=TASK), engine=request.param).controller


@pytest.fixture
def arrived(controller):
    run = controller.start()
    run.observe(START, 0)
    assert (run.advise(), run.finished, run.deadline) == (None, False, 2)
    run.observe(END, "3/2")
    return run


def test_advice_is_exact_and_inside_an_open_window(controller, arrived):
    assert controller.start().advise().action == START
    move = arrived.advise()
    assert move == arrived.advise()
    assert (move.action, move.earliest, move.latest) == ("grab", Fraction(8, 5), Fraction(11, 6))
    assert (move.earliest_open, move.latest_open) == (True, False)
    assert type(move.time) is Fraction
    assert move.earliest < move.time < move.latest


@pytest.mark.parametrize("time", [1.7, "1.7", "11/6", Fraction(11, 6), "1.6000001"])
def test_any_time_in_the_window_is_accepted(arrived, time):
    arrived.observe("grab", time)
    assert (arrived.finished, arrived.advise()) == (True, None)


@pytest.mark.parametrize(
    ("action", "time", "words"),
    [
        ("grab", 1.6, r"grab was due in \(1.6, 11/6\]"),
        ("grab", 2, r"grab was due in \(1.6, 11/6\]"),
        ("grab", 1, "before the last observation"),
        (END, 1.7, "expected grab"),
        ("grab(", 1.7, "not an action"),
        ("grab", "soon", "not a time"),
        ("grab", float("nan"), "not a time"),
    ],
)
def test_a_refused_observation_changes_nothing(arrived, action, time, words):
    before = arrived.advise()
    with pytest.raises(gocos_pl.ObservationError, match=words):
        arrived.observe(action, time)
    assert (arrived.advise(), arrived.time) == (before, Fraction(3, 2))
    arrived.observe("grab", before.time)


@pytest.mark.parametrize(("time", "bound"), [(0.5, ">= 1"), (3, "<= 2")])
def test_the_broken_bound_is_named(controller, time, bound):
    run = controller.start()
    run.observe(" start( 'go'('Room\\x20\\1', [a | [b]]) )", 0)
    with pytest.raises(gocos_pl.ObservationError, match=f"{bound}, but it is {time}"):
        run.observe(END, time)


def solved(text):
    text = f"prim_action(a). poss(a, true). clock(k). proc(main, a). {text}"
    return gocos_pl.synthesize(gocos_pl.load(text=text)).controller


@pytest.mark.parametrize(
    "guard",
    [
        "and(k > 1, k < 3.5)",
        "and(k > 1, k =< 3.01)",
        "and(k >= 1, k =< 3)",
        "or(k < 1, and(k >= 5, k =< 7))",
        "or(and(k >= 1, k < 2), and(k >= 2, k =< 3))",
    ],
)
def test_the_advice_leaves_room_for_the_slack(guard):
    controller = solved(f"min_slack(2). guard(a, {guard}).")
    for lateness in (0, 1, 2):
        run = controller.start()
        run.observe("a", run.advise().time + lateness)
        assert run.finished


def test_a_time_between_two_windows_names_both():
    run = solved("env_action(a). guard(a, or(k < 1, k > 2)).").start()
    with pytest.raises(gocos_pl.ObservationError, match=r"k < 1, but it is 1.5; or k > 2, but"):
        run.observe("a", 1.5)
    run.observe("a", 3)


def test_under_forever_a_run_is_idle_and_goes_on(tmp_path):
    solved("objective(forever). exog_action(x).").save(tmp_path / "controller.json")
    done = cli("run", tmp_path / "controller.json", stdin=line("a", 0) + line("x", 9))
    first, *later = map(json.loads, done.stdout.splitlines())
    assert (first["advice"]["action"], first["idle"]) == ("a", False)
    assert later == [{"advice": None, "finished": True, "idle": True}] * 2


def test_advice_in_open_windows_does_not_grow_ever_longer():
    text = """
    objective(forever). prim_action(a). prim_action(b). poss(_, true). clock(x). clock(y).
    resets(a, x, true). guard(a, and(y > 1, x < 3)).
    resets(b, y, true). guard(b, and(x > 1, y < 3)).
    prim_action(c). guard(c, x = 1). resets(c, y, true). proc(main, [c, while(true, [a, b])]).
    """
    run = gocos_pl.synthesize(gocos_pl.load(text=text)).controller.start()
    longest = 0
    for _ in range(1000):
        run.observe(run.advise().action, run.advise().time)
        longest = max(longest, run.time.denominator.bit_length())
    assert 64 < longest < 140


def line(action, time):
    return json.dumps({"action": action, "time": time}).encode() + b"\n"


def test_the_command_survives_bad_lines(controller, tmp_path):
    controller.save(tmp_path / "controller.json")
    lines = [line(START, 0), b"{\n", b"\xff\n", b"[]\n", line(END, 9), line(END, 1.1)]
    done = cli("run", tmp_path / "controller.json", stdin=b"".join([*lines, line("grab", "4/3")]))
    replies = list(map(json.loads, done.stdout.splitlines()))
    assert done.exit_code == 0
    assert ["error" in reply for reply in replies] == [False] * 2 + [True] * 4 + [False] * 2
    assert (replies[0]["advice"]["action"], replies[0]["advice"]["time"]) == (START, "0")
    assert replies[6]["advice"]["earliest"] == "6/5"
    assert replies[7] == {"advice": None, "finished": True}


def test_every_line_gets_a_reply(controller, tmp_path):
    controller.save(tmp_path / "controller.json")
    first, second = cli("run", tmp_path / "controller.json", stdin="\r\n").stdout.splitlines()
    assert first == second


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_the_command_reads_lines_as_they_are_saved(controller, form, tmp_path):
    controller.save(tmp_path / "controller.json")
    text = f"# größer\n{line(START, 0).decode()}{line(END, 1).decode()[:-1]} // there\n"
    done = cli("run", tmp_path / "controller.json", stdin=SAVED_FORMS[form](text))
    replies = list(map(json.loads, done.stdout.splitlines()))
    assert not any("error" in reply for reply in replies)
    assert replies[-1]["advice"]["earliest"] == "11/10"


def test_the_command_takes_a_robots_stamps(controller, tmp_path):
    controller.save(tmp_path / "controller.json")
    first = 1766179860 * 10**9
    lines = line("grab", first - 5) + line(START, first) + line(END, first + 15 * 10**8)
    stamped = ("--origin", "first", "--unit", "1e9")
    done = cli("run", tmp_path / "controller.json", *stamped, stdin=lines)
    advice = json.loads(done.stdout.splitlines()[-1])["advice"]
    assert (advice["earliest"], done.stderr) == ("8/5", "")
    assert Fraction(advice["stamp"]) == first + Fraction(advice["time"]) * 10**9
    assert "--origin" in cli("run", tmp_path / "controller.json", stdin=lines).stderr
    assert cli("run", tmp_path / "controller.json", "--unit", "0").exit_code == 2


def test_the_command_answers_at_once_and_without_prolog(controller, tmp_path):
    controller.save(tmp_path / "controller.json")
    script = "import sys; sys.modules.update(pyswip=None, janus_swi=None)\n"
    script += "from gocos_pl.cli import main; main()"
    with subprocess.Popen(
        [sys.executable, "-c", script, "run", tmp_path / "controller.json"],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PATH": ""},
    ) as process:
        assert json.loads(process.stdout.readline())["advice"]["action"] == START
        process.stdin.write(line(START, 0))
        process.stdin.flush()
        assert json.loads(process.stdout.readline()) == {"advice": None, "finished": False}
    assert process.returncode == 0


def test_a_run_can_be_told_that_nothing_has_happened():
    text = """
    prim_action(go). poss(_, true). duration(go, 1, 2). proc(main, go).
    require(eventually([3, 5], occurs(start(go)))).
    """
    run = gocos_pl.synthesize(gocos_pl.load(text=text)).controller.start()
    for time, advised in ((1, 3), (4, 4), (5, 5)):
        run.wait(time)
        assert (run.time, run.advise().time, run.advise().latest) == (time, advised, 5)
    for time, words in ((5.1, "was due in"), (4, "before the last observation")):
        with pytest.raises(gocos_pl.ObservationError, match=words):
            run.wait(time)
    run.observe("start(go)", 5)
    run.wait(7)
    with pytest.raises(gocos_pl.ObservationError, match="past a deadline"):
        run.wait(7.1)
    run.observe("end(go)", 7)
    assert run.finished
