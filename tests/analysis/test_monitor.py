"""Recorded runs: what `monitor` says of them, and the forms in which they arrive."""

import json
import random

import pytest
from sampling import sized
from support import DOMAINS, PROBLEMS, SAVED_FORMS, cli, cli_json, mutated

import gocos_pl

CAMERA = DOMAINS / "camera_robot.pl"
GOOD = [
    ("start(drive)", 0),
    ("start(boot)", 0.1),
    ("end(boot)", 2.1),
    ("end(drive)", "13/3"),
    ("start(grasp)", 5),
    ("end(grasp)", 7),
    ("shut_down", 7),
]
RECORDS = [{"action": action, "time": time} for action, time in GOOD]
LINES = "".join(f"{json.dumps(record)}\n" for record in RECORDS)


@pytest.fixture(scope="module")
def camera():
    return gocos_pl.load(CAMERA)


def changed(position, step):
    return [*GOOD[:position], step, *GOOD[position + 1 :]]


def test_a_good_run(camera):
    found = gocos_pl.monitor(camera, GOOD)
    assert (found.legal, found.finished, found.satisfied, len(found.held)) == (True, True, True, 4)


@pytest.mark.parametrize(
    ("position", "step", "words"),
    [
        (2, ("end(boot)", 2), "time in boot >= 2 must hold, but it is 1.9"),
        (2, ("end(drive)", 4), "time in boot =< 3 must hold, but it is 3.9"),
        (3, ("end(drive)", 1), "time runs backwards"),
        (3, ("start(grasp)", 3), "start(grasp)"),
        (3, ("fly", 3), "fly"),
    ],
)
def test_the_first_illegal_step(camera, position, step, words):
    found = gocos_pl.monitor(camera, changed(position, step))
    assert (found.legal, found.steps) == (False, position)
    assert f"step {position + 1}," in found.illegal
    assert words in found.illegal


def test_legal_is_judged_by_the_model_alone(camera):
    found = gocos_pl.monitor(camera, changed(6, ("shut_down", 13)))
    assert (found.legal, found.finished, found.satisfied) == (True, True, False)
    [violation] = found.violations
    assert (violation.requirement.line, violation.fault.position) == (34, 7)
    assert "shut_down) was due in [2.1, 12.1]" in str(violation)


def test_a_run_that_stops_early(camera):
    found = gocos_pl.monitor(camera, GOOD[:-1])
    assert (found.legal, found.finished, found.satisfied) == (True, False, False)


def test_a_trace_may_fit_several_worlds():
    problem = gocos_pl.load(
        CAMERA, text="rel_fluent(wet). unknown(wet, [true, false]).", require="neg(wet)"
    )
    found = gocos_pl.monitor(problem, GOOD)
    assert (found.fits, found.world, found.satisfied) == ((0, 1), 1, True)
    assert not gocos_pl.monitor(problem, GOOD, world=0).satisfied


def test_a_long_run():
    problem = gocos_pl.load(
        text="prim_action(a). prim_action(b). poss(_, true). proc(main, star(ndet(a, b))).",
        require="always(impl(occurs(a), eventually([0, 3], occurs(b))))",
    )
    steps = (("a" if n % 2 == 0 or 15_000 < n < 15_004 else "b", n) for n in range(20_000))
    [violation] = gocos_pl.monitor(problem, steps).violations
    assert violation.fault.time == 15_004


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps(RECORDS, indent=2),
        "\n".join(json.dumps(record, indent=1) for record in RECORDS),
        "# recorded on Monday\n\n" + LINES.replace("\n", "  \n\n"),
        LINES.replace("(", "( ").replace("shut_down", "'shut_down'"),
        LINES.replace("}", ', "battery": 0.93}'),
    ],
)
def test_other_layouts(camera, text, tmp_path):
    (tmp_path / "trace").write_text(text)
    assert gocos_pl.monitor(camera, tmp_path / "trace") == gocos_pl.monitor(camera, GOOD)


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms(form, tmp_path):
    problem = gocos_pl.load(text="prim_action(größe). poss(_, true). proc(main, [größe, größe]).")
    path = tmp_path / "it's $HOME [1].jsonl"
    path.write_bytes(SAVED_FORMS[form]('{"action": "größe", "time": 1}\n' * 2))
    found = gocos_pl.monitor(problem, path)
    assert (found.legal, found.finished, found.steps) == (True, True, 2)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("start(boot) 1", "not JSON"),
        ('{"action": "start(boot)"}', '"time" is missing'),
        ('{"action": "start(boot)", "time": "soon"}', "not a time"),
        ('{"action": "start(boot)", "time": NaN}', "not a time"),
        ('{"action": "start(boot)", "time": true}', "not a time"),
        ('{"action": "start(boot", "time": 1}', "not an action"),
        ('{"action": ["start"], "time": 1}', "must be text"),
    ],
)
def test_a_bad_line_is_named(line, words, tmp_path):
    (tmp_path / "trace.jsonl").write_text(f"{LINES.splitlines()[0]}\n\n{line}\n")
    done = cli("monitor", CAMERA, "--trace", tmp_path / "trace.jsonl")
    assert done.exit_code == 2
    assert "trace.jsonl:3: " in done.stderr
    assert words in done.stderr


def test_the_command(tmp_path):
    (tmp_path / "trace.jsonl").write_text(LINES)
    status, answer = cli_json("monitor", CAMERA, "--trace", tmp_path / "trace.jsonl")
    assert (status, answer["legal"], answer["finished"], answer["satisfied"]) == (0, *[True] * 3)
    assert cli("monitor", CAMERA, "--trace", tmp_path / "none.jsonl").exit_code == 2


def test_mutated_traces_get_an_answer_or_a_clean_error(camera, tmp_path):
    rng, outcomes = random.Random(0), set()
    for _ in range(sized(150, 400)):
        (tmp_path / "trace").write_bytes(mutated(rng.choice([LINES, json.dumps(RECORDS)]), rng))
        try:
            outcomes.add(gocos_pl.monitor(camera, tmp_path / "trace").legal)
        except gocos_pl.FormatError as error:
            assert str(error).startswith(str(tmp_path / "trace"))
            outcomes.add("refused")
    assert outcomes == {True, False, "refused"}


SERVICE = PROBLEMS / "reactive" / "service_too_slow.pl"


@pytest.mark.parametrize(
    ("steps", "status", "satisfied", "broken"),
    [
        ([("call", 4), ("start(serve)", 4), ("end(serve)", 6)], 0, True, False),
        ([("call", 4), ("start(serve)", 6)], 0, False, False),
        ([("call", 4), ("start(serve)", 6.5)], 1, False, True),
        ([("call", 3)], 1, True, False),
    ],
)
def test_a_prefix_under_forever(steps, status, satisfied, broken, tmp_path):
    trace = tmp_path / "trace.jsonl"
    trace.write_text(json.dumps([{"action": a, "time": 5000 + t * 1000} for a, t in steps]))
    stamps = ("--origin", 5000, "--unit", 1000)
    found, answer = cli_json(
        "monitor", SERVICE, "--trace", trace, "--objective", "forever", *stamps
    )
    assert (found, answer["satisfied"], answer["broken"]) == (status, satisfied, broken)


@pytest.mark.parametrize(("time", "legal"), [(150, True), (499, False), (500, True)])
def test_a_guard_with_several_windows(time, legal):
    problem = gocos_pl.load(PROBLEMS / "robust" / "two_windows.pl")
    found = gocos_pl.monitor(problem, [("start(shoot)", 0), ("end(shoot)", 50), ("send", time)])
    assert found.legal == legal
    assert legal or "now >= 500 must hold, but it is 499" in found.illegal


def test_times_that_fit_no_machine_word(camera):
    late = changed(6, ("shut_down", f"{7 * 10**30 + 1}/{10**30}"))
    assert gocos_pl.monitor(camera, late).accepted
