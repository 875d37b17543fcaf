"""A remaining program with every variable bound, and its conditions as propositions.

A sketch forgets the order within a loop, so as to say cheaply what may and must happen. This keeps
enough to run the program without Prolog.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from gocos_pl.arena.propositions import TRUE, Proposition

Construct = Literal[
    "take",
    "close",
    "test",
    "wait",
    "seq",
    "choice",
    "conc",
    "pconc",
    "star",
    "while",
    "iconc",
    "gexec",
    "call",
    "unread",
]


@dataclass(slots=True, eq=False, repr=False)
class GroundProgram:
    """The constructs are Golog's, but for these.

    - `take` is one whole action, and `close` the rest of one that runs.
    - `while` can always end, as the test for its exit follows it in a `seq`.
    - `call` is recursive: its part is the body, which holds the call itself.
    - `unread` stands for a program that could not be read. Its part allows all actions.
    """

    kind: Construct
    parts: tuple[GroundProgram, ...] = ()
    test: Proposition = TRUE
    events: int = 0
    """Of `take` and `close`: the set of the first events of the actions that it stands for."""
