"""The problems of the planning competitions that we time, and what a peer makes of each."""

import json
import re
import subprocess
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import pddl
from targets import ROOT, WIN, Target


class Instance(NamedTuple):
    name: str
    title: str
    """As its file defines it."""
    actions: int | None = None
    """The most that a run should take. It is None for the problems with durations."""
    due: int | None = None
    seconds: int = 10


INSTANCES = (
    Instance("blocks 10", "blocks-7-0", 24),
    Instance("blocks 19", "blocks-10-0", 44),
    Instance("blocks 27", "blocks-13-0", 64),
    Instance("blocks 41", "blocks-20-0", 100, seconds=60),
    Instance("logistics 1", "logistics-4-0", 24),
    Instance("logistics 11", "logistics-7-0", 48),
    Instance("logistics 21", "logistics-12-0", 54),
    Instance("gripper 8", "strips-gripper-x-8", 64),
    Instance("rovers 3", "roverprob3726", 14),
    Instance("rovers 7", "roverprob4123", 23),
    Instance("driverlog 3", "dlog-2-2-4", 15),
    Instance("driverlog 9", "dlog-2-3-6", 32),
    Instance("timed driverlog 3 60", "dlog-2-2-4", due=60),
    Instance("timed driverlog 3 41", "dlog-2-2-4", due=41, seconds=120),
    Instance("timed rovers 1 80", "roverprob1234", due=80),
    Instance("timed rovers 1 54", "roverprob1234", due=54, seconds=120),
    Instance("timed rovers 3 90", "roverprob3726", due=90),
    Instance("timed rovers 3 63", "roverprob3726", due=63, seconds=120),
    Instance("match 2", "pfile1"),
    Instance("match 5", "pfile4"),
    Instance("turn 1", "turnandopen-2-8-10", seconds=120),
)
_DOMAINS = {"pfile1": "matchcellar", "pfile4": "matchcellar"}
"""For the titles that many domains use."""
_HEAD = re.compile(r"\(\s*problem\s+([^\s)]+)\s*\)\s*\(\s*:domain\s+([^\s)]+)")


class GoalTarget(NamedTuple):
    target: Target
    actions: int | None
    files: tuple[Path, ...] = ()
    """Its domain and problem in PDDL."""


def found_among(paths: Iterable[Path]) -> tuple[list[GoalTarget], list[str]]:
    """The targets, and the names of those that are missing.

    A competition has each problem in several dialects, under one title. The first that can be read
    is taken, with the `domain.pddl` beside it or one folder up.
    """
    titled: dict[str, list[Path]] = {}
    for path in paths:
        head = _HEAD.search(path.read_bytes()[:4000].decode(errors="replace").lower())
        if head and _DOMAINS.get(head[1], head[2]) == head[2]:
            titled.setdefault(head[1], []).append(path)
    found = {one.name: _target(one, titled.get(one.title, [])) for one in INSTANCES}
    return list(filter(None, found.values())), [name for name, one in found.items() if not one]


def _target(instance: Instance, paths: list[Path]) -> GoalTarget | None:
    for path in paths:
        for domain in (folder / "domain.pddl" for folder in path.parents[:2]):
            with suppress(OSError, ValueError):
                problem = pddl.read(domain, path)
                if problem.timed == (instance.actions is None):
                    text = pddl.domain(problem, instance.due)
                    target = Target(instance.name, text, WIN, instance.seconds)
                    return GoalTarget(target, instance.actions, (domain, path))
    return None


def by_peer(goal: GoalTarget, python: str, seconds: float) -> dict[str, Any]:
    """As `planners.py` prints it."""
    peer = "aries" if goal.actions is None else "downward"
    command = [python, ROOT / "benchmarks" / "planners.py", peer, *goal.files, str(seconds)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    answers = [json.loads(line) for line in done.stdout.splitlines() if line.startswith("{")]
    if not answers:
        print(f"{peer} failed on {goal.target.name}:\n{done.stderr}", file=sys.stderr)
    return answers[-1] if answers else {}
