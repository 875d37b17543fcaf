"""A run as a Gantt chart, with the fluents beneath. A long run is cut into parts."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction
from textwrap import wrap

from gocos_pl.analysis.timeline import Timeline
from gocos_pl.base.times import readable
from gocos_pl.output.export.drawing import (
    LETTER,
    path,
    picture,
    rectangle,
    text,
    width_of,
    with_tip,
)
from gocos_pl.output.export.text import clipped, columns, printable
from gocos_pl.output.report.axis import Axis
from gocos_pl.output.report.lanes import Bar, Lane, lanes

_WIDTH = 900
_ROW = 22
_TOP = 54
_TAIL = 30
"""Room after the last step, to show what still holds."""
_STEPS = 50
_FLUENTS = 24
_NAME = 30
_ENDINGS = {"stuck": "stuck", "fault": "controller fails", "cut": "cut off", "rested": "rests"}
_ABORTED = {"failed": "bad", "cancelled": "soft"}
"""The colour of an action that did not end."""


def parts(run: Timeline) -> list[tuple[int, int]]:
    """The first and last position of each part."""
    total = len(run.events)
    count = max(1, -(-total // _STEPS))
    return [(k * total // count, (k + 1) * total // count) for k in range(count)]


def time_at(run: Timeline, position: int) -> Fraction:
    return run.events[position - 1].time if position else Fraction(0)


def ends_well(run: Timeline) -> bool:
    return run.ending in ("finished", "rested") and run.satisfied


def gantt(run: Timeline) -> str:
    """The whole run as one picture that stands alone."""
    body, top = [], 0.0
    outcomes: set[str] = set()
    for first, last in parts(run):
        part = _Part(run, first, last)
        body.append(f'<g transform="translate(0 {top:.0f})">{"".join(part.elements())}</g>')
        top += part.height
        outcomes |= part.outcomes
    body += _legend(run, outcomes, top)
    lines = wrap(printable(run.summary), int((_WIDTH - 32) / LETTER))
    kind = "good" if ends_well(run) else "bad"
    for row, line in enumerate(lines, 1):
        body.append(text(16, top + 10 + 17 * row, line, "soft" if run.ending == "cut" else kind))
    return picture(_WIDTH, top + 28 + 17 * len(lines), "A run as a Gantt chart", body, True)


def gantt_part(run: Timeline, first: int, last: int) -> str:
    """For a page that has the style."""
    part = _Part(run, first, last)
    body = (*part.elements(), *_legend(run, part.outcomes, part.height))
    return picture(_WIDTH, part.height + 22, "A run as a Gantt chart", body, False)


def _legend(run: Timeline, outcomes: set[str], top: float) -> Iterator[str]:
    x, y = 16.0, top + 6
    for owner in sorted({event.owner for event in run.events}):
        yield _diamond(x + 5, y, owner) + text(x + 16, y, owner, "soft")
        x += 36 + width_of([owner])
    for outcome, colour in _ABORTED.items():
        if outcome in outcomes:
            yield _cross(x + 5, y, colour) + text(x + 16, y, outcome, "soft")
            x += 36 + width_of([outcome])
    if any(event.named is not None for event in run.events):
        yield _whisker(x, x + 10, y) + text(x + 16, y, "late", "soft")
        x += 36 + width_of(["late"])
    yield rectangle(x, y - 6, 14, 12, "soft wash")
    yield text(x + 20, y, "one instant, its steps in order", "soft")


def _diamond(x: float, y: float, kind: str) -> str:
    return path(f"M{x:.1f} {y - 6:.1f}l5 6l-5 6l-5 -6z", kind)


def _whisker(named: float, x: float, y: float) -> str:
    return path(f"M{named:.1f} {y - 5:.1f}v10v-5H{x:.1f}", "line controller")


def _cross(x: float, y: float, colour: str) -> str:
    course = "l3 3l3 -3l2 2l-3 3l3 3l-2 2l-3 -3l-3 3l-2 -2l3 -3l-3 -3z"
    return path(f"M{x - 3:.1f} {y - 5:.1f}{course}", colour)


class _Part:
    def __init__(self, run: Timeline, first: int, last: int) -> None:
        self._run, self._first, self._last = run, first, last
        self._actions, fluents = lanes(run, first, last)
        self._fluents, self._hidden = fluents[:_FLUENTS], max(0, len(fluents) - _FLUENTS)
        self.outcomes = {span.outcome for lane in self._actions for span in lane.spans}
        self._closing = last == len(run.events)
        names = (clipped(lane.name, _NAME) for lane in (*self._actions, *self._fluents))
        self._left = 34 + max(width_of(names), 4 * LETTER)
        times = [time_at(run, position) for position in range(first, last + 1)]
        self._axis = Axis(times + self._beyond(times), self._left, _WIDTH - self._left - 2 * _TAIL)
        self._right = self._axis.xs[-1] + _TAIL
        self._divide = _TOP + _ROW * max(1, len(self._actions)) + 5
        self._bottom = self._divide + 5 + _ROW * (len(self._fluents) + bool(self._hidden))
        self.height = self._bottom + 14

    def _beyond(self, times: list[Fraction]) -> list[Fraction]:
        """The ends of failing intervals after the run, unless they would dwarf it."""
        intervals = [one.fault.interval for one in self._run.violations if one.fault.interval]
        ends = {end for interval in intervals for end in (interval.low, interval.high) if end}
        later = sorted(end for end in ends if end > times[-1] and self._closing)
        length = times[-1] - times[0]
        return [end for end in later[:4] if not length or end - times[-1] <= 3 * length]

    def _x(self, position: int) -> float:
        return self._axis.xs[position - self._first]

    def elements(self) -> Iterator[str]:
        yield from self._grid()
        bands, marks = self._marks()
        yield from bands
        for row, lane in enumerate(self._actions):
            yield from self._lane(lane, _TOP + _ROW * (row + 0.5), "controller", 12)
        for row, lane in enumerate(self._fluents):
            yield from self._lane(lane, self._divide + 5 + _ROW * (row + 0.5), "good", 16)
        if self._hidden:
            yield text(16, self._bottom - _ROW / 2, f"… and {self._hidden:,} more fluents", "soft")
        if not self._run.events:
            yield text(self._left + 10, _TOP + _ROW / 2, "no action happens", "soft")
        yield from marks

    def _grid(self) -> Iterator[str]:
        yield text(self._left - 18, _TOP - 16, "time", "soft end")
        free = self._left - 14
        for time, low, high in self._axis.instants():
            if high > low:
                yield rectangle(low, _TOP - 6, high - low, self._bottom - _TOP + 6, "soft wash")
            else:
                yield path(f"M{low:.1f} {_TOP - 6}V{self._bottom}", "grid")
            label = clipped(readable(time), 12)
            middle, half = (low + high) / 2, width_of([label]) / 2
            if low == self._left:
                middle = max(middle, free + half + 2)
            if middle - half >= free:
                yield text(middle, _TOP - 16, label, "soft middle")
                free = middle + half + 6
        if self._fluents:
            yield path(f"M16 {self._divide}H{self._right:.1f}", "grid")

    def _lane(self, lane: Lane, y: float, colour: str, height: int) -> Iterator[str]:
        yield with_tip([lane.name], text(self._left - 18, y, clipped(lane.name, _NAME), "end"))
        for index, span in enumerate(lane.spans):
            shade = "wash" if index % 2 and span.value != "true" else "bar"
            x = self._x(span.first)
            width = (self._right if span.last is None else self._x(span.last)) - x
            kind = f"{_ABORTED.get(span.outcome, colour)} {shade}"
            shapes = [rectangle(x, y - height / 2, width - 1, height, kind, 3)]
            label, margin = (span.outcome, 9) if span.value == "true" else (span.value, 4)
            fits = int((width - 1.5 * margin) / LETTER)
            if label and (fits >= 3 or columns(label) <= fits):
                shapes.append(text(x + margin, y, clipped(label, fits)))
            yield with_tip([self._told(lane, span)], *shapes)
        aborted = {span.last: _ABORTED.get(span.outcome) for span in lane.spans}
        for number in lane.steps:
            yield self._step(number, y, aborted.get(number))

    def _step(self, number: int, y: float, aborted: str | None) -> str:
        event, x = self._run.events[number - 1], self._x(number)
        tip = f"step {number}: {event.action} at {readable(event.time)}, {event.owner}"
        shape = _cross(x, y, aborted) if aborted else _diamond(x, y, event.owner)
        if event.named is None:
            return with_tip([tip], shape)
        named = max(self._axis.at(event.named, True), self._x(number - 1))
        whisker = _whisker(named, x, y)
        return with_tip([f"{tip}, named for {readable(event.named)}"], whisker, shape)

    def _told(self, lane: Lane, span: Bar) -> str:
        subject = lane.name if span.value == "true" else f"{lane.name} = {span.value}"
        until = "on" if span.last is None else f"to {readable(time_at(self._run, span.last))}"
        outcome = f": {span.outcome}" if span.outcome else ""
        return f"{subject} from {readable(time_at(self._run, span.first))} {until}{outcome}"

    def _marks(self) -> tuple[list[str], list[str]]:
        """What goes behind the rows, and what goes in front."""
        run, axis = self._run, self._axis
        bands, marks, captions = [], [], []

        def band(low: float, high: float, kind: str, caption: str) -> None:
            size = max(high - low, 4), self._bottom - _TOP + 6
            bands.append(rectangle(min(low, (low + high) / 2 - 2), _TOP - 6, *size, f"{kind} wash"))
            captions.append(((low + high) / 2, caption, kind))

        def line(x: float, kind: str, caption: str) -> None:
            marks.append(path(f"M{x:.1f} {_TOP - 6}V{self._bottom}", f"line {kind}"))
            captions.append((x, caption, kind))

        for fault in (violation.fault for violation in run.violations):
            if self._first < fault.position <= self._last or fault.position == self._first == 0:
                line(self._x(fault.position), "bad", f"fails at step {fault.position}")
            within = fault.interval
            if within and not within.ends_before(axis.times[0]):
                past = within.starts_after(axis.times[-1])
                if self._closing or not past:
                    low = axis.at(within.low, within.low_open) + (_TAIL / 2 if past else 0)
                    high = self._right
                    if within.high is not None and within.high <= axis.times[-1]:
                        high = axis.at(within.high, not within.high_open)
                    band(low, high, "bad", f"interval {within}")
        if run.loop_start is not None and run.loop_start < self._last:
            start = self._x(max(run.loop_start + 1, self._first)) - 7
            band(start, self._right, "exogenous", "can repeat forever")
        if self._closing and run.ending in _ENDINGS:
            fine = run.ending == "cut" or ends_well(run)
            line(self._right, "soft" if fine else "bad", _ENDINGS[run.ending])
        return bands, [*marks, *_captions(captions)]


def _captions(captions: list[tuple[float, str, str]]) -> Iterator[str]:
    """Each over its mark, or as near to it as the others allow."""
    ordered = sorted(dict.fromkeys(captions[:4]))
    needed, free = sum(width_of([words]) + 14 for _, words, _ in ordered), 16.0
    for x, words, kind in ordered:
        width = width_of([words])
        left = max(free, min(x - width / 2, _WIDTH - needed))
        yield text(left, 17, words, f"{kind} strong")
        needed, free = needed - width - 14, left + width + 14
