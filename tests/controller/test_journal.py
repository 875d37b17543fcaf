"""The executor's journal: what it holds, and how a run goes on from it."""

import asyncio
import errno
import json
import os
import threading
import time
from fractions import Fraction

import crashes
import pytest
from test_executor import ACTIONS, EXACT, HOPEFUL, LOOSE, WINDOW, Rig, controller_for

import gocos_pl
from gocos_pl import Executor, FormatError

DRIVE = ACTIONS + "duration(a, 1, 5). duration(b, 1, 5). proc(main, [conc(a, b), e])."
DOORS = ACTIONS + (
    "rel_fluent(p). unknown(p, [true, false]). duration(a, 1, 5). proc(main, [a, if(p, b, e)])."
)
OWED = ACTIONS + "env_action(e). guard(e, k =< 4). proc(main, e)."


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.journal"


def life(controller, path, at, *events, **options):
    """A process that starts at this time of a clock which keeps its origin. So are events timed."""
    controller = controller_for(controller) if isinstance(controller, str) else controller
    at = Fraction(str(at))
    later = [(action, Fraction(str(time)) - at) for action, time in events]
    rig = None
    rig = Rig(
        controller,
        *later,
        journal=path,
        clock=lambda: 500 + at + (rig.time.now if rig else 0),
        **options,
    )
    return rig


def lived(*arguments, **options):
    rig = life(*arguments, **options)
    with rig.executor:
        rig.ending = rig.run()
    return rig


def written(path):
    records = (json.loads(line) for line in path.read_text().splitlines() if line[0] != "#")
    return [(one.get("action"), Fraction(one["time"])) for one in records]


def judged(text, path):
    return gocos_pl.monitor(gocos_pl.load(text=text), path)


def test_a_step_is_on_the_disk_before_it_begins(path, monkeypatch):
    synced, seen, real = [], [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda file: (real(file), synced.append(written(path))))
    rig = lived(LOOSE, path, 0, ("end(a)", 1), act=lambda _: seen.append(synced[-1]))
    steps = [("start(a)", 0), ("end(a)", 1), ("b", 1)]
    assert (rig.ending, seen) == ("finished", [steps[:1], steps])
    assert judged(LOOSE, path).accepted


def test_the_lateness_includes_the_write(path, monkeypatch):
    def slow(_):
        rig.time.now += Fraction(1, 4) if written(path) else 0

    rig = life(WINDOW, path, 0)
    monkeypatch.setattr(os, "fsync", slow)
    assert rig.run() == "finished"
    assert (written(path), rig.started) == ([("a", 2)], [("a", Fraction(9, 4))])
    assert rig.executor.lateness == Fraction(1, 4)


def test_it_goes_on_and_says_what_was_under_way(path, caplog):
    first = lived(DRIVE, path, 0, ("stop", 1))
    assert sorted(first.executor.running) == ["a", "b"]
    steps = []
    second = life(DRIVE, path, 2, ("end(b)", 3), on_step=lambda *step: steps.append(step))
    assert second.executor.running == first.executor.running
    assert second.executor.unconfirmed == first.started[-1][0]
    assert "may not have begun" in caplog.text
    second.executor.notify("end(a)")
    second.time.now += 1  # before `run`, from which the later event is counted
    assert second.run() == "finished"
    assert steps == [("end(a)", 2), ("end(b)", 4), ("e", 4)]
    assert (second.executor.trace, second.executor.running) == (written(path), [])
    assert [action for action, _ in second.started] == ["e"]
    assert judged(DRIVE, path).accepted
    third = lived(DRIVE, path, 99)
    assert (third.ending, third.started) == ("finished", [])


def test_an_action_that_is_only_named_start_is_not_under_way(path):
    text = "prim_action(start(engine)). poss(_, true). proc(main, start(engine))."
    assert lived(text, path, 0).executor.running == []


def test_it_records_its_world(path):
    controller = controller_for(DOORS)
    world = controller.worlds.index({"p": "false"})
    lived(DOORS, path, 0, ("stop", 1), world=world)
    before = path.read_bytes()
    with pytest.raises(FormatError, match="p = false"):
        life(DOORS, path, 2, world=1 - world)
    assert path.read_bytes() == before
    assert lived(DOORS, path, 2, ("end(a)", 3)).started == [("e", 1)]
    assert judged(DOORS, path).world == world


@pytest.mark.parametrize(
    ("text", "complaint"), [(LOOSE, "end(a) was due"), (WINDOW, "a was due"), (OWED, "e was due")]
)
def test_a_bound_that_passed_meanwhile_is_broken_and_stays_so(path, text, complaint):
    lived(text, path, 0, ("stop", 1))
    second = lived(text, path, 9)
    assert (second.ending, second.started) == ("broken", [])
    assert complaint in str(second.errors[0])
    assert written(path)[-1] == (None, 9)
    third = lived(text, path, 10)
    assert (third.ending, third.started) == ("broken", [])


@pytest.mark.parametrize(
    ("options", "complaint"), [({}, "the clock went back"), ({"unit": 2}, "same clock and unit")]
)
def test_a_clock_that_cannot_be_trusted_on_going_on_is_broken(path, options, complaint):
    lived(DRIVE, path, 0, ("end(a)", 2), ("stop", 3))
    steps = written(path)
    second = life(DRIVE, path, 1, **options)
    second.executor.notify("end(b)")
    assert (second.run(), second.started) == ("broken", [])
    assert complaint in str(second.errors[0])
    assert written(path) == steps and "end(b)" in path.read_text()


def test_the_default_clock_measures_the_time_between_by_the_wall_clock(path, monkeypatch):
    controller = controller_for(ACTIONS + "duration(a, 0, inf). proc(main, [a, b, a]).")
    real, offset = time.time_ns, [0]
    monkeypatch.setattr(time, "time_ns", lambda: real() + offset[0] * 10**9)

    def act(action):
        if action == "start(a)" and len(first.trace) == 1:
            offset[0] = 10**6  # the clock is set during the run, which takes no time
            first.notify("end(a)")
        elif action == "start(a)":
            first.stop()

    with Executor(controller, act, journal=path, unit=10) as first:
        assert asyncio.run(first.run()) == "stopped"
    offset[0] -= 3000
    with pytest.raises(gocos_pl.ObservationError, match="the clock went back"):  # noqa: SIM117
        with Executor(controller, act, journal=path, unit=10) as early:
            asyncio.run(early.run())
    offset[0] += 6000
    second = Executor(controller, act, journal=path, unit=10)
    second.notify("end(a)")
    assert asyncio.run(second.run()) == "finished"
    assert 300 <= second.trace[-1][1] < 310


def test_after_a_missed_deadline_it_tells_the_truth_until_it_is_closed(path):
    seen = []
    rig = life(DRIVE, path, 0, ("end(b)", 2), on_broken=lambda _: seen.extend(written(path)))
    assert rig.run() == "broken"
    assert seen[-1][0] is None and 5 < seen[-1][1] < Fraction("5.001")
    assert rig.executor.running == ["a"]
    rig.time.now = 7
    for action in ("end(b)", "smoke", "end(", 'x"\n{"time": 99}'):
        rig.executor.notify(action)
    thread = threading.Thread(target=rig.executor.notify, args=["end(a)"])
    thread.start()
    thread.join()
    assert (written(path), rig.executor.running) == ([*seen, ("end(a)", 7)], [])
    assert path.read_text().count("# left out") == 4
    rig.executor.close()
    rig.executor.notify("e")
    assert written(path)[-1] == ("end(a)", 7)
    assert not judged(DRIVE, path).legal
    assert judged(DRIVE.replace("a, 1, 5", "a, 1, 7"), path).legal


def test_a_step_at_a_wrong_time_is_kept_and_so_are_those_behind_it(path):
    lived(DRIVE, path, 0, ("stop", "0.1"))
    rig = life(DRIVE, path, "0.5")
    for action in ("end(a)", "end(a)", "end(b)"):
        rig.executor.notify(action)
    with rig.executor:
        assert rig.run() == "broken"
    assert written(path)[2:] == [("end(a)", Fraction(1, 2)), ("end(b)", Fraction(1, 2))]
    again = lived(DRIVE, path, 2)
    assert (again.ending, again.started, again.executor.running) == ("broken", [], [])
    assert "run.journal:4: end(a) at 0.5 breaks its duration" in str(again.errors[0])


def test_a_step_that_is_not_offered_is_a_comment(path):
    text = (
        HOPEFUL.replace("main, a", "main, [a, a]") + "guard(a, k >= 9). causes_false(a, p, true)."
    )
    rig = lived(controller_for(text, "safe"), path, 0, ("x", 1), ("x", 2))
    assert (rig.ending, written(path)) == ("broken", [("x", 1)])
    assert '# left out {"action": "x", "time": "2"' in path.read_text()


def test_after_stop_the_tolerance_still_applies_so_that_the_run_can_go_on(path):
    first = life(EXACT, path, 0, ("stop", "0.5"), tolerance="0.02")
    assert first.run() == "stopped"
    first.time.now = Fraction("1.01")
    first.executor.notify("end(a)")
    first.executor.close()
    assert first.executor.trace == [("start(a)", 0)]
    second = lived(EXACT, path, 2, tolerance="0.02")
    assert (second.ending, second.executor.adjusted) == ("finished", {1: Fraction("1.01")})
    assert judged(EXACT, path).accepted


def test_closing_stops_a_run_and_keeps_what_was_reported(path):
    def act(_):
        rig.time.now += 1
        rig.executor.notify("end(a)")
        rig.executor.close()

    rig = life(LOOSE, path, 0, act=act)
    assert (rig.run(), written(path)) == ("stopped", [("start(a)", 0), ("end(a)", 1)])
    with life(LOOSE, path, 1).executor as unused:
        assert unused.unconfirmed is None
    with pytest.raises(RuntimeError, match="closed"):
        asyncio.run(unused.run())


def test_another_controller_is_refused_and_so_is_a_journal_in_use(path, tmp_path):
    first = life(LOOSE, path, 0, ("stop", 1))
    assert first.run() == "stopped"
    with open(path, "a") as file:
        file.write('{"action": "en')
    before = path.read_bytes()
    with pytest.raises(FormatError, match="in use"):
        life(LOOSE, path, 1)
    first.executor.close()
    with pytest.raises(FormatError, match="another controller"):
        life(LOOSE.replace("1, 2", "1, 3"), path, 1)
    assert path.read_bytes() == before
    controller_for(LOOSE).save(tmp_path / "saved.json")
    saved = gocos_pl.Controller.load(tmp_path / "saved.json")
    assert lived(saved, path, 1, ("end(a)", 2)).ending == "finished"


@pytest.mark.parametrize(
    ("content", "complaint"),
    [
        (b"proc(main, a).", "not a journal"),
        (b"# notes", "not a journal"),
        (b'{"action": "start(a)", "time": 0}\n', "not a journal"),
        (b"\0\xff\xfe", "not a journal"),
        (b"# gocos-journal {}\n", ":1: the journal's header is damaged"),
        (b'# gocos-journal {"version": 1, "values": {}, "clock": "own"}\n', ":1: None is not a"),
        (b'# gocos-journal {"version": 1, "values": {}}\r{"time": 1}\r', "header is damaged"),
        (b'# gocos-journal {"version": 99}\n', "upgrade"),
        (b"HEADER\n{oops\n{}\n", ":2: this is not a line of a journal"),
        (b'HEADER\n{"action": [], "time": 1}\n', ':2: "action" must be text'),
        (b'HEADER\n{"time": "soon"}\n', ":2: 'soon' is not a time"),
    ],
)
def test_any_other_file_is_left_as_it_is(path, content, complaint):
    lived(WINDOW, path, 0, ("stop", 1))
    content = content.replace(b"HEADER\n", path.read_bytes())
    path.write_bytes(content)
    for _ in range(2):  # a refusal leaves no lock behind
        with pytest.raises(FormatError, match=complaint):
            life(WINDOW, path, 1)
    assert path.read_bytes() == content


def test_what_cannot_be_a_journal_is_refused(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "journal"):
        with pytest.raises(FormatError, match="cannot be used as a journal"):
            life(WINDOW, path, 0)


@pytest.mark.parametrize("zeros", [b"", b"\0\0\0"])
def test_it_goes_on_from_a_journal_that_is_cut_anywhere(path, zeros, monkeypatch):
    monkeypatch.setattr(os, "fsync", lambda _: None)
    text = ACTIONS + "proc(main, [a, b, e])."
    problem, steps = gocos_pl.load(text=text), ["a", "b", "e"]
    lived(text, path, 0)
    whole = path.read_bytes()
    header = whole.index(b"\n")
    for size in [*range(20), *range(header - 2, len(whole) + 1)]:
        path.write_bytes(whole[:size] + zeros)
        cut = whole[header + 1 : size]
        kept = cut.count(b"\n" if zeros else b"}")
        if size > header:
            assert gocos_pl.monitor(problem, path, warn=lambda _: None).steps == kept
        rig = lived(text, path, 1)
        assert [action for action, _ in rig.started] == steps[kept:]
        assert [action for action, _ in written(path)] == steps


@pytest.mark.parametrize("room", [0, 10, 50, 100])
def test_a_full_disk_stops_the_run_before_the_next_action(path, room, monkeypatch):
    lived(DRIVE, path, 0, ("stop", 1))
    steps, limit, real = written(path), path.stat().st_size + room, os.write

    def write(file, data):
        if (left := limit - os.fstat(file).st_size) <= 0:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        return real(file, data[:left])

    rig = life(DRIVE, path, 2)
    rig.executor.notify("end(a)")
    rig.executor.notify("end(b)")
    with monkeypatch.context() as patch:
        patch.setattr(os, "write", write)
        with pytest.raises(FormatError, match="cannot be written: no space left"):
            rig.run()
    assert not rig.started and written(path)[:2] == steps
    rig.executor.close()
    assert written(path) == [*steps, ("end(a)", 2), ("end(b)", 2)]
    assert lived(DRIVE, path, 3).started == [("e", 0)]


def test_no_action_begins_twice_when_the_process_is_killed(tmp_path):
    assert crashes.kill_often(tmp_path, 5)["steps"] > 0
