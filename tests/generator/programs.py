"""Programs that end, with every classic construct, clocks, durations and formulas of the future."""

from generator.dice import Dice

ACTIONS = "abcd"

FIXED = """\
rel_fluent(p). rel_fluent(q). rel_fluent(r(1)). rel_fluent(r(2)). fun_fluent(n). initially(n, 0).
prim_action(mark(V)) :- member(V, [1, 2]).
prim_action(clear(V)) :- member(V, [1, 2]).
prim_action(count).
poss(mark(_), true). causes_true(mark(V), r(V), true).
poss(clear(V), r(V)). causes_false(clear(V), r(V), true).
poss(count, n < 2). causes_val(count, n, N, N is n + 1).
proc(again, ndet([b, again], c))."""


class Generator(Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.clocks = ["k", "m"][: self.rng.choice([1, 1, 2])]
        self.durative = {action for action in ACTIONS if self.chance(0.3)}
        self.exogenous = ["x", "y"][: self.rng.choice([0, 0, 0, 1, 1, 2])]
        self.events = [*self.exogenous]
        for action in ACTIONS:
            split = [f"start({action})", f"end({action})"]
            self.events += split if action in self.durative else [action]

    def condition(self):
        simple = self.pick("p", "q", "neg(p)", "neg(q)", "n = 0", "n < 2", "some(v, r(v))")
        if self.chance(0.8):
            return simple
        return f"{self.pick('and', 'or', 'impl')}({simple}, {self.condition()})"

    def bound(self, *relations):
        return (
            f"{self.pick(*self.clocks)} {self.pick(*relations)} {self.pick(0, 1, 1, 2, 3, '1/2')}"
        )

    def program(self, depth):
        if depth == 0:
            return self.pick(*ACTIONS, *ACTIONS, "pi(v, [1, 2], mark(v))")
        one, other, test = (
            self.program(depth - 1),
            self.program(self.rng.randrange(depth)),
            self.condition(),
        )
        return self.pick(
            *[f"[{one}, {other}]"] * 4,
            *[f"conc({one}, {other})"] * 3,
            *[f"ndet({one}, {other})"] * 3,
            *[f"[star({other}), {one}]"] * 2,
            f"star({one})",
            f"pconc({one}, {other})",
            f"if({test}, {one}, {other})",
            f"[while({test}, {other}), {one}]",
            f"[{other}, ?({test}), {one}]",
            f"search({one})",
            f"prioritized_interrupts([interrupt({test}, {other}), {one}])",
            self.pick("iconc([count, a])", "again", "interrupt(v, r(v), clear(v))"),
        )

    def interval(self):
        low = self.pick(0, 0, 0, 1, 1, 2)
        high = self.pick("inf", low, low + 1, low + 1, low + 2)
        if high == low:
            return f"[{low}, {high}]"
        high = f"open({high})" if high != "inf" and self.chance(0.3) else high
        return f"[{f'open({low})' if self.chance(0.25) else low}, {high}]"

    def atom(self):
        return f"occurs({self.pick(*self.events)})" if self.chance(0.6) else self.condition()

    def formula(self, depth):
        if depth == 0:
            return self.atom()
        one, other, interval = (
            self.formula(depth - 1),
            self.formula(self.rng.randrange(depth)),
            self.interval(),
        )
        unary = self.pick(
            "eventually", "eventually", "always", "next", "eventually_incl", "always_incl"
        )
        return self.pick(
            *[f"{unary}({interval}, {one})"] * 4,
            f"{self.pick('until', 'release', 'until_incl')}({interval}, {other}, {one})",
            f"{self.pick('and', 'or')}({one}, {other})",
            *[f"always(impl({self.atom()}, {unary}({interval}, {other})))"] * 3,
            f"neg(eventually(and({self.atom()}, {unary}({interval}, {other}))))",
        )

    def theory(self):
        yield FIXED
        yield f"initially(p, {self.pick('true', 'false')})."
        if self.chance(0.15):
            yield "unknown(q, [true, false]). unknown(r(1), [true, false])."
            yield f"assume(or(q, {self.condition()}))."
        yield " ".join(f"clock({clock})." for clock in self.clocks)
        for action in ACTIONS:
            possible = self.condition() if self.chance(0.15) else "true"
            yield f"prim_action({action}). poss({action}, {possible})."
            if action in self.durative:
                least = self.pick(0, 1, 1, 2)
                most = self.pick(least, least + 1, least + 1, "inf")
                yield f"duration({action}, {least}, {most})."
            if self.chance(0.25):
                yield f"env_action({action})."
        for action in self.exogenous:
            yield f"exog_action({action}). poss({action}, {self.pick('true', self.condition())})."
        if self.exogenous and self.chance(0.4):
            yield f"exog_limit({self.pick(1, 2)})."
        if self.chance(0.3):
            yield f"deadline({self.condition()}, {self.bound('<', '=<')})."

    def effects(self):
        fluents = ["p", "q"]
        if self.chance(0.15):
            setter, clearer = self.pick(*self.events), self.pick(*self.events)
            yield f"ssa({fluents.pop()}, A, or(A = {setter}, and(q, neg(A = {clearer}))))."
        for event in self.events:
            when = self.pick("true", "true", self.condition())
            if self.chance(0.5):
                value, fluent = self.pick("true", "false"), self.pick(*fluents)
                yield f"causes_{value}({event}, {fluent}, {when})."
            if self.chance(0.3):
                yield f"resets({event}, {self.pick(*self.clocks)}, {when})."
            while self.chance(0.2):
                yield f"guard({event}, {self.bound('<', '=<', '=', '>=', '>=', '>')})."

    def state_machine(self):
        """Procedures that call each other, for cycles that nested loops do not make."""
        states = ["main", "s1", "s2", "s3"][: self.pick(2, 3, 4)]
        for state in states:
            for _ in range(self.pick(1, 2, 2)):
                yield f"proc({state}, [{self.pick(*ACTIONS)}, {self.pick(*states)}])."
        yield f"proc({states[-1]}, {self.pick('[]', *ACTIONS)})."

    def main(self):
        yield f"proc(main, {self.program(self.pick(1, 2, 2, 3))})."

    def requirement(self):
        kind = self.pick("require", "require", "forbid")
        return f"{kind}({self.formula(self.pick(1, 1, 2, 3))})."

    def problem(self):
        lines = [*self.theory(), *self.effects()]
        lines += self.state_machine() if self.chance(0.25) else self.main()
        if self.chance(0.15):
            lines.append(f"maintenance({self.program(1)}).")
        lines += [self.requirement() for _ in range(self.pick(1, 1, 2))]
        return "\n".join(lines) + "\n"
