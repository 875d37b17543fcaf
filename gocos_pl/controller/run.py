"""One execution of a controller."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import floor, inf

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import Time, exact, readable
from gocos_pl.base.views import render
from gocos_pl.controller.automaton import Location, Rule, Transition, check_spelling
from gocos_pl.controller.storage import Contents
from gocos_pl.controller.wording import broken_bound, broken_guard
from gocos_pl.dbm.constraints import INF, allowed_delay, as_interval, as_point, satisfies, span
from gocos_pl.errors import ObservationError


@dataclass(frozen=True)
class Move:
    """Take `action` at `time`, or anywhere from `earliest` to `latest`. All times are absolute.

    The window lasts for at least the controller's slack after `time`.
    """

    action: str
    time: Fraction
    earliest: Fraction
    latest: Fraction | None
    """None if the window never closes."""
    earliest_open: bool = False
    """Whether `earliest` itself is too early."""
    latest_open: bool = False
    """Whether `latest` itself is too late."""


def window_of(move: Move) -> Interval:
    return Interval(move.earliest, move.latest, move.earliest_open, move.latest_open)


class Run:
    """Made by `Controller.start`. Tell it every action, and ask it what to do after each."""

    def __init__(self, contents: Contents, world: int) -> None:
        self._locations = contents.locations
        self._scale = contents.scale
        self._slack = contents.slack_ticks
        self._location = contents.locations[contents.starts[world]]
        self._exog_left = inf if contents.exog_limit is None else contents.exog_limit
        history = contents.history
        self._not_before = (history and history.not_before) or Fraction(0)
        # When each clock was last reset. Clock 0 is reset all the time, so entry 0 is the present.
        now = history.time if history else Fraction(0)
        self._resets = [now - value for value in contents.valuation(world)]
        point, grain = self._point(self._resets)
        choice = _choose(self._location, point, grain, self._slack)
        if choice is None:
            raise ObservationError("the controller has no rule for its initial location")
        self._rule, self._move = choice[0], self._advice(choice, grain)

    @property
    def finished(self) -> bool:
        """Whether the configuration is final. The controller may still have to act."""
        return self._location.final

    @property
    def idle(self) -> bool:
        """Under `forever`: whether the program has nothing to do but wait, or could end here."""
        return self._location.idle or self._location.final

    @property
    def time(self) -> Fraction:
        """The time of the last observation, or that until which it has waited."""
        return self._resets[0]

    @property
    def deadline(self) -> Fraction | None:
        """The time that the model says cannot pass without an action, if there is one."""
        point, grain = self._point(self._resets)
        last = allowed_delay(point, grain, self._location.deadline)
        delay = as_interval(0, last, grain * self._scale).high
        return None if delay is None else self.time + delay

    def advise(self) -> Move | None:
        """What to do unless the environment acts first, or None to pass. Changes nothing."""
        return self._move

    def observe(self, action: str, time: Time) -> None:
        """Records an action. If it raises `ObservationError`, the run stays as it was."""
        try:
            now = exact(time)
            if not (candidates := self._location.transitions_for(str(action))):
                check_spelling(str(action))
        except ValueError as error:
            raise ObservationError(str(error)) from None
        if now < self.time:
            raise self._backwards(f"{action} at", now)
        resets = [now, *self._resets[1:]]
        point, grain = self._point(resets)
        if now == self.time or satisfies(point, grain, self._location.deadline):
            for step in candidates:
                if step.target is not None and satisfies(point, grain, step.guard + step.case):
                    target = self._locations[step.target]
                    after = [point[k] for k in step.update]
                    if choice := _choose(target, after, grain, self._slack):
                        self._location, self._resets = target, [resets[k] for k in step.update]
                        self._rule, self._move = choice[0], self._advice(choice, grain)
                        self._exog_left -= step.owner == "exogenous"
                        return
                    break
        ticks = [Fraction(value, grain) for value in point]
        reason = self._refusal(candidates, ticks, now) if candidates else self._absence(str(action))
        raise ObservationError(f"{action} at {readable(now)} {reason}")

    def wait(self, time: Time) -> None:
        """Records that nothing has happened until then. An action may still come at that time.

        Raises `ObservationError`, and changes nothing, if a deadline or the advised window is past.
        """
        try:
            now = exact(time)
        except ValueError as error:
            raise ObservationError(str(error)) from None
        if now < self.time:
            raise self._backwards("the time", now)
        if now == self.time:
            return
        location, resets = self._location, [now, *self._resets[1:]]
        point, grain = self._point(resets)
        ticks = [Fraction(value, grain) for value in point]
        silence = f"nothing has happened until {readable(now)}"
        if bound := broken_bound(location.deadline, ticks, location.clocks, self._scale):
            raise ObservationError(f"{silence}, which is past a deadline: the model needs {bound}")
        if self._move and (window := window_of(self._move)).ends_before(now):
            raise ObservationError(f"{silence}, but {self._move.action} was due in {window}")
        self._resets = resets
        self._move = self._advice(_followed(location, self._rule, point, grain), grain)

    def _repr_html_(self) -> str:
        values = (self.time - reset for reset in self._resets[1:])
        return render("live_run_html", self, zip(self._location.clocks, values, strict=True))

    def _point(self, resets: list[Fraction]) -> tuple[list[int], int]:
        """The clocks in ticks, as `span` needs them. Integers are far quicker than fractions."""
        times, grain = as_point(resets)
        return [(times[0] - time) * self._scale for time in times], grain

    def _advice(self, choice: tuple[Rule, int, int], grain: int) -> Move | None:
        rule, low, high = choice
        if rule.action is None:
            return None
        last = high if high >= INF else high - self._slack * grain
        grain *= self._scale
        now = self.time.numerator * (grain // self.time.denominator)
        window = as_interval(now + low, now + high, grain)
        time = window.low
        if window.low_open:
            time = as_interval(now + low, now + last, grain).early(Fraction(1, self._scale))
            time = _shortened(time, window.low)
        late_open = window.high is not None and window.high_open
        return Move(rule.action, time, window.low, window.high, window.low_open, late_open)

    def _backwards(self, what: str, now: Fraction) -> ObservationError:
        last = readable(self.time)
        return ObservationError(
            f"{what} {readable(now)} lies before the last observation, at {last}"
        )

    def _absence(self, action: str) -> str:
        """Why this location has no transition for the action."""

        def known(action: str) -> Transition | None:
            return next((s for one in self._locations for s in one.transitions_for(action)), None)

        here, move = self._location, self._move
        expected = [s.action for s in here.transitions if s.owner != "controller"]
        choices = " or ".join(dict.fromkeys([move.action, *expected] if move else expected))
        if step := known(action):
            spent = step.owner == "exogenous" and self._exog_left <= 0
            why = "would pass exog_limit" if spent else "cannot happen here, or is not advised"
        elif known(f"start({action})"):
            part = "end" if here.transitions_for(f"end({action})") else "start"
            why = f"is not a step, as {action} has a duration: write {part}({action})"
        else:
            why = "is not an action that this controller knows"
        return f"{why}; expected {choices or 'no action'}"

    def _refusal(self, candidates: list[Transition], ticks: list[Fraction], now: Fraction) -> str:
        location, move = self._location, self._move
        if candidates[0].owner == "controller" and now < self._not_before:
            return f"is too early: the controller may not act before {readable(self._not_before)}"
        guards = [step.guard for step in candidates]
        if bound := broken_guard(guards, ticks, location.clocks, self._scale):
            # Only a duration bounds the clock of an action under way.
            kind = "duration" if bound.startswith("time in ") else "guard"
            return f"breaks its {kind}: it needs {bound}"
        if now != self.time and (
            bound := broken_bound(location.deadline, ticks, location.clocks, self._scale)
        ):
            return f"is past a deadline: the model needs {bound}"
        if move is None:
            return "leaves the controller no way to win: it had advised to wait"
        return f"leaves the controller no way to win: {move.action} was due in {window_of(move)}"


def _shortened(time: Fraction, low: Fraction) -> Fraction:
    """Just before `time` if it has many digits, and still after `low`.

    The middle of a window between earlier advised times has one more bit than they have. In a run
    that never ends, that would fill the memory.
    """
    grid = 1 << 64
    while time.denominator > grid * grid:
        if (rounded := Fraction(floor(time * grid), grid)) > low:
            return rounded
        grid *= grid
    return time


def location_of(run: Run) -> Location:
    """For the package's own use, as are the next two."""
    return run._location


def exogenous_left(run: Run) -> float:
    """How many more such steps `exog_limit` allows, which is infinite without one."""
    return run._exog_left


def timings(run: Run, steps: Iterable[Transition]) -> Iterator[tuple[Transition, Interval]]:
    """When each of the steps can happen, if it can before the advised action's window closes."""
    point, grain = run._point(run._resets)
    _, _, last = _followed(run._location, run._rule, point, grain)
    fine = grain * run._scale
    now = run.time.numerator * (fine // run.time.denominator)
    for step in steps:
        low, high = span(point, grain, step.guard + step.case)
        if low <= (high := min(high, last)):
            yield step, as_interval(now + low, now + high, fine)


def _followed(
    location: Location, rule: Rule, point: list[int], grain: int
) -> tuple[Rule, int, int]:
    """The rule, with the delays that are left of its window."""
    low, high = span(point, grain, rule.window)
    return rule, low, min(high, allowed_delay(point, grain, location.deadline))


def _choose(
    location: Location, point: list[int], grain: int, slack: int
) -> tuple[Rule, int, int] | None:
    """The first rule that applies, with the delays of its window. `slack` counts ticks."""
    for rule in location.rules:
        if satisfies(point, grain, rule.when):
            _, low, high = _followed(location, rule, point, grain)
            if low + (0 if rule.action is None else slack * grain) <= high:
                return rule, low, high
    return None
