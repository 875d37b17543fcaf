"""Scheduling problems near the border between controllable and not.

The bounds of the requirements lie at the times of the plant's schedule, or a little to either side.
"""

from generator.plants import Plant, nested


class Schedule(Plant):
    def _interval(self, distance):
        low = self.pick(0, 0, 0, max(0, self.near(distance) - self.pick(0, 1, 2, 3)))
        high = max(low, self.near(distance) + self.pick(0, 0, 1))
        if low == high:
            return f"[{low}, {high}]"
        high = f"open({high})" if self.chance(0.2) else high
        if self.objective != "forever" and self.chance(0.15):
            high = "inf"
        return f"[{f'open({low})' if self.chance(0.15) else low}, {high}]"

    def _tie(self):
        """A formula on the time between two events."""
        pair = self.rng.sample([*self.times], 2)
        first, second = pair if self.chance(0.1) else sorted(pair, key=self.times.get)
        distance = abs(self.times[second] - self.times[first])
        one, other, within = f"occurs({first})", f"occurs({second})", self._interval(distance)
        follows = f"always(impl({one}, eventually({within}, {other})))"
        soon = f"[0, {self.pick('open({})', '{}').format(max(1, self.near(distance) - 1))}]"
        return self.pick(
            *[follows] * 5,
            f"neg(eventually(and({one}, neg(eventually({within}, {other})))))",
            f"eventually([0, {self.times[first] + 3}], and({one}, eventually({within}, {other})))",
            f"neg(eventually(and({one}, eventually({soon}, {other}))))",
            f"always(impl({one}, always([open({self.near(distance)}), inf], neg({other}))))",
            f"or({follows}, always(impl({other}, eventually({self._interval(1)}, {one}))))",
            *[f"always(impl({other}, once({within}, {one})))"] * 2,
            f"neg(eventually(and({other}, neg(since({within}, {self.state()}, {one})))))",
            f"always(impl({other}, once({within}, or({one}, occurs({self.event()})))))",
            f"always(impl({one}, eventually({within}, or({other}, occurs({self.event()})))))",
            f"always(impl({one}, until({within}, neg(occurs({self.event()})), {other})))",
        )

    def _due(self):
        """A formula on the time of an event, or of a state."""
        tasks = self.pick(self.tasks, self.tasks, [self.pick(*self.tasks)])
        time = max(self.times[self.end(task)] for task in tasks)
        state = nested("and", [f"done({task})" for task in tasks])
        if tasks is self.tasks:
            state = self.pick(state, "all(t, task, done(t))")
        event = self.pick(self.event(), max(self.times, key=self.times.get))
        return self.pick(
            *[f"eventually([0, {self.near(time)}], {state})"] * 4,
            f"eventually({self._interval(time)}, {state})",
            *[f"eventually({self._interval(self.times[event])}, occurs({event}))"] * 2,
            f"neg(eventually([open({self.near(self.times[event])}), inf], occurs({event})))",
            f"always([open({self.near(time)}), inf], {state})",
        )

    def _makespan(self):
        due = self.near(max(self.times.values()) - self.pick(0, 0, 1))
        return f"eventually([0, {due}], all(t, task, done(t)))"

    def _slot(self):
        """A narrow window for one event, around which the other tasks must fit."""
        event = self.event()
        low = self.near(self.times[event])
        return f"eventually([{low}, {low + self.pick(0, 0, 1)}], occurs({event}))"

    def _invariant(self):
        one, other = self.state(), self.state()
        return self.pick(
            f"always(impl({one}, {other}))",
            f"always(impl(occurs({self.event()}), {one}))",
            f"always([0, {self.near(2)}], neg({one}))",
        )

    def _requirement(self, draw):
        formula = draw()
        if self.chance(0.1):
            formula = (
                f"{self.pick('or', 'or', 'and')}({formula}, {self.pick(self._tie, self._due)()})"
            )
        if formula.startswith("neg("):
            return f"forbid({formula[4:-1]})."
        return self.pick(*[f"require({formula})."] * 5, f"forbid(neg({formula})).")

    def problem(self):
        lines = self.domain()
        draws = [self._tie] * self.pick(0, 0, 1, 1, 1, 2, 2, 3) + [self._invariant] * self.chance(
            0.1
        )
        if self.shop:
            draws = [*draws[-1:], self._makespan, *[self._slot] * self.pick(0, 1, 1, 2)]
        elif not draws or self.chance(0.65):
            draws.append(self._due)
        return "\n".join([*lines, *map(self._requirement, draws)]) + "\n"
