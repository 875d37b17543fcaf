"""A robot with several goals in a row, and much that makes its way shorter than it looks."""

from itertools import pairwise

from generator.dice import Dice


class Errands(Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.places = ["p0", "p1", "p2", "p3"][: self.pick(3, 3, 4)]
        roads = list(pairwise(self.places))
        roads += [(b, a) for a, b in roads if self.chance(0.9)]
        self.in_program = self.chance(0.35)
        """Whether a test of the program, and no precondition, keeps the robot on the roads."""
        self.lines = [
            "objective(finish).",
            "due(6).",
            "fun_fluent(at). initially(at, p0). prim_action(fin). poss(fin, true).",
            " ".join(f"place({place})." for place in self.places),
            " ".join(f"road({a}, {b})." for a, b in roads),
            "prim_action(go(P)) :- place(P).",
            f"poss(go(P), {'true' if self.in_program else 'road(at, P)'}).",
            f"causes_val({self.pick('go(P)', 'go(P)', 'go(P)', 'start(go(P))')}, at, P, true).",
            "rel_fluent(seen(P)) :- place(P). causes_true(look(P), seen(P), true).",
            "prim_action(look(P)) :- place(P). poss(look(P), at = P).",
        ]
        self.lines += [f"duration(go({place}), {self.duration()})." for place in self.places]
        if self.chance(0.7):
            self.lines.append(f"duration(look(_), {self.duration()}).")
        self.beside = []
        """Threads that run beside the errands."""
        self.errands = [self._errand() for _ in range(self.pick(1, 2, 2, 2, 3))]
        for twist in self.rng.sample(TWISTS, self.pick(0, 1, 1, 2, 2)):
            twist(self, self.pick(*self.places))

    def duration(self):
        least = self.pick(0, 1, 1, 2)
        return f"{least}, {least + self.pick(0, 1, 1, 2)}"

    def step(self, between="[]"):
        return (
            f"pi(p, place, [?(road(at, p)), {between}, go(p)])"
            if self.in_program
            else "pi(p, go(p))"
        )

    def _reach(self, place):
        self.lines.append(f"proc(to({place}), if(at = {place}, [], [{self.step()}, to({place})])).")
        self.lines = list(dict.fromkeys(self.lines))
        return self.pick(
            *[f"while(neg(at = {place}), {self.step()})"] * 3,
            f"[star({self.step()}), ?(at = {place})]",
            f"[star({self.step()}), look({place})]",
            f"to({place})",
        )

    def _errand(self):
        one, other = self.rng.sample(self.places, 2)
        either = f"ndet({self.step()}, pi(p, look(p)))"
        return self.pick(
            *[self._reach(one)] * 4,
            f"ndet([{self._reach(one)}, look({one})], [{self._reach(other)}, look({other})])",
            f"while(neg(and(seen({one}), seen({other}))), {either})",
            f"while(neg(or(seen({one}), at = {other})), {either})",
        )

    def problem(self):
        program = f"[{', '.join(self.errands)}]"
        for thread in self.beside:
            program = f"conc({program}, {thread})"
        if self.chance(0.5):
            program, due = f"[{program}, fin]", "require(eventually([0, DUE], occurs(fin)))"
        else:
            due = "forbid(eventually([open(DUE), inf], true))"
        return "\n".join([*self.lines, f"proc(main, {program}).", f"{due} :- due(DUE)."]) + "\n"

    def service(self):
        """The same robot under `forever`, where each request opens a goal."""
        place, other = self.rng.sample(self.places, 2)
        wanted = self.pick(f"at = {place}", "occurs(serve)", f"and(seen({place}), at = {other})")
        anything = f"ndet({self.step()}, ndet(serve, pi(p, look(p))))"
        program = self.pick(
            *[f"star({anything})"] * 3,
            f"[star({anything}), {self.errands[0]}]",
            f"while(true, [?(asked), star({anything}), serve])",
        )
        for thread in self.beside:
            program = f"conc({program}, {thread})"
        lines = [line.replace("(finish)", "(forever)") for line in self.lines]
        if not any("exog_limit" in line for line in lines):
            lines.append("exog_limit(1).")
        lines += [
            "rel_fluent(asked). exog_action(ask). poss(ask, neg(asked)).",
            f"prim_action(serve). poss(serve, and(asked, at = {place})).",
            "causes_true(ask, asked, true). causes_false(serve, asked, true).",
            f"proc(main, {program}).",
            f"require(always(impl(occurs(ask), eventually([0, DUE], {wanted})))) :- due(DUE).",
        ]
        return "\n".join(lines) + "\n"


def _carrier(plan, name, place):
    when = plan.pick(name, name, f"start({name})")
    plan.lines.append(
        f"prim_action({name}). poss({name}, true). duration({name}, {plan.duration()})."
    )
    plan.lines.append(f"causes_val({when}, at, {place}, true).")


def lift(plan, place):
    """Another thread can carry the robot, and may be under way when an errand begins."""
    _carrier(plan, "lift", place)
    plan.beside.append(plan.pick("lift", "ndet(lift, [])", "star(lift)"))


def ferry(plan, place):
    """A contingent link carries the robot, and another place is due soon after its end."""
    _carrier(plan, "ferry", place)
    plan.errands.insert(plan.rng.randrange(len(plan.errands)), "ferry")
    wanted = f"eventually([0, {plan.pick(1, 2, 3, 4)}], at = {plan.pick(*plan.places)})"
    plan.lines.append(f"require(always(impl(occurs(end(ferry)), {wanted}))).")


def second_pair_of_eyes(plan, _):
    """The actions of a loop can overlap after all."""
    plan.beside.append(plan.pick("star(pi(p, look(p)))", f"ndet([], {plan.step()})"))


def downhill(plan, place):
    source = plan.pick(*plan.places)
    plan.lines.append(f"duration(go({place}), {plan.duration()}, at = {source}).")


def off_limits(plan, place):
    forbidden = plan.pick(f"at = {place}", f"and(at = {place}, neg(seen(p0)))", f"seen({place})")
    window = plan.pick("", "", "[0, 2], ", "[2, inf], ")
    plan.lines.append(f"require(always({window}neg({forbidden}))).")


def pushed(plan, place):
    """An exogenous step moves the robot, even between a test and the step that follows it."""
    plan.lines.append(f"exog_action(push). exog_limit(1). causes_val(push, at, {place}, true).")
    if plan.in_program:
        plan.errands.insert(0, f"ndet([], {plan.step('wait')})")


def jump(plan, place):
    plan.lines.append(f"cancellable(go({place}), {plan.pick('true', 'seen(p0)')}).")
    plan.lines.append(f"causes_val(cancel(go({place})), at, {plan.pick(*plan.places)}, true).")


def hurried(plan, place):
    plan.lines.append(f"clock(m). resets(start(go({place})), m, true).")
    plan.lines.append(f"deadline(running(go({place})), m =< {plan.pick(1, 2)}).")


def late(plan, _):
    plan.lines.append(f"min_slack({plan.pick('1/2', 1)}).")


TWISTS = [lift, ferry, second_pair_of_eyes, downhill, off_limits, pushed, jump, hurried, late]
