"""A plan as advice that holds at any times: the actions, and what each of them waits for."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple


class PlanStep(NamedTuple):
    action: str
    mine: bool
    """Whether it is the controller's."""
    waits: int
    """The set of the steps that come before it."""
    case: int = 0
    """Where the specification cares when it comes: how many of its cases to wait out."""
    needs: int = 0
    """The time that must then be left until the next deadline, for the rest to fit."""


class PlanProgress(NamedTuple):
    """A plan, as far as it has been carried out."""

    steps: Sequence[PlanStep]
    done: int = 0
    refused: frozenset[str] = frozenset()
    """The steps that an earlier plan had hoped for, and that the environment did not take."""

    @property
    def left(self) -> int:
        return len(self.steps) - self.done.bit_count()

    def pending(self) -> list[PlanStep]:
        return [step for k, step in enumerate(self.steps) if not self.done >> k & 1]

    def ready(self) -> dict[str, int]:
        """The steps that can come next, by their actions."""
        found: dict[str, int] = {}
        undone = ~self.done
        for k in range((undone & -undone).bit_length() - 1, len(self.steps)):
            if undone >> k & 1 and not self.steps[k].waits & undone:
                found.setdefault(self.steps[k].action, k)
        return found

    def after(self, step: int) -> PlanProgress:
        return PlanProgress(self.steps, self.done | 1 << step, self.refused)
