"""At a limit the answer is `unknown`, with the limit's name."""

import os
import signal
import subprocess
import sys
import time

import families
import pytest
from riddles import HARD
from support import DOMAINS, cli_json, family, gocos

import gocos_pl
from gocos_pl.synthesis.reading import Reading

unix = pytest.mark.skipif(sys.platform != "linux", reason="needs a terminal and resource limits")


@pytest.fixture
def hard(tmp_path):
    path = tmp_path / "hard.pl"
    path.write_text(HARD)
    return path


@pytest.mark.parametrize("engine", ["regions", "zones", "auto"])
@pytest.mark.parametrize(
    ("limit", "name"),
    [({"time_limit": 0}, "time"), ({"node_limit": 5}, "node"), ({"memory_limit": 1}, "memory")],
)
def test_each_limit_is_named(engine, limit, name):
    result = gocos_pl.synthesize(family("courier 1 1 0"), engine=engine, **limit)
    assert (result.verdict, result.controller) == ("unknown", None)
    assert f"{name} limit" in result.reason


def test_the_analyses_have_limits_too():
    problem = gocos_pl.load(DOMAINS / "camera_robot.pl")
    controller = gocos_pl.synthesize(problem).controller
    formula = "eventually([0, t], holding)"
    answers = [
        gocos_pl.verify(problem, controller, node_limit=2),
        gocos_pl.explain(problem, node_limit=2),
        gocos_pl.tighten(*problem.files, require=formula, parameter="t", node_limit=2),
        gocos_pl.query(problem, "after(main, holding)", node_limit=2),
    ]
    assert [answer.verdict for answer in answers[:3]] == ["unknown"] * 3
    assert answers[3].holds is None
    assert all("node limit of 2" in answer.reason for answer in answers)


@pytest.mark.parametrize("engine", ["regions", "zones"])
def test_a_time_limit_ends_a_long_search(hard, engine):
    status, answer = cli_json("synth", hard, "--engine", engine, "--time-limit", "0.3")
    assert (status, answer["verdict"]) == (3, "unknown")
    assert "time limit of 0.3 s" in answer["reason"]


def test_loading_counts_and_the_limit_is_named_as_it_was_given(hard, monkeypatch):
    load = Reading.load

    def slowly(*arguments):
        problem = load(*arguments)
        time.sleep(1.1)
        return problem

    monkeypatch.setattr(Reading, "load", slowly)
    answer = cli_json("synth", hard, "--time-limit", "1.05")[1]
    assert (answer["reason"], answer["nodes"]) == ("the time limit of 1.05 s was reached", 0)


@pytest.mark.parametrize("command", ["check", "synth"])
def test_the_memory_limit_holds_while_loading(command, tmp_path):
    path = tmp_path / "large.pl"
    path.write_text("".join(f"fact({n}).\n" for n in range(50_000)) + "a mistake at the end.")
    status, answer = cli_json(command, path, "--memory-limit", 1)
    assert (status, answer["reason"]) == (3, "the memory limit of 1 MB was reached")


def test_a_problem_is_as_good_as_new_after_a_limit():
    problem = family("workshop 3 1000 0")
    assert gocos_pl.synthesize(problem, node_limit=10).verdict == "unknown"
    assert gocos_pl.synthesize(problem).verdict == "controllable"


@unix
def test_it_stops_before_the_system_would_end_it(tmp_path):
    import resource

    path = tmp_path / "large.pl"
    path.write_text(families.text("courier 1 100000 0"))
    size = 300 << 20

    def confine():
        resource.setrlimit(resource.RLIMIT_AS, (size, size))

    done = gocos("synth", path, "--engine", "regions", preexec_fn=confine)
    assert done.returncode == 3
    assert "memory limit" in done.stdout


@unix
def test_a_terminal_shows_progress_and_ctrl_c_leaves_no_file(hard, tmp_path):
    import pty

    ours, theirs = pty.openpty()
    command = [sys.executable, "-m", "gocos_pl", "synth", hard, "--time-limit", "60"]
    command += ["-o", tmp_path / "controller.json", "--report", tmp_path / "report.html"]

    def heed_ctrl_c():  # a job in the background inherits that it is ignored
        signal.signal(signal.SIGINT, signal.SIG_DFL)

    pipes = {"stdout": subprocess.PIPE, "stderr": theirs}
    with subprocess.Popen(command, **pipes, preexec_fn=heed_ctrl_c) as process:
        os.close(theirs)
        seen = b""
        while b"a second" not in seen:
            seen += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.communicate()[0] == b""
    assert process.returncode == 130
    seen += os.read(ours, 10_000)
    os.close(ours)
    assert b" nodes, " in seen
    assert b"Traceback" not in seen
    assert list(tmp_path.iterdir()) == [hard]


def test_the_advice_fits_what_the_search_met():
    text = """fun_fluent(n). initially(n, 0). prim_action(add(K)) :- between(1, 6, K).
    poss(add(_), n < 5000). causes_val(add(K), n, N, N is n + 2 * K).
    proc(main, [star(pi(k, add(k))), ?(1 is n mod 2)])."""
    problem = gocos_pl.load(text=text)
    [note] = gocos_pl.synthesize(problem, node_limit=100, lookahead="never").notes
    assert "up to 6 steps on offer" in note and "fewer choices" in note
    assert not any(word in note for word in ("overlap", "under way", "exogenous", "time"))
