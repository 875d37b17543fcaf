"""OR-Tools cannot hurt the program that asks for a schedule."""

import signal
import subprocess
import sys
import time

import psutil
import pytest

PRELUDE = """
import os, sys
from gocos_pl.base.budget import Budget
from gocos_pl.scheduling.problem import Activity, Cumulative, Project
from gocos_pl.scheduling.solver import solve

def ask(budget=None):
    machine = Cumulative([(Activity(0, 1, 2), 1), (Activity(2, 3, 3), 1)])
    return solve(Project([0] * 4, {}, [], [machine]), "makespan", 9, budget or Budget())
"""


def host(tmp_path, script, ortools=None):
    """Starts the script, which has no guard round its main part, beside a mock of OR-Tools."""
    if ortools is not None:
        (tmp_path / "ortools").mkdir()
        (tmp_path / "ortools" / "__init__.py").write_text(ortools)
    (tmp_path / "host.py").write_text(PRELUDE + script)
    command = [sys.executable, "-W", "error", "-u", str(tmp_path / "host.py")]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def test_it_serves_threads_forks_and_pools_and_loads_nothing_into_them(tmp_path):
    script = """
import multiprocessing, threading
print("main", ask().bound, "ortools" in sys.modules)
def bound(_):
    return ask().bound
with multiprocessing.get_context("fork").Pool(2) as pool:
    print(pool.map(bound, range(4)))
def late():
    threading.main_thread().join()
    print("late", ask().bound)
threading.Thread(target=late).start()
"""
    assert host(tmp_path, script).communicate()[0] == "main 5 False\n[5, 5, 5, 5]\nlate 5\n"


@pytest.mark.parametrize(
    ("ortools", "fault"),
    [
        (
            "raise ValueError('dtype size changed')",
            "does not work (ValueError: dtype size changed)",
        ),
        (
            "import absent_thing",
            "does not work (ModuleNotFoundError: No module named 'absent_thing",
        ),
        ("raise ModuleNotFoundError('gone', name='ortools')", "is not installed"),
        ("import os; os.write(2, b'bad descriptor'); os._exit(7)", "status 7: bad descriptor)"),
        ("import os; os.kill(os.getpid(), 9)", "crashed (Killed"),
    ],
)
def test_a_fault_is_named(tmp_path, ortools, fault):
    script = "import signal; signal.signal(signal.SIGPIPE, signal.SIG_DFL); print(ask().fault)"
    said = host(tmp_path, script, ortools).communicate()[0]
    assert said.startswith("OR-Tools ")
    assert fault in said


HANGS = "import time; time.sleep(600)"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_it_ends_with_its_host_even_during_the_import(tmp_path, how):
    script = """
import signal
signal.signal(signal.SIGINT, signal.default_int_handler)
ask(Budget(progress=lambda *_: print("waiting")))
"""
    with host(tmp_path, script, HANGS) as running:
        running.stdout.readline()
        (solver,) = psutil.Process(running.pid).children()
        running.send_signal(how)
        assert running.wait() == -how
    for _ in range(500):
        try:
            if solver.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.02)
    pytest.fail("the solver outlived its host")


def test_a_call_that_counts_no_effort_is_cut_off_by_the_clock(tmp_path):
    script = """
import time
real = time.monotonic
time.monotonic = lambda: 50 * real()
print(ask())
"""
    assert host(tmp_path, script, HANGS).communicate()[0] == "Unsolved(bound=0, fault='')\n"


def test_its_memory_counts_towards_the_limit(tmp_path):
    greedy = "hoard = b'x' * (150 << 20)\n" + HANGS
    said = host(tmp_path, "ask(Budget(megabytes=120))", greedy).communicate()[0]
    assert "the memory limit of 120 MB was reached" in said
