"""Starts, asks and ends the processes in which CP-SAT runs.

`multiprocessing` would import the host's main module again, and refuses to work in its own pools.
No thread is started here either, as Python forbids that once the main thread has ended.
"""

from __future__ import annotations

import atexit
import json
import os
import selectors
import signal
import subprocess
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from gocos_pl.scheduling import cpsat

_POLL_SECONDS = 0.02

_idle: dict[int, list[SolverProcess]] = {}
"""By the id of their host, since a fork inherits this table but must not use what is in it."""


class SolverFault(Exception):
    """OR-Tools cannot be used. The message is a clause that says why."""


class SolverProcess:
    """It serves one caller at a time."""

    def __init__(self) -> None:
        if sys.modules.get("ortools", sys) is None:  # which is how a host forbids an import
            raise SolverFault("OR-Tools is not installed")
        path = [entry for entry in sys.path if isinstance(entry, str)]
        # With -S it runs none of the host's start-up hooks.
        command = [_interpreter(), "-S", cpsat.__file__, str(os.getpid()), *path]
        # The reading end stays open here too, so that a dead solver never causes a SIGPIPE.
        self._pipe = os.pipe()
        try:
            os.set_blocking(self._pipe[1], False)
            self._process = subprocess.Popen(
                command,
                stdin=self._pipe[0],
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                start_new_session=True,  # Ctrl-C is the host's business
            )
        except BaseException:
            self._close_pipe()
            raise
        self.pid = self._process.pid

    @staticmethod
    def taken() -> SolverProcess:
        """An idle one, or else a new one, which starts up while the caller goes on."""
        idle = _idle.setdefault(os.getpid(), [])
        with suppress(IndexError):
            while (found := idle.pop())._process.poll() is not None:
                found.end()
            return found
        try:
            return SolverProcess()
        except OSError as error:
            raise SolverFault(f"OR-Tools could not be started ({error})") from None

    def release(self) -> None:
        """Keeps it for the next caller, unless another is kept already."""
        if idle := _idle[os.getpid()]:
            self.end()
        else:
            idle.append(self)

    def end(self) -> None:
        self._process.kill()
        self._process.wait()
        assert self._process.stdout
        self._process.stdout.close()
        self._close_pipe()

    def ask(self, model: str, parameters: str, go_on: Callable[[], bool]) -> dict[str, Any] | None:
        """None if `go_on` said to stop. After that or an exception, the process must be ended."""
        assert self._process.stdout
        unsent, heard = memoryview(json.dumps([model, parameters]).encode() + b"\n"), b""
        with selectors.DefaultSelector() as selector:
            selector.register(self._pipe[1], selectors.EVENT_WRITE)
            selector.register(self._process.stdout, selectors.EVENT_READ)
            while b"\n" not in heard.partition(cpsat.MARK)[2]:
                if not go_on():
                    return None
                for key, _ in selector.select(_POLL_SECONDS):
                    if key.fd == self._pipe[1]:
                        with suppress(BlockingIOError):
                            unsent = unsent[os.write(key.fd, unsent) :]
                        if not unsent:
                            selector.unregister(key.fd)
                    elif chunk := os.read(key.fd, 1 << 20):
                        heard += chunk
                    else:
                        raise SolverFault(self._death(heard))
        answer: dict[str, Any] = json.loads(heard.partition(cpsat.MARK)[2].partition(b"\n")[0])
        if answer["status"] == "missing":
            raise SolverFault("OR-Tools is not installed")
        if answer["status"] == "broken":
            raise SolverFault(f"OR-Tools does not work ({_brief(answer['error'])})")
        return answer

    def _death(self, heard: bytes) -> str:
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode or 0
        how = signal.strsignal(-code) if code < 0 else f"exit status {code}"
        words = heard.decode(errors="replace").strip().splitlines()
        return f"OR-Tools crashed ({_brief(': '.join([str(how), *words[-1:]]))})"

    def _close_pipe(self) -> None:
        for end in self._pipe:
            os.close(end)


def _interpreter() -> str:
    """In a program that embeds Python, `sys.executable` may be that very program."""
    version = "python{}.{}".format(*sys.version_info)
    for path in (Path(sys.executable or ""), Path(sys.base_exec_prefix, "bin", version)):
        named = path.name.lower().startswith(("python", "pypy"))
        if named and path.is_file() and os.name == "posix":
            return str(path)
    raise SolverFault("OR-Tools could not be started (no Python to run it in was found)")


def _brief(text: str) -> str:
    return " ".join(text.split())[:300]


@atexit.register
def _end_idle() -> None:
    idle = _idle.get(os.getpid(), [])
    while idle:
        idle.pop().end()
