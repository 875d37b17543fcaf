"""The events of a ground theory, by their kinds. Sets of events are bit sets."""

from __future__ import annotations

from collections.abc import Callable

from gocos_pl.arena.outlook import GroundEvent, Theory
from gocos_pl.arena.propositions import union


class Events:
    """What the proofs and the planner both read of a theory."""

    def __init__(self, theory: Theory) -> None:
        self.theory = theory
        self.events = theory.events
        self.tasks = theory.tasks
        self.numbers = {event.action: k for k, event in enumerate(theory.events)}
        self.task_numbers = {task.name: k for k, task in enumerate(theory.tasks)}
        self.running = {task.running for task in theory.tasks}
        """The variables that say which tasks are under way."""
        self.controlled = self.where(lambda event: event.owner == "controller")
        self.exogenous = self.where(lambda event: event.owner == "exogenous")
        self.changers = self.where(lambda event: event.changes)
        """Those with an effect on a quantity."""
        self.starts = sum(1 << task.start for task in theory.tasks)
        self.closings = union(task.closings for task in theory.tasks)
        self.openings = self.starts | self.where(lambda event: event.task is None)
        """The starts and the instant actions."""

    def where(self, test: Callable[[GroundEvent], object]) -> int:
        return sum(1 << k for k, event in enumerate(self.events) if test(event))

    def started_by(self, event: int) -> int | None:
        return self.events[event].task if self.starts >> event & 1 else None

    def closed_by(self, event: int) -> int | None:
        """The task that it ends or cancels, or of which it is the failure."""
        return None if self.starts >> event & 1 else self.events[event].task

    def opening(self, event: int) -> int:
        """The first event of its action."""
        task = self.events[event].task
        return event if task is None else self.tasks[task].start

    def alternatives(self, event: int) -> int:
        """The events for which this one stands in a sketch."""
        task = self.closed_by(event)
        return 1 << event if task is None else self.tasks[task].closings

    def whole(self, event: int) -> int:
        """The start and the closings of its action, or just itself if that is an instant one."""
        task = self.events[event].task
        return 1 << event if task is None else self.halves(task)

    def halves(self, task: int) -> int:
        return 1 << self.tasks[task].start | self.tasks[task].closings
