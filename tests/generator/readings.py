"""Readings that are used and then seem dead. In a twist, something still reads one."""

from generator.dice import Dice

PARTS = (1, 2, 3)

DOMAIN = """\
part(1). part(2). part(3).
rel_fluent(bad(1)). rel_fluent(bad(2)). rel_fluent(bad(3)). rel_fluent(mark).
prim_action(A) :- part(P), member(A, [look(P), fix(P), wipe(P)]).
prim_action(quick). prim_action(slow). prim_action(fin).
poss(look(_), true). poss(fix(_), true). poss(wipe(_), true). poss(quick, true). poss(slow, true).
senses(look(P), bad(P)).
duration(fix(_), 1, 2). duration(slow, 2, 3).
clock(x).
"""


class Readings(Dice):
    def problem(self, due):
        """With `due` for the time by which it must be done."""
        self.lines, self.finish, self.tail = [], "true", []
        steps = [self._treatment(part) for part in self.rng.sample(PARTS, self.pick(2, 2, 3))]
        for twist in self.rng.sample(TWISTS, self.pick(0, 1, 1, 1, 2)):
            twist(self, self._reading())
        if self.chance(0.25):
            steps[:2] = [f"{self.pick('conc', 'pconc')}({steps[0]}, {steps[1]})"]
        main = ", ".join([*steps, "quick", *self.tail, "slow", "fin"])
        return DOMAIN + "\n".join(
            [
                *dict.fromkeys(self.lines),
                f"poss(fin, {self.finish}).",
                f"proc(main, [{main}]).",
                f"require(eventually([0, {due}], occurs(fin))).\n",
            ]
        )

    def _treatment(self, part):
        self.lines.append("proc(treat(P), if(bad(P), fix(P), quick)).")
        return self.pick(
            f"[look({part}), if(bad({part}), fix({part}), quick)]",
            f"[look({part}), treat({part})]",
            f"pi(p, [{part}], [look(p), treat(p)])",
            f"pi(p, [?(p = {part}), look(p), treat(p)])",
        )

    def _reading(self):
        """A condition on the readings, which need not name any."""
        part = self.pick(*PARTS)
        bad = f"bad({part})"
        condition, *lines = self.pick(
            *[[bad]] * 8,
            [f"neg({bad})"],
            [f"{bad} = true"],
            ["some(p, bad(p))"],
            ["all(p, part, neg(bad(p)))"],
            ["some(p, and(part(p), bad(p)))"],
            [f"\\+ {bad}"],
            [f"({bad} -> true ; false)"],
            ["aggregate_all(count, faulty(_), 1)", "proc(faulty(P), bad(P))."],
            [f"faulty({part})", "proc(faulty(P), bad(P))."],
            ["upto(3)", "proc(upto(K), or(bad(K), upto(J))) :- K > 0, J is K - 1."],
            [f"agrees({bad})", "proc(agrees(C), C)."],
            [f"same({bad}, true)", "same(X, X)."],
            ["poss(probe)", f"prim_action(probe). poss(probe, {bad})."],
            ["bad(which)", f"fun_fluent(which). initially(which, {part})."],
            ["some(s, and(sensor(s), s = true))", f"sensor({bad})."],
            ["some(s, sensor, s)", f"sensor({bad})."],
            ["some(s, and(s = aim, s = true))", f"fun_fluent(aim). initially(aim, {bad})."],
            [f"some(s, and(named({part}, s), s = true))", "named(P, F) :- F =.. [bad, P]."],
            ["some(s, and(rel_fluent(s), s = true))"],
            [f"some(s, and(alias({bad}, s), s = true))", "proc(alias(X, X), true)."],
        )
        # A predicate or a fluent that two readings would both define keeps its first definition.
        heads = [line[:12] for line in self.lines]
        self.lines += [line for line in lines if line[:12] not in heads]
        return condition


def effect(plan, reading):
    plan.lines.append(f"causes_true({plan.pick('quick', 'start(slow)', 'slow')}, mark, {reading}).")
    plan.tail += ["slow", "if(mark, slow, [])"]


def axiom(plan, reading):
    plan.lines.append(f"rel_fluent(late). ssa(late, A, and(A = end(slow), {reading})).")
    plan.tail += ["slow", "if(late, slow, [])"]


def reset(plan, reading):
    plan.lines.append(f"resets({plan.pick('start(slow)', 'slow')}, x, {reading}).")
    plan.lines.append("guard(fin, x >= 4).")


def precondition(plan, reading):
    plan.lines.append("causes_true(wipe(1), mark, true). duration(wipe(1), 1, 1).")
    plan.finish = f"or(mark, neg({reading}))"
    plan.tail.append("ndet([], wipe(1))")


def duration(plan, reading):
    plan.lines.append(f"duration(slow, 4, 5, {reading}).")


def deadline(plan, reading):
    plan.lines.append(f"deadline(and(running(slow), neg({reading})), x =< 2).")
    plan.lines.append("resets(start(slow), x, true).")


def disturbance(plan, reading):
    plan.lines.append("exog_action(jam). exog_limit(1).")
    possible, when = plan.rng.sample([reading, "true"], 2)
    plan.lines.append(f"poss(jam, {possible}). causes_true(jam, mark, {when}).")
    plan.tail.append("if(mark, slow, [])")


def closing(plan, reading):
    """A condition of a failure or a cancel, or an effect of one."""
    step, declaration = plan.pick(("failed", "exog_failure"), ("cancel", "cancellable"))
    offered, when = plan.rng.sample([reading, "true"], 2)
    plan.lines.append(f"{declaration}(slow, {offered}). causes_true({step}(slow), mark, {when}).")
    plan.tail += ["slow", "if(mark, fix(1), [])"]


def sensor(plan, reading):
    plan.lines.append("prim_action(peek). poss(peek, true). senses(peek, mark).")
    plan.lines.append(f"sensed_value(mark, false, true). sensed_value(mark, true, {reading}).")
    plan.tail += ["peek", "if(mark, slow, [])"]


def specification(plan, reading):
    plan.lines.append(f"require(always(impl(and(occurs(fin), {reading}), mended))).")
    plan.lines.append("proc(mended, once([0, 3], occurs(end(fix(1))))).")
    plan.tail.append("ndet([], fix(1))")


def program(plan, reading):
    plan.lines.append("proc(again(N), [quick, again(M)]) :- N > 0, M is N - 1.")
    plan.tail.append(
        plan.pick(
            f"if({reading}, slow, [])",
            f"ndet([?({reading}), quick], slow)",
            f"gexec({reading}, slow)",
            f"[star(wipe(2)), if({reading}, slow, [])]",
            f"[again(2), if({reading}, slow, [])]",
            f"pi(p, part, [wipe(p), if({reading}, slow, [])])",
        )
    )
    plan.lines.append("proc(again(0), []).")


def argument(plan, _):
    plan.lines.append("prim_action(log(V)) :- member(V, [true, false]).")
    plan.lines.append("poss(log(_), true). duration(log(true), 2, 2).")
    plan.tail.append(f"log(bad({plan.pick(*PARTS)}))")


def recursion(plan, reading):
    """Two procedures call each other, and only one of them reads."""
    plan.lines.append(f"proc(ping, ndet(if({reading}, slow, []), [wipe(3), pong])).")
    plan.lines.append("proc(pong, [quick, wipe(3), ping]).")
    plan.tail.append(plan.pick("ping", "pong"))


def overwritten(plan, _):
    """A reading gets a new value before it is read again, or only seems to."""
    part, other = plan.rng.sample(PARTS, 2)
    look, treat = f"look({part})", f"treat({part})"
    again, *lines = plan.pick(
        [look],
        [f"ndet({look}, quick)"],
        [f"star({look})"],
        [f"gexec(bad({other}), {look})"],
        [f"conc({look}, {treat})"],
        [look, "cancellable(look(_), true)."],
        ["pi(p, [?(part(p)), look(p), treat(p)])", "exog_failure(look(_), true)."],
        [f"pi(p, [?(p = {other}), look(p), pi(q, [?(q = {part}), treat(q)])])"],
        [f"wipe({part})", "causes_false(wipe(P), bad(P), true)."],
        [f"wipe({part})", f"causes_false(wipe(P), bad(P), bad({other}))."],
        [
            f"wipe({part})",
            "causes_val(wipe(_), bad(_), false, true). causes_true(wipe(P), bad(P), true).",
        ],
        [f"unset(bad({other}))"],
    )
    plan.lines += lines
    plan.tail += [again, plan.pick(treat, "quick")]


TWISTS = [effect, axiom, reset, precondition, duration, deadline, disturbance, closing, sensor]
TWISTS += [specification, program, program, argument, recursion, overwritten, overwritten]
