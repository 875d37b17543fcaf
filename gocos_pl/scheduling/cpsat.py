"""The program of the solver's process, and the only one that loads OR-Tools.

It is run as a script, and imports nothing of gocos or of the host. Its arguments are the host's
process id and module path. It reads one request from each line, and answers each in one line.
"""

from __future__ import annotations

import json
import os
import queue
import select
import sys
import threading
from collections.abc import Callable
from typing import Any

MARK = b"\0answer "
"""Begins the line of an answer. Any other line is something that OR-Tools has printed."""

_STATUSES = {1: "invalid", 2: "solved", 3: "infeasible", 4: "solved"}


def _loaded() -> Callable[[str, str], Any]:
    """A function from the texts of a model and of its parameters to the solver's response."""
    try:  # From version 9.15 the solver itself reads both, and loads five times as fast.
        from ortools.sat.python.cp_model_helper import CpModelProto, SatParameters, SolveWrapper
    except ImportError:
        return _loaded_whole()

    def solve(text: str, settings: str) -> Any:
        model, parameters = CpModelProto(), SatParameters()
        solver: Any = SolveWrapper()
        if not (model.parse_text_format(text) and parameters.parse_text_format(settings)):
            raise ValueError("it cannot read the model or its parameters")
        solver.set_parameters(parameters)
        return solver.solve(model)

    return solve


def _loaded_whole() -> Callable[[str, str], Any]:
    from importlib import import_module

    cp_model = import_module("ortools.sat.python.cp_model")
    text_format = import_module("google.protobuf.text_format")

    def solve(text: str, settings: str) -> Any:
        model, solver = cp_model.CpModel(), cp_model.CpSolver()
        text_format.Parse(text, model.proto)
        text_format.Parse(settings, solver.parameters)
        solver.solve(model)
        return solver.response_proto

    return solve


def _listen(host: int, requests: queue.SimpleQueue[bytes]) -> None:
    """Ends this process with its host. A fork of the host may keep the pipe open beyond that."""
    pending = b""
    while os.getppid() == host:
        if select.select([0], [], [], 0.5)[0]:
            if not (chunk := os.read(0, 1 << 20)):
                break
            *lines, pending = (pending + chunk).split(b"\n")
            for line in lines:
                requests.put(line)
    os._exit(0)


def _answer(**fields: object) -> None:
    sys.stdout.buffer.write(b"\n" + MARK + json.dumps(fields).encode() + b"\n")
    sys.stdout.buffer.flush()


def _serve(host: int, path: list[str]) -> None:
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(host, requests), daemon=True).start()
    sys.path += path  # behind the standard library, which no script of the user's may shadow
    try:
        solve = _loaded()
        while True:
            response = solve(*json.loads(requests.get()))
            _answer(
                status=_STATUSES.get(int(response.status), "open"),
                values=list(response.solution),
                bound=response.best_objective_bound,
            )
    except BaseException as error:
        missing = isinstance(error, ModuleNotFoundError) and error.name == "ortools"
        _answer(status="missing" if missing else "broken", error=f"{type(error).__name__}: {error}")


if __name__ == "__main__":
    _serve(int(sys.argv[1]), sys.argv[2:])
