"""Tasks that share a counter, and may fail. The fact `due/1` has their deadline."""

from generator.dice import Dice
from generator.plants import nested


class Crews(Dice):
    def __init__(self, seed, failing):
        super().__init__(seed)
        self.tasks = list("abcd"[: self.pick(2, 3, 3) if failing else self.pick(3, 3, 4)])
        self.lines = ["objective(finish).", "prim_action(fin).", "fun_fluent(n)."]
        self.preconditions = {"fin": []}
        self.programs = {}
        self.durations = {}
        self.exogenous = False
        self.capacity = self.pick(2, 3, 3, 4)
        self.up = self.chance(0.5)
        """Whether the number counts what is in use, and not what is free."""
        self.amounts = {task: self.pick(1, 1, 2, 2, self.capacity - 1) for task in self.tasks}
        self.gains = {}
        """What each step adds to the free units, and on which condition."""
        self.needs = dict(self.amounts)
        """The free units that each action asks for."""
        for task in self.tasks:
            least = self.pick(0, 1, 1, 2, 2, 3)
            self.action(task, least, least + self.pick(0, 0, 1))
            self.programs[task] = task
            self.gains[f"start({task})"] = -self.amounts[task], "true"
            self.gains[f"end({task})"] = self.amounts[task], "true"
        twists = [*self.rng.sample(ORDERS, self.pick(0, 1, 1, 2))]
        twists += self.rng.sample(TWISTS, self.pick(0, 1, 1, 2))
        twists += [fails] * (self.pick(1, 1, 2) if failing else 0)
        for twist in twists:
            twist(self, *self.rng.sample(self.tasks, 2))

    def action(self, name, *duration):
        self.lines.append(f"prim_action({name}). rel_fluent(done({name})).")
        self.lines.append(f"causes_true({name}, done({name}), true).")
        self.preconditions.setdefault(name, [])
        if duration:
            self.durations[name] = duration

    def free(self, units):
        """One of the ways to say that so many units are free."""
        rest = self.capacity - units
        if self.up:
            return self.pick(f"n + {units} =< {self.capacity}", f"n < {rest + 1}", f"{rest} >= n")
        return self.pick(f"n >= {units}", f"n - {units} >= 0", f"n > {units - 1}")

    def require(self, formula):
        self.lines.append(f"require({formula}).")

    def problem(self):
        lines = [*self.lines, f"initially(n, {0 if self.up else self.capacity})."]
        for step, (gain, condition) in self.gains.items():
            sum_ = f"V is n + {-gain if self.up else gain}"
            lines.append(f"causes_val({step}, n, V, and({condition}, {sum_})).")
        if self.chance(0.15):
            lines.append(f"require(always({self.free(0)})).")
        else:
            for action, units in self.needs.items():
                self.preconditions[action].append(self.free(units))
        for action, needs in self.preconditions.items():
            lines.append(f"poss({action}, {nested('and', needs or ['true'])}).")
        lines += ["duration({}, {}, {}).".format(a, *span) for a, span in self.durations.items()]
        if self.exogenous:
            lines.append(f"exog_limit({self.pick(0, 1, 1, 1, 1, 2)}).")
        lines.append(f"proc(main, [{nested('conc', list(self.programs.values()))}, fin]).")
        window = self.pick("[0, Due]", "[0, Due]", "[0, Due]", "[open(0), Due]")
        lines += ["due(6).", f"require(eventually({window}, occurs(fin))) :- due(Due)."]
        return "\n".join(lines) + "\n"


def precedes(plan, first, second):
    way = plan.pick("precondition", "test", "once", "until", "state")
    if way == "precondition":
        plan.preconditions[second].append(f"done({first})")
    elif way == "test":
        plan.programs[second] = f"[?(done({first})), {plan.programs[second]}]"
    elif way == "once":
        plan.require(f"always(impl(occurs(start({second})), once(occurs(end({first})))))")
    elif way == "until":
        plan.require(f"until(neg(occurs(start({second}))), occurs(end({first})))")
    else:
        plan.require(f"always(impl(running({second}), done({first})))")


def _events(plan, *tasks):
    return [f"occurs({plan.pick('start', 'start', 'end')}({task}))" for task in tasks]


def least_lag(plan, first, second):
    (one, other), lag = _events(plan, first, second), plan.pick(1, 2, "open(0)", "open(1)")
    plan.require(f"always(impl({other}, once([{lag}, inf], {one})))")


def greatest_lag(plan, first, second):
    (one, other), lag = _events(plan, first, second), plan.pick(0, 1, 2)
    low = plan.pick(f"open({lag})", f"open({lag})", lag)
    plan.require(
        plan.pick(
            *[f"always(impl({other}, neg(once([{low}, inf], {one}))))"] * 2,
            f"always(impl({other}, historically([{low}, inf], neg({one}))))",
            f"always(impl({other}, neg(once([{low}, {lag + 2}], {one}))))",
            f"always(impl({other}, neg(since([{low}, inf], neg(done({first})), {one}))))",
            f"always(impl({other}, neg(once([{low}, inf], done({first})))))",
            f"always(impl({one}, eventually([0, {lag}], {other})))",
        )
    )


ORDERS = [precedes, least_lag, greatest_lag, greatest_lag]


def not_given_back(plan, task, _):
    plan.gains[f"end({task})"] = plan.amounts[task] + plan.pick(-1, 1, 1), "true"


def only_if(plan, task, other):
    """A step changes the number only in some states."""
    step = f"{plan.pick('start', 'end')}({task})"
    condition = plan.pick(f"done({other})", f"neg(done({other}))", f"running({other})")
    plan.gains[step] = plan.gains.get(step, (1,))[0], condition


def unchecked(plan, task, other):
    """A task asks for less than it takes, or more, or can do without."""
    if plan.chance(0.5):
        plan.needs[task] = plan.amounts[task] + plan.pick(-1, 1)
    elif plan.needs.pop(task, None):
        plan.preconditions[task].append(f"or({plan.free(plan.amounts[task])}, done({other}))")


def hired(plan, *_):
    plan.action("hire", *plan.pick((), (0, 1), (1, 1)))
    plan.gains["hire"] = 1, "true"
    plan.preconditions["hire"].append(plan.pick("neg(done(hire))", f"neg({plan.free(5)})"))
    plan.programs["hire"] = plan.pick("hire", "ndet([], hire)", "star(hire)")


def reset(plan, task, _):
    plan.action("reset")
    plan.lines.append(f"causes_val(reset, n, {0 if plan.up else plan.capacity}, true).")
    plan.programs["reset"] = "ndet([], reset)"


def disturbed(plan, *_):
    plan.exogenous = True
    plan.lines.append("exog_action(shift).")
    plan.gains["shift"] = plan.pick(-1, 1), "true"


def optional(plan, task, other):
    own = plan.programs[task]
    plan.programs[task] = plan.pick(
        f"ndet([], {own})", f"ndet({other}, {own})", f"if(done({other}), [], {own})"
    )


def repeated(plan, task, other):
    where = plan.pick(task, other)
    plan.programs[where] = f"[{plan.programs[where]}, {plan.pick(task, f'ndet([], {task})')}]"


def cancellable(plan, task, other):
    plan.lines.append(f"cancellable({task}, {plan.pick('true', f'done({other})')}).")
    plan.gains[f"cancel({task})"] = plan.amounts[task] + plan.pick(0, 0, -1, 1), "true"


def by_steps(plan, task, other):
    """Separate steps take the units and give them back."""
    take, give = f"take({task})", f"give({task})"
    plan.action(take)
    plan.action(give)
    plan.gains[take] = plan.gains.pop(f"start({task})", (-1, "true"))
    plan.gains[give] = plan.gains.pop(f"end({task})", (1, "true"))
    plan.needs[take] = plan.needs.pop(task, 1)
    own = plan.programs[task]
    plan.programs[task] = plan.pick(
        *[f"[{take}, {own}, {give}]"] * 4,
        f"[{take}, conc({own}, {give})]",
        f"conc([{take}, {own}], {give})",
        f"[{take}, {own}, ndet([], {give})]",
        f"[ndet([], {take}), {own}, {give}]",
    )


def quicker(plan, task, other):
    plan.lines.append(f"duration({task}, 0, {plan.pick(0, 1, 4)}, done({other})).")


def late(plan, *_):
    plan.lines.append("min_slack(1/2).")


TWISTS = [not_given_back, only_if, unchecked, hired, reset, disturbed, optional, repeated]
TWISTS += [cancellable, by_steps, by_steps, quicker, late]


def fails(plan, task, other):
    """The task may fail, and the program deals with that in one of many ways, or not at all."""
    if f"failed({task})" in plan.gains:
        return
    plan.exogenous = True
    broken, done = f"broken({task})", f"done({task})"
    when = plan.pick(*["true"] * 6, f"neg(done({other}))", f"done({other})", f"neg({broken})")
    plan.lines.append(f"exog_failure({task}, {when}).")
    plan.lines.append(f"rel_fluent({broken}). causes_true(failed({task}), {broken}, true).")
    plan.gains[f"failed({task})"] = plan.amounts[task] + plan.pick(0, 0, 0, 0, -1, 1), "true"
    if plan.chance(0.15):  # the failure does the work, or helps another task
        plan.lines.append(f"causes_true(failed({task}), done({plan.pick(task, other)}), true).")
    if plan.chance(0.1):
        plan.lines.append(f"duration({task}, 0, 1, {broken}).")
    if plan.chance(0.1):
        plan.lines.append(f"clock(k{task}). guard(failed({task}), k{task} =< 1).")
    if plan.chance(0.3):
        plan.preconditions["fin"].append(plan.pick(done, f"or({done}, {broken})"))
    own = plan.programs[task]
    plan.programs[task] = plan.pick(
        *[f"while(neg({done}), {own})"] * 5,
        f"[{own}, while(neg({done}), {task})]",
        f"[{own}, if({done}, [], {task}), ?({done})]",
        f"[{own}, if({broken}, {other}, [])]",
        f"[star({own}), ?({done})]",
        f"[ndet([], {task}), {own}, ?({done})]",
        f"while(neg({done}), ndet({own}, {other}))",
        f"while(neg(or({done}, {broken})), {own})",
        own,
    )
