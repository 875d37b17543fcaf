"""Times whole `gocos` commands, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import families

ROOT = Path(__file__).parent.parent


class Measurement(NamedTuple):
    verdict: str
    seconds: float
    megabytes: float
    answer: dict[str, Any]


def domain(name: str) -> str:
    """A plant, a case of the tests, or a member of a family such as "courier 3 1000 0"."""
    if " " in name:
        return families.text(name)
    paths = (
        ROOT / folder / f"{name}.pl" for folder in ("benchmarks/plants", "tests/problems/cases")
    )
    return next(filter(Path.exists, paths)).read_text(encoding="utf-8")


def command(*arguments: str) -> Measurement:
    """The best of five runs if it is quick, as start-up noise would swamp one."""
    runs = [_once(arguments)]
    while len(runs) < 5 and runs[0].seconds < 5:
        runs.append(_once(arguments))
    return min(runs, key=lambda run: run.seconds)


def _once(arguments: tuple[str, ...]) -> Measurement:
    begin = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, "-m", "gocos_pl", *arguments, "--json"],
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        assert process.stdout
        answer = json.load(process.stdout)
        usage = os.wait4(process.pid, 0)[2]
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Measurement(answer.get("verdict", "error"), time.perf_counter() - begin, peak, answer)


def synth(name: str, engine: str, limit: float, verify: bool = False) -> Measurement:
    """With `verify`, measures the proof of the controller instead."""
    with tempfile.TemporaryDirectory() as folder:
        file, controller = f"{folder}/domain.pl", f"{folder}/controller.json"
        Path(file).write_text(domain(name), encoding="utf-8")
        found = command(
            "synth", file, "--engine", engine, "--time-limit", str(limit), "-o", controller
        )
        return command("verify", file, "--controller", controller) if verify else found
