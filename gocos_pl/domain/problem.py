"""A loaded and checked problem."""

from __future__ import annotations

import copy
import os
import threading
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from gocos_pl.arena.configurations import Arena, DeepeningNeeded, Objective, ParameterUse, Start
from gocos_pl.arena.history import History
from gocos_pl.base.budget import Budget
from gocos_pl.base.domain_files import remember_domain
from gocos_pl.base.times import exact, written
from gocos_pl.domain import formulas
from gocos_pl.domain.connection import Connection
from gocos_pl.domain.expansion import PrologArena
from gocos_pl.domain.posing import Posing, hold_of, resumed
from gocos_pl.domain.sources import Sources
from gocos_pl.errors import Diagnostic
from gocos_pl.mtl.formula import Requirement

if TYPE_CHECKING:
    from gocos_pl.arena.queries import QueryArena


class _Loaded(NamedTuple):
    """The part of a problem that lives in this process's Prolog."""

    connection: Connection
    arena: Arena
    origins: list[Start]
    """In every world, at time 0."""
    initial_states: list[int]
    starts: list[Start] | DeepeningNeeded
    """After the history, in the worlds that are left; or why that cannot be told yet."""


class Problem:
    """A domain with its program and specification. It pickles by carrying its texts."""

    worlds: list[dict[str, str]]
    """The value of each `unknown` fluent, as text, in each initial state that fits the history."""
    objective: Objective
    """The one that the files declare, or else `finish`."""
    slack: Fraction
    """The `min_slack` that the files declare, or else 0."""
    exog_limit: int | None
    """How many exogenous steps may come after the history, if the files limit them."""
    depth: int | None
    """Where recursion without an action is cut off, if it is."""
    parameter_uses: list[ParameterUse]
    warnings: list[Diagnostic]
    """Grows as the search meets more."""
    files: list[str]
    program: str
    requirements: list[Requirement]

    def __init__(
        self, sources: Sources, files: list[str], budget: Budget | None, needs_program: bool = True
    ) -> None:
        self.files = files
        self.program = sources.program
        self.depth = None
        self.warnings = []
        self._sources = sources
        self._needs_program = needs_program
        self._value: Fraction | None = None
        self._posing: Posing | None = None
        self._lock = threading.Lock()
        self._loaded: _Loaded | None = self._load(budget)

    def _load(self, budget: Budget | None) -> _Loaded:
        posing = self._posing
        connection = Connection(self.warnings, posing and hold_of(posing))
        request = f"variant([{','.join(self._options())}],{self._sources.request()})"
        answer = connection.ask(request, budget, self._sources.fetch)
        remember_domain(self._sources.read_paths)
        self.objective, slack, limit, worlds, atoms, requirements, uses = answer
        self.slack = exact(slack)
        self._exog_limit: int | None = None if limit == "inf" else int(limit)
        self._all_worlds = [dict(assignment) for assignment, *_ in worlds]
        self.requirements = [formulas.requirement(entry, atoms) for entry in requirements]
        self.parameter_uses = [
            ParameterUse._make((*place, None if other is None else exact(other), lock, atom))
            for *place, other, lock, atom in uses
        ]
        starts = [Start(configuration, letter) for _, _, configuration, letter in worlds]
        states = [state for _, state, _, _ in worlds]
        return self._posed(_Loaded(connection, PrologArena(connection), starts, states, starts))

    def _posed(self, loaded: _Loaded) -> _Loaded:
        self.worlds, self.exog_limit = self._all_worlds, self._exog_limit
        if self._posing is None:
            return loaded._replace(starts=loaded.origins)
        connection, arena, origins, *_ = loaded
        try:
            starts = resumed(arena, origins, self.worlds, self._posing, connection.hold)
        except DeepeningNeeded as needed:
            self.worlds = [self.worlds[n] for n in self._posing.worlds or range(len(origins))]
            return loaded._replace(starts=needed)
        self.worlds = [self.worlds[world] for world in starts]
        if past := next(iter(starts.values())).past:
            steps = tuple(zip((step.action for step in past.steps), past.times, strict=True))
            self._posing = self._posing._replace(history=self._posing.history._replace(steps=steps))
            if self.exog_limit is not None:
                spent = sum(step.owner == "exogenous" for step in past.steps)
                self.exog_limit = max(0, self.exog_limit - spent)
        return loaded._replace(starts=list(starts.values()))

    def _options(self) -> Iterator[str]:
        if not self._needs_program:
            yield "optional_program"
        if self.depth is not None:
            yield f"depth({self.depth:d})"
        if self._value is not None:
            yield f"value({written(self._value).replace('/', 'r')})"

    def _live(self) -> _Loaded:
        with self._lock:
            if self._loaded is None:
                self._loaded = self._load(None)
            return self._loaded

    @property
    def arena(self) -> Arena:
        return self._live().arena

    @property
    def starts(self) -> list[Start]:
        """One for each world. Raises `DeepeningNeeded` if only a cut lets the history be read."""
        if isinstance(starts := self._live().starts, DeepeningNeeded):
            raise starts
        return starts

    @property
    def first_letters(self) -> set[int]:
        """The letters that position 0 can have."""
        return {start.letter for start in self._live().origins}

    @property
    def history(self) -> History | None:
        """The trace after which it is posed, with the actions as `writeq` prints them."""
        return self._posing and self._posing.history

    def after(self, posing: Posing | None, budget: Budget | None = None) -> Problem:
        """For the package's own use: this problem after a trace, or with None from time 0.

        Raises `ObservationError` if there is no going on from there.
        """
        if posing is self._posing:
            return self
        if any(one and hold_of(one) for one in (posing, self._posing)):
            return self._variant(budget, _posing=posing)
        variant = copy.copy(self)
        variant._posing = posing
        variant._loaded = variant._posed(self._live())
        return variant

    @property
    def read_paths(self) -> list[str]:
        """The real path of every file that was read, includes too."""
        return self._sources.read_paths

    def at_depth(self, depth: int, budget: Budget | None = None) -> Problem:
        """This problem, with each procedure recursing at most `depth` times without an action."""
        return self._variant(budget, depth=depth)

    def at_value(self, value: Fraction | None, budget: Budget | None = None) -> Problem:
        """This problem, with `value` for the parameter in durations and guards.

        Without a value, as when it was loaded, those bounds are left out. Formulas keep the
        parameter either way.
        """
        return self._variant(budget, _value=value)

    def _variant(self, budget: Budget | None, **changes: object) -> Problem:
        variant = copy.copy(self)
        vars(variant).update(changes)
        variant._loaded = variant._load(budget)
        return variant

    def read_query(self, text: str) -> QueryArena:
        """Raises `DomainError` for a mistake in `text`."""
        from gocos_pl.domain.queries import PrologQueryArena

        loaded = self._live()
        return PrologQueryArena(loaded.connection, text, loaded.initial_states)

    def walk(self, budget: Budget) -> None:
        """Takes a short walk through the arena, for the mistakes and warnings that show only there.

        Raises `DomainError`, or `LimitReached` for a fluent or a program that grows without bound.
        """
        self._live().connection.ask("check", budget)

    def __copy__(self) -> Problem:
        """It shares what is loaded, which a pickle cannot."""
        twin = object.__new__(Problem)
        vars(twin).update(vars(self), _lock=threading.Lock())
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_lock": None, "_loaded": None}

    def __setstate__(self, state: dict[str, Any]) -> None:
        self.__dict__.update(state, _lock=threading.Lock())

    def __repr__(self) -> str:
        return f"<Problem {self.program} from {', '.join(self.files) or 'text'}>"


def load_problem(
    files: Sequence[str | os.PathLike[str]],
    *,
    text: str | None = None,
    program: str | None = "main",
    require: Sequence[str] = (),
    forbid: Sequence[str] = (),
    trusted: bool = False,
    parameter: str | None = None,
    budget: Budget | None = None,
) -> Problem:
    """Reads `files` and then `text` as one domain. Raises `DomainError` with all its mistakes.

    If `program` is None, it is `main` where there is one, and otherwise empty.
    """
    main = "main" if program is None else program
    sources = Sources([], main, list(require), list(forbid), trusted, parameter)
    sources.read(files, text)
    return Problem(sources, [os.fspath(file) for file in files], budget, program is not None)
