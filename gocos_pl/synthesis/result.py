"""What `synthesize` answers."""

from __future__ import annotations

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from gocos_pl.analysis.timeline import Timeline
    from gocos_pl.arena.configurations import Objective
    from gocos_pl.controller.controller import Controller
    from gocos_pl.domain import Problem
    from gocos_pl.synthesis.engines import Verdict


@dataclass(frozen=True)
class Result:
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
    may_not_finish: bool = False
    """Whether a `safe` controller has a run that is stuck or endless."""
    instants: list[str] | None = field(default=None, repr=False)
    """The actions that some run must take at one exact instant. None if that is not known."""
    losing_run: Timeline | None = field(default=None, repr=False)
    """For `uncontrollable`: how the environment beats the controller's best attempt."""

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
            shown = ", ".join(self.instants[:6])
            if len(self.instants) > 6:
                shown += f" and {len(self.instants) - 6} more"
            found.append(
                f"The controller relies on exact instants: some runs leave no slack for {shown}. "
                "A real robot cannot hit an instant, so consider looser bounds."
            )
        elif self.controller and self.instants is None:
            found.append("A limit was reached while checking whether the controller has slack.")
        return found

    def save_report(self, path: str | os.PathLike[str]) -> None:
        """Writes one HTML page that works offline."""
        from gocos_pl.base.files import write_atomically
        from gocos_pl.output.report.page import page

        write_atomically(path, page(self))

    def _repr_html_(self) -> str:
        from gocos_pl.output.report.page import result_html

        return result_html(self)

    def to_json(self) -> dict[str, Any]:
        plain = ("verdict", "reason", "objective", "engine", "nodes", "seconds", "warnings")
        return {
            **{key: getattr(self, key) for key in (*plain, "worlds", "may_not_finish", "instants")},
            "locations": self.controller and self.controller.size,
            "losing_run": self.losing_run and self.losing_run.to_json(),
        }
