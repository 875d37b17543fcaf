"""Times whole commands, each in a process of its own, and judges their answers."""

import compileall
import json
import os
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from typing import Any, NamedTuple

from targets import CAMERA, ROOT, Target

QUICK = 2
"""A run of fewer seconds is repeated, as start-up noise would swamp it."""
MOST_MEGABYTES = 1024


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    answer: dict[str, Any]
    limit: float | None = None

    @property
    def verdict(self) -> str:
        return str(self.answer.get("verdict", "error"))


class Timer:
    """Measures each command once, however many tables show it."""

    def __init__(self, folder: Path, limit: float | None = None) -> None:
        self._folder, self._limit = folder, limit
        self._domains: dict[str, Path] = {}
        self._measured: dict[tuple[str, ...], Measurement] = {}
        self.marks: Counter[str] = Counter()

    def warm_up(self) -> None:
        """Fills the caches that an installed gocos has: bytecode, and its compiled Prolog."""
        os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
        for package in ("gocos_pl", "benchmarks"):
            compileall.compile_dir(ROOT / package, quiet=1)
        _once(("-m", "gocos_pl", "synth", str(self._file(CAMERA.text)), "--json"))

    def synth(self, target: Target, *options: str, tries: int = 3) -> Measurement:
        """It gets twice its target, so that a near miss still has a figure."""
        limit = min(120, max(10, 2 * (target.seconds or 30)))
        saved = f"{self.controller(target)}{''.join(options)}"
        return self.gocos("synth", target.text, limit, "-o", saved, *options, tries=tries)

    def controller(self, target: Target) -> Path:
        """Where `synth` without options saves it."""
        return self._file(target.text).with_suffix(".json")

    def gocos(
        self, command: str, text: str, limit: float, *options: str, tries: int = 3
    ) -> Measurement:
        limit = min(limit, self._limit or limit)
        arguments = (command, str(self._file(text)), "--json", "--time-limit", str(limit), *options)
        return self._best(("-m", "gocos_pl", *arguments), tries)._replace(limit=limit)

    def peer(self, target: Target, tries: int = 3) -> Measurement:
        script, *arguments = target.peer
        return self._best((str(ROOT / "benchmarks" / script), *arguments), tries)

    def judged(self, found: Measurement, truth: str, seconds: float | None = None) -> str:
        """The time as a table shows it, with a mark for a wrong verdict or a missed target."""
        took = duration(found.seconds)
        if found.verdict == "unknown":
            if found.limit and found.limit <= found.seconds:
                text, cut_short = f"none in {found.limit:g} s", found.limit < (seconds or 0)
            else:
                text, cut_short = f"unknown after {took}", False
            return self.marked(text, "MISSED") if seconds and not cut_short else text
        if found.verdict != truth:
            return self.marked(found.verdict, "WRONG")
        if found.megabytes > MOST_MEGABYTES:
            return self.marked(f"{took}, {found.megabytes:.0f} MB", "MISSED")
        return self.marked(took, "MISSED") if seconds and found.seconds > seconds else took

    def marked(self, text: str, mark: str) -> str:
        self.marks[mark] += 1
        return f"{text}, {mark}"

    def _file(self, text: str) -> Path:
        if text not in self._domains:
            self._domains[text] = self._folder / f"{len(self._domains)}.pl"
            self._domains[text].write_text(text, encoding="utf-8")
        return self._domains[text]

    def _best(self, arguments: tuple[str, ...], tries: int) -> Measurement:
        if arguments not in self._measured:
            runs = [_once(arguments)]
            if runs[0].seconds < QUICK and runs[0].verdict != "error":
                runs += (_once(arguments) for _ in range(tries - 1))
            # Where the runs disagree, no one of them may stand for all.
            decided = {run.verdict for run in runs} - {"unknown"}
            best = min(runs, key=lambda run: run.seconds)
            if len(decided) > 1:
                best = best._replace(answer={"verdict": " or ".join(sorted(decided))})
            self._measured[arguments] = best
        return self._measured[arguments]


def duration(seconds: float) -> str:
    if seconds < 0.1:
        return f"{1000 * seconds:.{1 if seconds < 0.01 else 0}f} ms"
    return f"{seconds:.{2 if seconds < 2 else 1}f} s"


def _once(arguments: tuple[str, ...]) -> Measurement:
    begin = time.perf_counter()
    with subprocess.Popen(
        [sys.executable, *arguments], cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT
    ) as process:
        assert process.stdout
        output = process.stdout.read().decode(errors="replace")
        usage = os.wait4(process.pid, 0)[2]
    seconds = time.perf_counter() - begin
    peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    answers = [json.loads(line) for line in output.splitlines() if line.startswith("{")]
    if not answers or not answers[-1].keys() & {"verdict", "runs"}:
        print(f"python {' '.join(arguments)} failed:\n{output}", file=sys.stderr)
    return Measurement(seconds, peak, answers[-1] if answers else {})
