"""What `synthesize` answers."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from gocos_pl.base.times import written
from gocos_pl.base.words import listed

if TYPE_CHECKING:
    from gocos_pl.analysis.timeline import Timeline
    from gocos_pl.arena.configurations import Objective
    from gocos_pl.controller.controller import Controller
    from gocos_pl.domain import Problem
    from gocos_pl.synthesis.engines import Grounds, Verdict


@dataclass(frozen=True)
class Result:
    """A verdict, with the controller or the losing run that shows it."""

    verdict: Verdict
    reason: str
    controller: Controller | None = field(repr=False)
    objective: Objective
    engine: str
    """The one that decided."""
    nodes: int
    seconds: float
    problem: Problem = field(repr=False)
    warnings: list[str] = field(repr=False)
    """Likely mistakes in the domain, and evidence that a limit cut short."""
    may_not_finish: bool = False
    """Whether a `safe` controller has a run that is stuck or endless."""
    instants: list[str] | None = field(default=None, repr=False)
    """The actions that some run must take at one exact instant. None if that is not known."""
    losing_run: Timeline | None = field(default=None, repr=False)
    """For `uncontrollable`: how the environment beats the controller's best attempt."""
    slack: Fraction = Fraction(0)
    cause: list[str] = field(default_factory=list, repr=False)
    """For `uncontrollable`: lines that say why, such as bounds that do not add up, if known."""
    remarks: list[str] = field(default_factory=list, repr=False)
    """What the verdict hides: an empty victory, a trap, or where a search spent its effort."""
    rests_on: Grounds | None = None
    """For `uncontrollable`: whether the search alone shows it, or it needs the look-ahead."""
    finishes_by: Fraction | None = None
    """If the fastest controller was sought: no run of this one has a step after that time."""
    lower_bound: Fraction | None = None
    """No controller can promise less."""

    @property
    def depth(self) -> int | None:
        """How far recursion without an action was unfolded, or None if there is none."""
        return self.problem.depth

    @property
    def notes(self) -> list[str]:
        """All that one should know about the answer, in plain words."""
        return [*self.cautions, *self.remarks]

    @property
    def worlds(self) -> list[dict[str, str]]:
        return [dict(world) for world in self.problem.worlds]

    @property
    def cautions(self) -> list[str]:
        """What to know before trusting a robot to the controller, in plain words."""
        found = []
        if self.may_not_finish:
            found.append(
                "The controller may never finish the program. Under safe, a run that gets stuck "
                "or goes on forever is no loss, even if no time passes in it, and this controller "
                "has such a run."
            )
        if self.instants:
            shown = listed(self.instants, 6)
            found.append(
                f"The controller relies on exact instants: some runs leave no slack for {shown}. "
                "A real robot cannot hit an instant, so ask for a slack, or consider looser bounds."
            )
        elif self.controller and self.instants is None:
            found.append("A limit was reached while checking whether the controller has slack.")
        return found

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML page that works offline."""
        from gocos_pl.base.files import write_atomically
        from gocos_pl.output.report.page import page
        from gocos_pl.synthesis.inputs import protect

        protect(self.problem.read_paths, path)
        write_atomically(path, page(self))

    def _repr_html_(self) -> str:
        from gocos_pl.output.report.page import result_html

        return result_html(self)

    def to_json(self) -> dict[str, Any]:
        search = ("verdict", "reason", "objective", "engine", "nodes", "seconds", "depth")
        found = ("warnings", "notes", "cause", "worlds", "may_not_finish", "instants", "rests_on")
        return {
            **{key: getattr(self, key) for key in (*search, *found)},
            "slack": written(self.slack),
            "finishes_by": None if self.finishes_by is None else written(self.finishes_by),
            "lower_bound": None if self.lower_bound is None else written(self.lower_bound),
            "locations": self.controller and self.controller.size,
            "losing_run": self.losing_run and self.losing_run.to_json(),
        }
