"""Other people's scheduling and planning problems, found below a folder."""

import glob
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

import goals
import jobshops
import networks
import projects
from targets import LOSS, WIN, Target

T = TypeVar("T")

SOURCES = """\
The public problems are other people's data, and no part of this project. To time them too:

  git clone https://github.com/HEATlab/Prob-in-Ctrl FOLDER/Prob-in-Ctrl
  git clone https://github.com/tamy0612/JSPLIB FOLDER/JSPLIB
  git clone https://github.com/ptal/kobe-scheduling FOLDER/kobe-scheduling
  git clone https://github.com/potassco/pddl-instances FOLDER/pddl-instances
  make bench DATA=FOLDER

The temporal networks are those of Akmal, Ammons, Li and Boerkoel (ICAPS 2019), from the
car-sharing and rover plans of Santana and others. The job shops are those of Fisher and
Thompson (1963) and of Lawrence (1984). The projects are from PSPLIB, by Kolisch and Sprecher
(1997), and from Schwindt's RCPSP/max: copy its sm_jN/PSPK.SCH to lagsN_K.sch. The
planning problems are from the International Planning Competitions of 1998, 2000, 2002 and 2011."""

STRETCH_SECONDS = 120
CONTROLLABLE = {"dynamic5": 5, "dynamic6": 5, "dynamic10": 20, "dynamic11": 20}
STRETCH_NETWORKS = ("dynamic21", "dynamic22", "dynamic100")
LEAST_DUE = {"ft06": 55, "la01": 666, "la02": 655, "la03": 597, "la16": 945, "ft10": 930}
STRETCH_SHOPS = ("la16", "ft10")
SPREADS = {0: 5, 20: 20}
"""The seconds for each spread."""
PROJECTS = {
    "j301_1.sm": (43, SPREADS),
    "j302_1.sm": (38, SPREADS),
    "j305_1.sm": (53, SPREADS),
    "j3017_1.sm": (64, SPREADS),
    "j3021_1.sm": (84, SPREADS),
    "j3033_1.sm": (65, SPREADS),
    "j601_1.sm": (77, {0: 10, 20: 40}),
    "lags10_4.sch": (39, SPREADS),
    "lags20_7.sch": (65, SPREADS),
    "lags20_1.sch": (None, SPREADS),
    "j3013_1.sm": (58, {0: STRETCH_SECONDS}),
}
"""The least due time, if there is one, and the seconds for each spread."""
AMPLE_DUE = 500
FASTEST = ("ft06", "la01", "j301_1.sm")
FASTEST_DUE, FASTEST_SECONDS = 2000, 15
FAILING = {56: LOSS, 62: LOSS, 65: WIN}
"""The verdicts of ft06 with one failure."""


class BadData(Exception):
    """The folder, or a file in it, is not what the benchmark needs."""


class Data:
    """The targets whose files are there. All are read at once, so that a bad one shows early."""

    def __init__(self, folder: Path | None = None) -> None:
        paths = _files(folder) if folder else []
        files = {path.name: path for path in paths}
        losses = [name for name in files if re.fullmatch(r"uncontrollable\d+\.json", name)]
        wins = dict.fromkeys(STRETCH_NETWORKS, STRETCH_SECONDS) | CONTROLLABLE
        self.uncontrollable = [_network(files[name], LOSS, 3) for name in losses]
        self._wins = [
            path for name, path in files.items() if re.fullmatch(r"dynamic\d+\.json", name)
        ]
        self.controllable: list[Target] = []
        self.shops: list[Target] = []
        self.projects: list[Target] = []
        self.failing: list[Target] = []
        self.stretch: list[Target] = []
        self.fastest: list[tuple[Target, int]] = []
        """Each with the least bound on its finish."""
        self.roomy_shops: list[Target] = []
        """With one more unit of time, which pays for a slack."""
        self.missing = [] if losses else ["uncontrollable*.json"]
        self.goals, unseen = goals.found_among(path for path in paths if path.suffix == ".pddl")
        self.missing += unseen

        for name, seconds in wins.items():
            if path := files.get(f"{name}.json"):
                group = self.controllable if name in CONTROLLABLE else self.stretch
                group.append(_network(path, WIN, seconds))
            else:
                self.missing.append(f"{name}.json")
        for name, due in LEAST_DUE.items():
            if not (path := files.get(name)):
                self.missing.append(name)
            elif name in STRETCH_SHOPS:
                self.stretch += (_shop(path, due - late, 0, STRETCH_SECONDS) for late in (0, 1))
            else:
                for spread, seconds in SPREADS.items():
                    self.shops += (_shop(path, due - late, spread, seconds) for late in (0, 1))
                self.roomy_shops.append(_shop(path, due + 1, 20, SPREADS[20]))
        if path := files.get("ft06"):
            self.failing += (_failing(path, due, truth) for due, truth in FAILING.items())
        for name, (least, spreads) in PROJECTS.items():
            if not (path := files.get(name)):
                self.missing.append(name)
                continue
            dues = {least: WIN, least - 1: LOSS} if least else {AMPLE_DUE: LOSS}
            for spread, seconds in spreads.items():
                group = self.stretch if seconds == STRETCH_SECONDS else self.projects
                group += (_project(path, due, spread, dues[due], seconds) for due in dues)
        for path in filter(None, map(files.get, FASTEST)):
            if least := LEAST_DUE.get(path.name):
                target = _shop(path, FASTEST_DUE, 0, FASTEST_SECONDS)
            else:
                least = PROJECTS[path.name][0] or 0
                target = _project(path, FASTEST_DUE, 0, WIN, FASTEST_SECONDS)
            self.fastest.append((target, least))
        groups = self.uncontrollable, self.controllable, self.shops, self.projects, self.stretch
        if folder and not (any(groups) or self.goals):
            raise BadData(
                f"{folder} holds none of the public problems, such as dynamic5.json or ft06."
                f"\n\n{SOURCES}"
            )

    def all_controllable(self) -> list[Target]:
        """Without those that `networks.domain` cannot write, which it names."""
        found = []
        for path in self._wins:
            try:
                found.append(_network(path, WIN, STRETCH_SECONDS))
            except BadData as error:
                print(f"Skipped {error}", file=sys.stderr)
        return found


def _files(folder: Path) -> list[Path]:
    if not folder.is_dir():
        raise BadData(f"{folder} is not a folder.\n\n{SOURCES}")
    # Unlike Path.rglob, this follows links and keeps out of .git.
    paths = (folder.resolve() / name for name in glob.glob("**", root_dir=folder, recursive=True))
    return [path for path in sorted(paths) if path.is_file()]


def _read(reader: Callable[[Path], T], path: Path) -> T:
    try:
        return reader(path)
    except (OSError, ValueError) as error:
        raise BadData(f"{path}: {error}") from None


def _network(path: Path, truth: str, seconds: float) -> Target:
    text = networks.domain(_read(networks.read, path))
    return Target(path.stem, text, truth, seconds, ("morris.py", str(path)))


def _shop(path: Path, due: int, spread: int, seconds: float) -> Target:
    text = jobshops.domain(_read(jobshops.read, path), due, spread)
    truth = WIN if due >= LEAST_DUE[path.name] else LOSS
    peer = ("cpsat.py", "shop", str(path), str(due), str(STRETCH_SECONDS))
    return Target(f"{path.name} {due} {spread}", text, truth, seconds, peer)


def _failing(path: Path, due: int, truth: str) -> Target:
    text = jobshops.domain(_read(jobshops.read, path), due, 0, failures=1)
    peer = ("cpsat.py", "failing", str(path), str(due), str(STRETCH_SECONDS))
    return Target(f"failing {path.name} {due} 1", text, truth, 10, peer if truth == LOSS else ())


def _project(path: Path, due: int, spread: int, truth: str, seconds: float) -> Target:
    text = projects.domain(_read(projects.read, path), due, spread)
    peer = ("cpsat.py", "project", str(path), str(due), str(STRETCH_SECONDS))
    return Target(f"{path.stem} {due} {spread}", text, truth, seconds, peer)
