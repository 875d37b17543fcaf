"""No worker computes on once its answer is of no use, and none that dies is our fault."""

import multiprocessing
import signal
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from contextlib import suppress

import psutil
import pytest
from riddles import in_worlds

import gocos_pl
from gocos_pl.synthesis import workers

PATIENCE = 30


def process_pool(size):
    return ProcessPoolExecutor(size, multiprocessing.get_context("spawn"))


def wait_for(condition):
    due = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < due
        time.sleep(0.02)
    return found


@pytest.mark.parametrize(
    ("pool", "kinds"),
    [
        (process_pool, ("lost", "hard", "hard", "hard")),
        (ThreadPoolExecutor, ("lost", "hard", "hard", "hard")),
        (ThreadPoolExecutor, ("hard", "lost")),
    ],
)
def test_an_early_verdict_frees_a_users_executor(pool, kinds, monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "GRACE_SECONDS", 0.1)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    problem = gocos_pl.load(text=in_worlds(*kinds))
    with pool(2) as executor:
        result = gocos_pl.synthesize(problem, time_limit=2 * PATIENCE, executor=executor)
        decided = time.monotonic()
        assert executor.submit(abs, -1).result(PATIENCE) == 1
    assert time.monotonic() - decided < PATIENCE
    assert (result.verdict, result.losing_run.world) == ("uncontrollable", kinds.index("lost"))
    assert not list(tmp_path.iterdir())


@pytest.fixture
def command(tmp_path):
    """`synth --jobs 2` on a long search, and its two workers."""
    path = tmp_path / "hard.pl"
    path.write_text(in_worlds("hard", "hard"))
    arguments = ["synth", path, "--jobs", "2", "--time-limit", str(2 * PATIENCE)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-m", "gocos_pl", *arguments], **pipes) as process:

        def both():
            with suppress(psutil.Error):  # it also has children that come and go
                children = psutil.Process(process.pid).children()
                found = [one for one in children if "--multiprocessing-fork" in one.cmdline()]
                return found if len(found) == 2 else None

        try:
            yield process, wait_for(both)
        finally:
            process.kill()


def ended(worker):
    try:
        return worker.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.skipif(sys.platform == "win32", reason="needs signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_workers_do_not_outlive_the_command(command, name):
    process, both = command
    process.send_signal(getattr(signal, name))
    wait_for(lambda: all(map(ended, both)))
    assert process.wait(PATIENCE) not in (0, 1)


def test_a_killed_worker_makes_the_verdict_unknown(command):
    process, both = command
    both[0].kill()
    output, errors = process.communicate(timeout=PATIENCE)
    assert (process.returncode, errors) == (3, "")
    assert "a worker was killed" in output
    assert ended(both[1])
