"""The problems that we time, each with its known verdict and the seconds that it may take."""

import re
from pathlib import Path
from typing import NamedTuple

import families

ROOT = Path(__file__).resolve().parent.parent
WIN, LOSS = "controllable", "uncontrollable"


class Target(NamedTuple):
    name: str
    text: str
    truth: str
    seconds: float | None = None
    peer: tuple[str, ...] = ()
    """The script and arguments of a specialised solver for the same problem."""


def member(name: str, truth: str, seconds: float | None = None) -> Target:
    return Target(name, families.text(name), truth, seconds)


def stored(name: str, path: str, seconds: float) -> Target:
    return Target(name, (ROOT / path).read_text(encoding="utf-8"), WIN, seconds)


def with_parameter(text: str) -> str:
    """The domain with `t` for the last finite bound of an `eventually`, for `tighten` to find."""
    return re.sub(r"(?s)\A(.*eventually\(\[[\d.]+, )[\d.]+\]", r"\1t]", text)


LOGISTICS = member("logistics 3 700", WIN, 10)
FIELD = (
    member("unrelated 50", LOSS, 2),
    LOGISTICS,
    member("logistics 3 640", LOSS, 3),
    member("battery 9 187", LOSS, 10),
    member("service 4 1000 0", WIN, 10),
    member("service 4 1000 1", LOSS, 10),
    member("trains 4", WIN, 30),
    member("sorter 2000", WIN, 30),
    member("workflow 1 30", WIN, 3),
    member("workflow 3 4", WIN, 30),
)
JUGS = stored("jugs", "benchmarks/jugs.pl", 10)
WAREHOUSES = (
    *(member(f"warehouse {floor}", WIN, 10) for floor in ("5 3 24", "5 3 60", "7 4 36")),
    member("warehouse 5 3 23", LOSS, 3),
    member("warehouse 9 6 48", WIN, 120),
)
FASTEST = ((member("warehouse 5 3 60", WIN, 30), 24),)
"""Each with the least bound on its finish."""
STRETCH = tuple(member(name, WIN, 120) for name in ("service 6 1000 0", "trains 6", "sorter 1000"))

CAMERA = stored("camera", "tests/problems/cases/camera.pl", 0.5)
PLANTS = (
    *(
        stored(name, f"benchmarks/plants/{name}.pl", 3)
        for name in ("conveyor_belt", "fischer_2", "fischer_3", "robot")
    ),
    *(member(f"railroad {gaps}", WIN, 3) for gaps in ("2", "4", "2 2", "2 4", "4 4", "8 8")),
    member("railroad 2 2 2", WIN, 3),
    member("railroad 1 1 1", LOSS, 3),
)

FAMILIES = (
    member("robot 10000 1", WIN),
    member("household 10000", WIN),
    member("courier 20 1000 0", WIN, 10),
    member("courier 100 1000 0", WIN, 120),
    member("courier 1000 1000 0", WIN),
    member("courier 1000 1000 1", LOSS, 10),
    member("workshop 4 1000 0", WIN, 30),
    member("workshop 5 1000 0", WIN, 120),
    member("workshop 5 1000 1", LOSS, 10),
    member("workshop 10 1000 0", WIN, 5),
    member("heartbeat 1000 0", WIN),
)

# Most targets are tight to the unit. A negative LATE gives them the time that a slack costs.
SLACKS = (
    (LOGISTICS, "0.01"),
    (member("logistics 3 730", WIN, 10), "0.5"),
    (member("service 4 1000 -100", WIN, 10), "5"),
    (member("trains 4", WIN, 30), "0.25"),
    (member("sorter 2000", WIN, 30), "50"),
    (member("courier 100 1000 -1000", WIN, 10), "2"),
)
