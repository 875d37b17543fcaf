"""A run that is judged while it happens."""

import json
import subprocess
import sys
import tracemalloc
from fractions import Fraction

import pytest
from support import DOMAINS, PROBLEMS, cli

import gocos_pl
from gocos_pl.analysis.traces import read_trace

LIFT = """
prim_action(go).  prim_action(lift).  poss(_, true).
duration(go, 2, 6).  duration(lift, 1, 2).
proc(main, [go, lift]).
require(always(impl(occurs(end(go)), eventually([0, 3], occurs(start(lift)))))).
"""
GOOD = [("start(go)", 0), (None, 3), ("end(go)", 4), ("start(lift)", 7), ("end(lift)", 8)]


def line(action, time):
    return json.dumps({"action": action, "time": time} if action else {"time": time}) + "\n"


@pytest.mark.parametrize("name", ["camera_robot", "elevator", "level_crossing"])
def test_each_answer_is_that_of_monitor(name):
    problem = gocos_pl.load(DOMAINS / f"{name}.pl")
    [play] = gocos_pl.simulate(problem, max_steps=20)
    outcomes = set()
    for late, delay in [(0, 0), *((k, d) for k in (1, 2, 4) for d in (1, 30))]:
        steps = [(e.action, e.time + delay * (k >= late)) for k, e in enumerate(play.run.events)]
        steps = [one for action, time in steps for one in ((None, time), (action, time))]
        follower = gocos_pl.follow(problem, play.run.world)
        for length, step in enumerate(steps, 1):
            standing = follower.observe(*step)
            found = gocos_pl.monitor(problem, steps[:length], play.run.world, warn=id)
            for key in ("legal", "finished", "satisfied", "accepted"):
                assert getattr(standing, key) == getattr(found, key)
            outcomes.add((standing.legal, bool(standing.violations)))
    assert (True, False) in outcomes
    assert len(outcomes) > 1


@pytest.mark.parametrize(
    ("steps", "answers", "status", "words"),
    [
        (GOOD, 5, 0, ""),
        (GOOD[:3], 3, 1, "not finished"),
        ([*GOOD[:3], (None, 7), (None, 7.1), GOOD[3]], 5, 1, "was due in [4, 7]"),
        ([*GOOD[:3], ("start(lift)", 8), ("end(lift)", 9)], 4, 1, "was due in [4, 7]"),
        ([GOOD[0], (None, 6), (None, 6.1), (None, 7)], 3, 1, "time in go =< 6"),
    ],
)
def test_a_pipe(tmp_path, steps, answers, status, words):
    (tmp_path / "lift.pl").write_text(LIFT)
    with start(tmp_path, "-", stdin=subprocess.PIPE) as process:
        for step in steps[:answers]:
            process.stdin.write(line(*step))
            process.stdin.flush()
            answer = json.loads(process.stdout.readline())
            assert Fraction(answer["time"]) == Fraction(str(step[1]))
        if answers == len(steps):
            process.stdin.close()
        assert (process.wait(30), process.stdout.read()) == (status, "")
        assert words in process.stderr.read()
    assert (answer["legal"] and not answer["violations"]) == (answers == len(steps))


def start(folder, trace, **streams):
    command = [sys.executable, "-m", "gocos_pl", "monitor", "lift.pl", "--follow", "--trace", trace]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    return subprocess.Popen(command, cwd=folder, text=True, **pipes)


def test_a_file_that_grows(tmp_path):
    (tmp_path / "lift.pl").write_text(LIFT)
    with open(tmp_path / "log", "wb", buffering=0) as log, start(tmp_path, "log") as process:
        try:
            log.write(line(*GOOD[0]).encode() + b'{"action": "end(lift)", "ti')
            assert json.loads(process.stdout.readline())["legal"]
            log.truncate(log.seek(len(line(*GOOD[0]))))  # as a writer does that has crashed
            for byte in line(*GOOD[2]).encode():
                log.write(bytes([byte]))
            assert json.loads(process.stdout.readline())["time"] == "4"
            log.write(line(None, 7.5).encode())
            [violation] = json.loads(process.stdout.readline())["violations"]
            assert (violation["line"], violation["interval"]) == (5, "[4, 7]")
            assert process.wait(30) == 1
        finally:
            process.kill()


@pytest.mark.parametrize("rows", ["time,action\n1.234,go\n", "1.234,go\n"])
def test_a_row_of_a_table_does_not_wait_for_the_next(tmp_path, rows):
    (tmp_path / "log").write_text(rows)
    assert next(read_trace(tmp_path / "log", follow=True))[:2] == ("go", Fraction("1.234"))


def test_a_bad_line(tmp_path):
    (tmp_path / "lift.pl").write_text(LIFT)
    (tmp_path / "log").write_text(line(*GOOD[0]) + line("end(go)", "soon"))
    done = cli("monitor", tmp_path / "lift.pl", "--follow", "--trace", tmp_path / "log")
    assert (done.exit_code, len(done.stdout.splitlines())) == (2, 1)
    assert "log:2: " in done.stderr


def test_the_kindest_world_counts():
    doors = "rel_fluent(open). unknown(open, [true, false])."
    problem = gocos_pl.load(text=LIFT + doors, require="neg(open)")
    assert gocos_pl.follow(problem).observe(*GOOD[0]).violations == ()
    assert len(gocos_pl.follow(problem, 0).observe(*GOOD[0]).violations) == 1


def test_recursion_without_an_action():
    problem = gocos_pl.load(PROBLEMS / "reactive" / "deepening.pl")
    [play] = gocos_pl.simulate(problem)
    follower = gocos_pl.follow(problem)
    assert all(follower.observe(event.action, event.time).legal for event in play.run.events)
    assert follower.conclude().accepted


def test_memory_does_not_grow_with_the_run():
    problem = gocos_pl.load(
        text="prim_action(a). prim_action(b). poss(_, true). proc(main, star(ndet(a, b))).",
        require="always(impl(occurs(a), eventually([2, 6], occurs(b))))",
    )
    follower, sizes = gocos_pl.follow(problem), []
    for number in range(4001):
        if number == 2000:
            tracemalloc.start()
        assert not follower.observe("aab"[number % 3], number).violations
        if number in (2500, 4000):
            sizes.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert sizes[1] - sizes[0] < 1500
