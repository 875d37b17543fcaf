"""Problems side by side in one process, and the ways to stop Prolog."""

import gc
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from frontend import MAIN, ROBOT, errors, load, runs, verdict
from support import gocos

import gocos_pl
from gocos_pl.domain.bridge import bridge

# Few inferences, and each a slow one, so that no limit but that on time ends it for hours.
ENDLESS = "slow :- between(1, inf, N), _ is 7 ** 200000 mod N, fail.\n"
LATE = ENDLESS + "prim_action(a). poss(a, true). proc(main, [" + "a, " * 50 + "?(slow)])."


def test_problems_do_not_see_each_other():
    first = load(":- op(700, xfx, likes).\nann likes tea.\nproc(main, ?(ann likes tea)).")
    second = load("member(_, _). proc(main, ?(member(a, []))).")
    assert "syntax error" in errors("ann likes tea. proc(main, []).")[0].message
    assert "not a fluent" in errors("proc(main, ?(likes(ann, tea))).")[0].message
    assert runs(load("proc(main, ?(member(a, []))).")) == set()
    assert runs(first) == runs(second) == {""}


def test_problems_do_not_see_the_host_program():
    bridge().run("assertz(user:known_to_the_host(1))")
    assert "not a fluent" in errors("proc(main, ?(known_to_the_host(1))).")[0].message


def test_reloading_gives_the_edited_files(tmp_path):
    (tmp_path / "main.pl").write_text(":- [task].\n" + ROBOT)
    (tmp_path / "task.pl").write_text("proc(main, boot).")
    before = gocos_pl.load(tmp_path / "main.pl")
    (tmp_path / "task.pl").write_text("proc(main, go(kitchen)).")
    assert runs(gocos_pl.load(tmp_path / "main.pl")) == {"go(kitchen)"}
    assert runs(before) == runs(pickle.loads(pickle.dumps(before))) == {"boot"}


def test_dropped_problems_are_freed():
    def held():
        gc.collect()
        load("proc(main, []).")  # a request frees what was dropped before it
        return int(bridge().call("gocos_test", "held", ""))

    bridge().run(
        "assertz((gocos_test:held(_, _Text) :- statistics(modules, _Modules), "
        "findall(_Trie, current_trie(_Trie), _Tries), length(_Tries, _Count), "
        "_Sum is _Modules + _Count, number_string(_Sum, _Text)))"
    )

    def work():
        assert runs(load(ROBOT + MAIN))
        assert errors(ROBOT + "proc(main, bot).")

    work()
    before = held()
    kept = [load(ROBOT + MAIN) for _ in range(5)]
    assert held() >= before + len(kept)
    del kept
    for _ in range(20):
        work()
    assert held() <= before


def test_threads():
    shared = load(ROBOT + "duration(go(_), 1, 2). proc(main, conc(go(kitchen), [boot, grasp])).")

    def work(bound):
        own = ROBOT + MAIN + "duration(boot, 1, 6)."
        expected = "controllable" if bound >= 6 else "uncontrollable"
        assert verdict(own, require=f"eventually([0, {bound}], camera_on)") == expected
        return gocos_pl.synthesize(shared).verdict

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(work, range(12))) == {"controllable"}


def test_prolog_may_be_started_by_a_thread_that_ends():
    script = """if True:
        import sys, threading, gocos_pl
        def work():
            print(gocos_pl.synthesize(gocos_pl.load(text=sys.argv[1])).verdict)
        for _ in range(2):
            thread = threading.Thread(target=work)
            thread.start()
            thread.join()
        work()
    """
    done = subprocess.run([sys.executable, "-c", script, ROBOT + MAIN], capture_output=True)
    assert (done.returncode, done.stdout.split(), done.stderr) == (0, [b"controllable"] * 3, b"")


def test_a_time_limit_reaches_into_prolog():
    problem = load(LATE)
    for _ in range(2):
        result = gocos_pl.synthesize(problem, time_limit=0.2)
        assert (result.verdict, "time limit" in result.reason) == ("unknown", True)
    with pytest.raises(gocos_pl.LimitReached, match="time limit"):
        load(ENDLESS + "proc(main, []) :- catch(slow, _, slow).", time_limit=0.2)
    assert verdict(ROBOT + MAIN) == "controllable"


def test_ctrl_c_reaches_into_prolog():
    problem = load(LATE)
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(0.3, signal.raise_signal, [signal.SIGINT])
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            gocos_pl.synthesize(problem)
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, before)
    assert verdict(ROBOT + MAIN) == "controllable"


@pytest.mark.parametrize(
    ("settings", "advice"),
    [
        ({"GOCOS_BRIDGE": "pyswip"}, "apt install swi-prolog"),
        ({"GOCOS_BRIDGE": "janus"}, "pip install janus-swi"),
        ({"GOCOS_BRIDGE": "other"}, "must be pyswip or janus"),
    ],
)
def test_without_prolog_the_user_is_told_what_to_install(tmp_path, settings, advice):
    """pyswip is sent to a library that is not there, and janus cannot be imported."""
    (tmp_path / "janus_swi.py").write_text("raise ImportError('no libswipl')")
    (tmp_path / "robot.pl").write_text(ROBOT + MAIN)
    missing = {
        "LIBSWIPL_PATH": str(tmp_path / "libswipl.so"),
        "SWI_HOME_DIR": str(tmp_path),
        "PYTHONPATH": os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", ".")]),
    }
    done = gocos("synth", tmp_path / "robot.pl", "--json", env=os.environ | missing | settings)
    assert done.returncode == 2
    assert advice in json.loads(done.stdout)["errors"][0]["message"]
