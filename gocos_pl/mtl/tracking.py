"""The monitor along one run, with exact times in place of zones."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from gocos_pl.base.intervals import Interval
from gocos_pl.dbm.constraints import INF, constant_of, is_strict
from gocos_pl.mtl.decision import Younger
from gocos_pl.mtl.formula import Until
from gocos_pl.mtl.monitor import Monitor, Shape


class Tracking(NamedTuple):
    """Where a monitor stands after a word. It takes room for the pending obligations alone."""

    monitor: Monitor
    tick: Fraction
    shape: Shape
    births: list[Fraction]
    """When each slot was zero. Entry 0 is the time of the last position."""

    @staticmethod
    def begin(monitor: Monitor, tick: Fraction, letter: int) -> Tracking:
        shape = monitor.initial(letter)
        return Tracking(monitor, tick, shape, [Fraction(0)] * (shape.slots + 1))

    def after(self, letter: int, time: Fraction) -> Tracking:
        shape, update = self.monitor.step(self.shape, letter, self._younger(time))
        births = self.births
        return Tracking(self.monitor, self.tick, shape, [births[k] if k else time for k in update])

    def missed(self, time: Fraction) -> tuple[Until, Interval] | None:
        """An until of the specification with its window, if all is lost once that time has come.

        The automaton accepts the undesired words. It does so for good from a configuration that
        holds only releases, once they have all expired.
        """
        automaton, younger = self.monitor.automaton, self._younger(time)
        for configuration in self.shape.configurations if self.shape.slots else ():
            pending = [(automaton.locations[n], n, slot) for n, slot in configuration]
            if pending and not any(
                one.until or one.timely == INF or younger(slot, one.timely)
                for one, _, slot in pending
            ):
                windows = [
                    (automaton.labels[n], automaton.labels[n].interval.shifted(self.births[slot]))
                    for _, n, slot in pending
                ]
                return max(windows, key=lambda pair: pair[1].high or 0)
        return None

    def _younger(self, time: Fraction) -> Younger:
        births, (above, below) = self.births, self.tick.as_integer_ratio()
        now, grain = time.as_integer_ratio()

        def younger(slot: int, limit: int) -> bool:
            # The age and the bound are brought to one denominator, as fractions are slow.
            birth, other = births[slot].as_integer_ratio() if slot else (now, grain)
            age = (now * other - birth * grain) * below
            most = constant_of(limit) * above * grain * other
            return age < most if is_strict(limit) else age <= most

        return younger
