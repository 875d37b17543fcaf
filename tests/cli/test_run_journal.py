"""`gocos run --journal`."""

import json
import resource

import pytest
from support import cli, gocos

import gocos_pl

TASK = """
prim_action(a). prim_action(b). poss(_, true). duration(a, 1, 5). clock(k). guard(b, k =< 9).
rel_fluent(p). unknown(p, [true, false]). proc(main, [a, b]).
"""


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "task.pl").write_text(TASK)
    gocos_pl.synthesize(gocos_pl.load("task.pl")).controller.save("c.json")
    return tmp_path


def lines(*steps):
    records = ({"action": action, "time": time} for action, time in steps)
    return "".join(
        json.dumps({k: v for k, v in r.items() if v is not None}) + "\n" for r in records
    )


def run(*steps, options=("--world", 1)):
    done = cli("run", "c.json", "--journal", "j", *options, stdin=lines(*steps))
    assert done.exit_code == 0, done.stderr
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_it_keeps_what_it_accepts_and_advises_for_the_end_of_the_journal():
    answers = run(("start(a)", 0), ("b", 1), ("end(a)", "0.5"))
    assert ["error" in answer for answer in answers] == [False, False, True, True]
    opening, *_ = run(("end(a)", 2), (None, 4), options=())
    assert (opening["running"], opening["unconfirmed"]) == (["a"], "start(a)")
    opening, early, last = run(("b", 3), ("b", 4))
    assert (opening["advice"]["action"], opening["advice"]["time"]) == ("b", "4")
    assert (opening["running"], opening["unconfirmed"]) == ([], None)
    assert "error" in early and last["finished"]
    judged = gocos_pl.monitor(gocos_pl.load("task.pl"), "j")
    assert (judged.accepted, judged.world, judged.steps) == (True, 1, 3)


def test_the_first_stamp_stays_the_origin():
    options = ("--world", 0, "--origin", "first", "--unit", 1000)
    run((None, 5000), ("b", 6000), options=options)
    run(("start(a)", 7000), options=options)
    _, answer = run(("end(a)", 9000), options=options)
    assert (answer["advice"]["time"], answer["advice"]["stamp"]) == ("2", "9000")


@pytest.mark.parametrize(
    ("options", "complaint"),
    [
        (("--journal", "new"), "several worlds"),
        (("--journal", "j", "--world", 0), "is not world 0"),
        (("--journal", "j", "--origin", "first"), "not begun with --origin first"),
        (("--journal", "c.json"), "is an input"),
        (("--journal", "task.pl"), "not a journal"),
        (("--journal", "-"), "must be a file"),
    ],
)
def test_refusals_change_no_file(folder, options, complaint):
    run(("start(a)", 0))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    done = cli("run", "c.json", *options, stdin=lines(("end(a)", 2)))
    assert (done.exit_code, done.stdout) == (2, "") and complaint in done.stderr
    assert {path: path.read_bytes() for path in before} == before


def test_a_journal_that_the_controller_cannot_follow_asks_for_a_new_plan(folder):
    run(("start(a)", 0))
    with open(folder / "j", "a") as journal:
        journal.write(lines((None, 6)))
    done = cli("run", "c.json", "--journal", "j")
    assert done.exit_code == 2 and "j:3" in done.stderr and "--after" in done.stderr


def test_a_line_that_cannot_be_written_gets_no_advice(folder):
    run(("start(a)", 0))
    before = (folder / "j").read_bytes()

    def little_room():
        resource.setrlimit(resource.RLIMIT_FSIZE, (len(before) + 9, len(before) + 9))

    steps = lines(("end(a)", 2), ("b", 2))
    done = gocos("run", "c.json", "--journal", "j", stdin=steps, preexec_fn=little_room)
    assert (done.returncode, len(done.stdout.splitlines())) == (2, 1)
    assert "cannot be written" in done.stderr and (folder / "j").read_bytes() == before
