"""Programs that fail, cancel, sense, wait and remember, with and without an end."""

import re

from generator.programs import ACTIONS, Generator


class Robust(Generator):
    def __init__(self, seed):
        super().__init__(seed)
        self.durative |= {self.pick(*ACTIONS)}
        self.failing, self.cancellable, self.sensing = (
            [action for action in sorted(self.durative) if self.chance(share)]
            for share in (0.3, 0.3, 0.2)
        )
        self.events = [*self.exogenous, *(a for a in ACTIONS if a not in self.durative)]
        self.events += [f"{step}({a})" for a in sorted(self.durative) for step in ("start", "end")]
        self.events += [f"failed({action})" for action in self.failing]
        self.events += [f"cancel({action})" for action in self.cancellable]

    def condition_or_true(self):
        return self.pick("true", "true", self.condition())

    def program(self, depth):
        if depth == 0 and self.chance(0.1):
            return self.pick("set(p)", "unset(p)", "wait", "?(wait_exog_action)")
        if depth and self.chance(0.12):
            return f"gexec({self.condition()}, {self.program(depth - 1)})"
        return super().program(depth)

    def atom(self):
        return self.past(self.pick(1, 1, 1, 2)) if self.chance(0.15) else super().atom()

    def past(self, depth):
        if depth == 0:
            return super().atom()
        one, other, interval = self.past(depth - 1), self.past(0), self.interval()
        unary = self.pick("once", "once", "historically", "previous")
        return self.pick(*[f"{unary}({interval}, {one})"] * 3, f"since({interval}, {other}, {one})")

    def window(self):
        early, late = self.bound("<", "=<", "="), self.bound(">", ">=", "=")
        return self.pick(early, late, f"and({early}, {late})")

    def theory(self):
        yield from super().theory()
        for action in self.failing:
            yield f"exog_failure({action}, {self.condition_or_true()})."
        if self.failing and not self.exogenous and self.chance(0.6):
            yield f"exog_limit({self.pick(1, 2)})."
        for action in self.cancellable:
            yield f"cancellable({action}, {self.condition_or_true()})."
        for action in self.sensing:
            yield f"senses({action}, {self.pick('p', 'p', 'n')})."
        if self.sensing:
            yield f"sensed_value(n, 0, true). sensed_value(n, 1, {self.condition_or_true()})."
        for action in sorted(self.durative):
            if self.chance(0.2):
                least = self.pick(0, 1, 2)
                yield self.pick(
                    f"duration({action}, {least}, {least + self.pick(0, 1)}, {self.condition()}).",
                    f"duration({action}, L, H, and(L is n, H is n + {least})).",
                )
        if self.chance(0.3):
            yield f"guard({self.pick(*self.events)}, or({self.window()}, {self.window()}))."
        if self.chance(0.4):
            yield f"min_slack({self.pick('1/2', '1/2', 1, 1, 2)})."


class Reactive(Robust):
    """Its programs tend to go on for ever, and its formulas are in Safety MTL."""

    def __init__(self, seed):
        super().__init__(seed)
        if not self.exogenous and self.chance(0.8):
            self.exogenous = ["x"]
            self.events.append("x")
        self.used = self.events
        """The events that are likely to happen."""

    def main(self):
        one, other = self.program(self.pick(0, 1, 1, 2)), self.program(self.pick(0, 1))
        first, second = (f"interrupt({self.condition()}, {body})" for body in (one, other))
        names = re.findall(r"\w+", f"{one} {other} x y")
        self.used = [e for e in self.events if re.search(r"(\w+)\)?$", e)[1] in names] or self.used
        yield "proc(main, {}).".format(
            self.pick(
                *[f"while(true, {one})"] * 3,
                f"while(true, [wait, {one}])",
                f"while(true, [?({self.condition()}), {one}])",
                f"conc(while(true, {one}), star({other}))",
                f"prioritized_interrupts([{first}, {second}])",
                f"prioritized_interrupts([{first}, interrupt(true, ?(wait_exog_action))])",
                f"[{other}, star({one})]",
                one,
            )
        )

    def theory(self):
        yield from super().theory()
        yield "objective(forever)."
        for action in self.exogenous:
            if self.chance(0.6):
                yield f"clock(gap({action})). resets({action}, gap({action}), true)."
                yield f"guard({action}, gap({action}) >= {self.pick(1, 2, 3, 4)})."

    def bounded(self):
        while "inf" in (interval := self.interval()):
            pass
        return interval

    def safety(self, depth, desired):
        """A formula that is safe, or whose negation is if it is not `desired`."""
        if depth == 0:
            return self.atom()
        one, other = self.safety(depth - 1, desired), self.safety(0, desired)
        limited, free = self.bounded(), self.pick(self.interval(), "[0, inf]")
        some, every = (limited, free) if desired else (free, limited)
        return self.pick(
            *[f"{self.pick('eventually', 'eventually_incl')}({some}, {one})"] * 3,
            *[f"{self.pick('always', 'always_incl')}({every}, {one})"] * 2,
            f"{self.pick('until', 'until_incl')}({some}, {other}, {one})",
            f"release({every}, {other}, {one})",
            f"next({free}, {one})",
            f"{self.pick('and', 'or')}({one}, {other})",
        )

    def requirement(self):
        depth = self.pick(1, 1, 1, 2)
        trigger, answer = (f"occurs({self.pick(*self.used)})" for _ in range(2))
        return self.pick(
            *[f"require(always(impl({trigger}, eventually({self.bounded()}, {answer}))))."] * 2,
            *[f"forbid(eventually(and({trigger}, eventually({self.bounded()}, {answer}))))."] * 2,
            *[f"require(always(impl({trigger}, {self.safety(depth, True)})))."] * 3,
            f"require(always_incl(eventually([0, {self.pick(1, 2, 3, 4)}], {trigger}))).",
            f"forbid(eventually(and({trigger}, {self.safety(depth, False)}))).",
            self.pick(f"require({self.safety(1, True)}).", f"forbid({self.safety(1, False)})."),
        )
