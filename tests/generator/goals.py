"""Programs that are left open but for a goal. Their deadline is the fact `due/1`."""

from itertools import pairwise

from generator.dice import Dice
from generator.plants import nested

MARKERS = ["'$unset'", "'$v'(p)", "'$quantity'(n, 1)", "quantity", "unknown", "null"]
"""Terms that the look-ahead must not take for its own."""


class Goals(Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.lines = ["objective(finish).", "due(6).", "prim_action(fin)."]
        self.actions = []
        self.durations = {}
        self.preconditions = {"fin": []}
        self.literals = []
        """What can be brought about, with the dearest last."""
        self.threads = []
        """The actions that each thread may take, and its goal."""
        self.pick(self._switches, self._switches, self._travel, self._travel, self._stock)()
        twists = self.rng.sample(TWISTS, self.pick(0, 1, 1, 2, 2))
        for twist in (*twists, *[required] * self.pick(0, 0, 0, 1, 2)):
            twist(self, self.pick(*self.actions))

    def action(self, name, needs, timed=0.75):
        self.actions.append(name)
        self.preconditions[name] = list(needs)
        if self.chance(timed):
            least = self.pick(0, 1, 1, 2, 3)
            self.durations[name] = least, least + self.pick(0, 0, 1, 2)

    def event(self, action):
        """Where an effect is written: mostly for the action, and so for its end."""
        early = action in self.durations and self.chance(0.2)
        return f"start({action})" if early else action

    def literal(self):
        literal = self.pick(*self.literals)
        return f"neg({literal})" if self.chance(0.3) else literal

    def _switches(self):
        """Each fluent has a way to come true that needs earlier ones, and some have another."""
        fluents = list("pqrs"[: self.pick(2, 3, 3, 4)])
        self.lines += [f"rel_fluent({fluent})." for fluent in fluents]
        self.literals += fluents
        for name, fluent in zip("abcde", [*fluents, self.pick(*fluents)], strict=False):
            earlier = fluents[: fluents.index(fluent)]
            needs = self.rng.sample(earlier, min(len(earlier), self.pick(0, 1, 1, 1, 2)))
            needs = [nested("or", needs)] if needs and self.chance(0.2) else needs
            self.action(name, needs + [f"neg({self.pick(*fluents)})"] * self.chance(0.3))
            when = self.literal() if self.chance(0.15) else "true"
            self.lines.append(f"causes_true({self.event(name)}, {fluent}, {when}).")
            if self.chance(0.25):
                other = self.pick(*(one for one in fluents if one != fluent))
                self.lines.append(f"causes_false({self.event(name)}, {other}, true).")
        wanted = {fluents[-1], self.pick(*fluents)}
        goal = nested(self.pick("and", "and", "or"), sorted(wanted))
        cut = self.rng.randrange(1, len(self.actions))
        if self.chance(0.35):
            self.threads.append((self.actions[:cut], self.pick(goal, fluents[0])))
            self.threads.append((self.actions[self.pick(0, cut, cut) :], goal))
        else:
            self.threads.append((list(self.actions), goal))

    def _travel(self):
        """One or two robots on a small map, whose places may have the names of markers."""
        places = ["home", "hall", "lab", "dock"][: self.pick(3, 3, 4)]
        if self.chance(0.3):
            places[self.rng.randrange(len(places))] = self.pick(*MARKERS)
        roads = [*pairwise(places), tuple(self.rng.sample(places, 2))]
        robots = ["x1", "x2"][: 1 + (len(places) == 3 and self.chance(0.5))]
        for robot in robots:
            at, first = f"at({robot})", len(self.actions)
            self.lines.append(f"fun_fluent({at}). initially({at}, {places[0]}).")
            self.literals += [f"{at} = {place}" for place in places[1:]]
            for source, target in dict.fromkeys(roads):
                move = f"go({robot}, {source}, {target})"
                others = [f"neg(at({one}) = {target})" for one in robots if one != robot]
                self.action(move, [f"{at} = {source}", *others[: self.chance(0.4)]], 0.9)
                self.lines.append(f"causes_val({self.event(move)}, {at}, {target}, true).")
            target = places[-1] if robot == "x1" else self.pick(*places[1:])
            self.threads.append((self.actions[first:], f"{at} = {target}"))

    def _stock(self):
        """A counter must reach a level, by which it pays for the goal."""
        level = self.pick(1, 2, 3)
        self.lines.append("fun_fluent(n). initially(n, 0). rel_fluent(p). rel_fluent(q).")
        self.literals += ["q", f"n >= {level}", "p"]
        self.action("a", [f"n < {level + 1}"])
        self.action("b", [f"n >= {level}", *["q"] * self.chance(0.5)])
        self.action("c", [])
        self.lines += [
            f"causes_val({self.event('a')}, n, V, V is n + {self.pick(1, 1, 2)}).",
            f"causes_true({self.event('b')}, p, true). causes_true({self.event('c')}, q, true).",
        ]
        self.threads.append((list(self.actions), "p"))

    def _loop(self, number, actions, goal, tested):
        """One of the ways to say: any of the actions, until the goal holds."""
        step = f"pi(z, [{', '.join(actions)}], z)"
        step = self.pick(step, step, nested("ndet", actions))
        if not tested:
            return self.pick(*[f"star({step})"] * 3, f"conc(star({step}), star({step}))")
        self.lines.append(f"proc(until{number}, if({goal}, [], [{step}, until{number}])).")
        return self.pick(
            *[f"while(neg({goal}), {step})"] * 3,
            *[f"[star({step}), ?({goal})]"] * 2,
            f"search(while(neg({goal}), {step}))",
            f"until{number}",
            f"[{self.pick(*actions)}, star({step}), ?({goal})]",
            f"[star({step}), ndet(?({goal}), [{self.pick(*self.actions)}, ?({self.literal()})])]",
        )

    def problem(self):
        where = self.pick("program", "program", "program", "precondition", "requirement")
        loops = [self._loop(k, *one, where == "program") for k, one in enumerate(self.threads)]
        goal = nested("and", list(dict.fromkeys(goal for _, goal in self.threads)))
        if where == "precondition":
            self.preconditions["fin"].append(goal)
        due = self.pick("[0, DUE]", "[0, DUE]", "[0, DUE]", "[open(0), DUE]")
        requirements = [
            f"eventually({due}, occurs(fin))",
            "neg(eventually([open(DUE), inf], true))",
        ]
        if where == "requirement":
            requirements = [
                f"eventually({due}, {goal})",
                f"eventually({due}, and(occurs(fin), {goal}))",
                f"and(always(impl(occurs(fin), {goal})), {requirements[0]})",
                f"eventually(and({self.literal()}, eventually([0, DUE], {goal})))",
            ]
        lines = [*self.lines, f"require({self.pick(*requirements)}) :- due(DUE)."]
        lines.append(f"proc(main, [{nested('conc', loops)}, fin]).")
        lines.append(self._declaration())
        for action, needs in self.preconditions.items():
            lines.append(f"poss({action}, {nested('and', needs or ['true'])}).")
        lines += ["duration({}, {}, {}).".format(a, *span) for a, span in self.durations.items()]
        return "\n".join(lines) + "\n"

    def _declaration(self):
        """Some ways to declare the actions accept each of them, but list only the first."""
        listed = f"[{', '.join(self.actions)}]"
        return self.pick(
            *[" ".join(f"prim_action({action})." for action in self.actions)] * 4,
            f"prim_action(A) :- member(A, {listed}).",
            f"prim_action(A) :- memberchk(A, {listed}).",
            f"prim_action(A) :- member(A, {listed}), !.",
        )


def required(plan, action):
    """An action that the goal may need as a chore is also required for its own sake."""
    event = f"{plan.pick('start', 'end')}({action})" if action in plan.durations else action
    low = plan.pick(0, 0, 1)
    high = plan.pick("DUE", "DUE", "inf") if low == 0 else plan.pick(low + 1, low + 4)
    body = " :- due(DUE)" * (high == "DUE")
    plan.lines.append(f"require(eventually([{low}, {high}], occurs({event}))){body}.")


def once_only(plan, action):
    """An action needs what it then takes away."""
    plan.lines.append(f"rel_fluent(used({action})). causes_true({action}, used({action}), true).")
    plan.preconditions[action].append(f"neg(used({action}))")
    plan.preconditions[plan.pick("fin", *plan.actions)].append(f"used({action})")


def under_way(plan, action):
    """One action needs another to be under way, or not to be."""
    if action in plan.durations:
        running = plan.pick(f"running({action})", f"neg(running({action}))")
        plan.preconditions[plan.pick(*plan.actions)].append(running)


def helped(plan, action):
    plan.lines.append("rel_fluent(luck). exog_action(chance). exog_limit(1).")
    plan.lines.append(f"causes_{plan.pick('true', 'false')}(chance, luck, true).")
    plan.preconditions[action] = [
        f"or(luck, {nested('and', [*plan.preconditions[action], 'true'])})"
    ]


def broken_off(plan, action):
    """It can be cancelled, which may do the work of its end."""
    if action in plan.durations:
        plan.lines.append(f"cancellable({action}, {plan.pick('true', plan.literal())}).")
        if plan.chance(0.6):
            ends = [line for line in plan.lines if line.startswith("causes_")]
            ends = [line for line in ends if f"({action}, " in line and ". " not in line]
            plan.lines += [line.replace(f"({action},", f"(cancel({action}),", 1) for line in ends]


def quicker(plan, action):
    if action in plan.durations:
        plan.lines.append(f"duration({action}, 0, {plan.pick(0, 1, 4)}, {plan.literal()}).")


def hurried(plan, action):
    """A deadline cuts the durations short."""
    if action in plan.durations:
        bound = plan.pick(*plan.durations[action])
        plan.lines.append(f"clock(m). resets(start({action}), m, true).")
        plan.lines.append(f"deadline(running({action}), m =< {bound}).")


def guarded(plan, action):
    plan.lines.append(f"clock(k). guard({action}, k {plan.pick('>=', '>', '=<')} 2).")


def forbidden(plan, _):
    plan.lines.append(f"require(always(neg(and({plan.literal()}, {plan.literal()})))).")


def sensing(plan, action):
    plan.lines.append(f"rel_fluent(seen). senses({action}, seen).")
    plan.durations.setdefault(action, (0, 1))
    other = plan.pick(*plan.actions)
    plan.preconditions[other] = [f"or(seen, {nested('and', [*plan.preconditions[other], 'true'])})"]


def foreign(plan, action):
    plan.lines.append(f"env_action({action}).")


def chore(plan, action):
    plan.lines.append(f"maintenance({plan.pick(f'star({action})', f'ndet([], {action})')}).")


def switched(plan, action):
    """A rule builds a step that no declaration lists, where the look-ahead cannot follow."""
    plan.lines += [
        "rel_fluent(lit). proc(lighting(P), true) :- P = set(lit).",
        "maintenance(ndet([], pi(w, [?(once(lighting(w))), w]))).",
    ]
    plan.preconditions[action].append("lit")


def late(plan, _):
    plan.lines.append(f"min_slack({plan.pick('1/2', 1)}).")


TWISTS = [once_only, under_way, helped, broken_off, quicker, hurried, guarded]
TWISTS += [forbidden, sensing, foreign, chore, switched, late]
