"""Small plants: tasks in threads, what they share, and a schedule for their longest durations."""

from collections import Counter
from functools import reduce

from generator.dice import Dice


def nested(operator, parts):
    return reduce(lambda rest, part: f"{operator}({part}, {rest})", reversed(parts))


class Plant(Dice):
    def __init__(self, seed):
        super().__init__(seed)
        self.objective = self.pick(*["finish"] * 8, "safe", "forever")
        self.tasks = list("abcde"[: self.pick(2, 2, 3, 3, 3, 3, 4, 4, 5)])
        self.durations = {task: self._duration() for task in self.tasks if self.chance(0.85)}
        self.programs = {task: task for task in self.tasks}
        """What stands for each task in its thread."""
        self.preconditions = {task: [] for task in self.tasks}
        self.lines = [f"objective({self.objective}).", "rel_fluent(done(T)) :- task(T)."]
        self.lines += [
            f"task({task}). causes_true({task}, done({task}), true)." for task in self.tasks
        ]
        self.join = "conc"
        self._delays = Counter()
        self._refills = None
        """What the threads may do between their tasks."""

        count = self.rng.randint(1 + self.chance(0.85), len(self.tasks))
        lanes = [*range(count), *(self.rng.randrange(count) for _ in self.tasks[count:])]
        self.rng.shuffle(lanes)
        self.threads = [
            [task for task, lane in zip(self.tasks, lanes, strict=True) if lane == number]
            for number in range(count)
        ]
        self._groups = list(self.threads)
        """The tasks of each group run one after another in the schedule."""
        self.shop = len(self.durations) > 2 and self.chance(0.4)
        """Whether it is all about shared resources and due times."""
        for number in range(self.pick(1, 2, 2, 3) if self.shop else self.pick(0, 0, 1)):
            self._share(f"r{number}")
        if len(self.threads) > 1 and self.chance(0.25):
            self._lock()
        if self.chance(0.3):
            self._hand_over()
        if self.chance(0.2):
            self._battery()
        if self.chance(0.25):
            self._setup()
        self.times = self._times()

    def start(self, task):
        return f"start({task})" if task in self.durations else task

    def end(self, task):
        return f"end({task})" if task in self.durations else task

    def event(self):
        return self.pick(*self.times)

    def state(self):
        task = self.pick(*self.tasks)
        fluent = self.pick("done", "done", "running") if task in self.durations else "done"
        return self.pick("{}({})", "neg({}({}))").format(fluent, task)

    def near(self, time):
        return max(0, time + self.pick(-2, -1, -1, 0, 0, 0, 0, 1, 1, 2, 3))

    def chore(self, name, *lines, program=None):
        """An action outside the schedule."""
        self.lines += [f"prim_action({name}). poss({name}, true).", *lines]
        if self.chance(0.6):
            self.lines.append("duration({}, {}, {}).".format(name, *self._duration()))
        if program:
            self.lines.append(f"maintenance({program}).")

    def _duration(self):
        least = self.pick(0, 1, 1, 2, 3)
        return least, least + self.pick(0, 0, 1, 1, 2, 3)

    def _share(self, name):
        """Some durative tasks exclude each other, in one of the ways of saying so."""
        if len(self.durations) < 2:
            return
        users = sorted(self.rng.sample([*self.durations], self.rng.randint(2, len(self.durations))))
        style = self.pick("running", "busy", "free", "counter", "requirement")
        room = self.pick(1, 1, 2) if style == "counter" else 1
        if room == 1:
            self._groups.append(users)
        if style in ("busy", "free", "counter"):
            needs, taken, given = self._semaphore(name, style, room)
        for task in users:
            others = nested("or", [f"running({other})" for other in users if other != task])
            if style == "running":
                self.preconditions[task].append(f"neg({others})")
            elif style == "requirement":
                clash = f"and(running({task}), {others})"
                self.lines.append(
                    self.pick(f"require(always(neg({clash}))).", f"forbid(eventually({clash})).")
                )
            else:
                self.preconditions[task].append(needs)
                self.lines.append(f"causes_val(start({task}), {name}, {taken}).")
                self.lines.append(f"causes_val({task}, {name}, {given}).")

    def _semaphore(self, name, style, room):
        """Declares it. Gives the condition to take it, and the effects of taking and returning."""
        up, down = f"N, N is {name} + 1", f"N, N is {name} - 1"
        kind, first, *uses = {
            "busy": ("rel", "false", f"neg({name})", "true, true", "false, true"),
            "free": ("rel", "true", name, "false, true", "true, true"),
            "counter": ("fun", 0, f"{name} < {room}", up, down),
            "stock": ("fun", room, self.pick(f"{name} > 0", f"{name} >= 1"), down, up),
        }[style]
        self.lines.append(f"{kind}_fluent({name}). initially({name}, {first}).")
        return uses

    def _lock(self):
        """Each thread holds a resource across some of its tasks."""
        style = self.pick("busy", "free", "counter", "stock")
        room = self.pick(1, 2) if style in ("counter", "stock") and len(self.threads) > 2 else 1
        needs, taken, given = self._semaphore("r", style, room)
        holders = []
        for thread in self.threads:
            first, last = sorted(self.rng.choices(thread, k=2))
            holders += [task for task in thread if first <= task <= last]
            take, give = self.start(first), last
            if self.chance(0.5):
                take, self.programs[first] = (
                    f"take({first})",
                    f"[take({first}), {self.programs[first]}]",
                )
                self.lines.append(f"prim_action({take}). poss({take}, {needs}).")
            else:
                self.preconditions[first].append(needs)
            if self.chance(0.5) or take == give:
                give, self.programs[last] = (
                    f"give({last})",
                    f"[{self.programs[last]}, give({last})]",
                )
                self.lines.append(f"prim_action({give}). poss({give}, true).")
            self.lines += [f"causes_val({take}, r, {taken}).", f"causes_val({give}, r, {given})."]
        self._groups += [holders[k::room] for k in range(room)]

    def _hand_over(self):
        """One task waits for another's effect."""
        first, second = sorted(self.rng.sample(self.tasks, 2))
        self._groups.append([first, second])
        style = self.pick("test", "precondition", "invariant", "order")
        begins = f"occurs({self.start(second)})"
        if style == "test":
            self.programs[second] = f"[?(done({first})), {self.programs[second]}]"
        elif style == "precondition":
            self.preconditions[second].append(f"done({first})")
        elif style == "invariant":
            self.lines.append(f"require(always(impl({begins}, done({first})))).")
        else:
            self.lines.append(f"forbid(until(neg(occurs({self.end(first)})), {begins})).")

    def _battery(self):
        """The tasks drain a quantity, which the program or a chore refills."""
        full = self.pick(2, 3, 4)
        level = self.pick(full, full, 1)
        self.lines.append(f"fun_fluent(level). initially(level, {level}).")
        charging = self._duration() if self.chance(0.7) else None
        for task in self.tasks:
            if cost := self.pick(0, 1, 1, 2):
                self.preconditions[task].append(
                    self.pick(f"level >= {cost}", f"level > {cost - 1}")
                )
                left = self.pick(*[f"level - {cost}"] * 9, f"max(0, level - {cost})")
                when = self.pick(task, task, self.start(task))
                self.lines.append(f"causes_val({when}, level, N, N is {left}).")
                if level < cost:
                    level = full
                    self._delays[task] += charging[1] if charging else 0
                level -= cost
        refill = self.pick(f"{full}, true", f"{full}, true", f"N, N is level + {self.pick(1, 2)}")
        self.lines.append(f"prim_action(charge). poss(charge, level < {full}).")
        self.lines.append(f"causes_val(charge, level, {refill}).")
        if charging:
            self.lines.append("duration(charge, {}, {}).".format(*charging))
        self._refills = self.pick("star(charge)", "star(charge)", "ndet(charge, [])", "charge")
        if self.chance(0.5):
            self.threads = self._groups[: len(self.threads)] = [self.tasks]
        if self.chance(0.4):
            self.lines.append(f"maintenance({self._refills}).")
            self._refills = None

    def _setup(self):
        """One task undoes what a later one needs, and a chore restores it."""
        thread = max(self.threads, key=len)
        first, second = sorted(self.rng.sample(thread if len(thread) > 1 else self.tasks, 2))
        least, most = self._duration()
        self._delays[second] += most
        busy = f"running({first})" if first in self.durations else "false"
        apart = self.pick("poss", "poss", "invariant", "invariant", None)
        self.lines += [
            f"rel_fluent(aligned). initially(aligned, {self.pick('true', 'false')}).",
            f"prim_action(align). duration(align, {least}, {most}).",
            f"poss(align, {f'neg({busy})' if apart == 'poss' else 'true'}).",
            f"causes_true({self.pick('align', 'align', 'align', 'start(align)')}, aligned, true).",
            f"causes_false({self.pick(first, self.start(first))}, aligned, true).",
            f"maintenance({self.pick('star(align)', 'star(align)', 'ndet(align, [])')}).",
        ]
        if apart == "poss":
            self.preconditions[first].append("neg(running(align))")
        elif apart:
            self.lines.append(f"forbid(eventually(and({busy}, running(align)))).")
        if self.chance(0.5):
            self.preconditions[second].append("aligned")
        else:
            during = f"running({second})" if second in self.durations else f"occurs({second})"
            self.lines.append(f"require(always(impl({during}, aligned))).")

    def _times(self):
        times, eager = {}, self.chance(0.6)
        for task in self.tasks:
            rivals = [other for group in self._groups if task in group for other in group]
            ready = max(times.get(self.end(other), 0) for other in rivals)
            ready += self._delays[task] + (0 if eager else self.pick(0, 0, 1, 2))
            times[self.start(task)] = ready
            times[self.end(task)] = ready + self.durations.get(task, (0, 0))[1]
        return times

    def _thread(self, tasks):
        if len(tasks) > 1 and all(self.programs[t] == t for t in tasks) and self.chance(0.3):
            domain = f"[{', '.join(tasks)}]"
            body = f"pi(t, {domain}, [?(neg(done(t))), t])"
            body = f"ndet(charge, {body})" if self._refills else body
            return f"while(some(t, {domain}, neg(done(t))), {body})"
        items = [self.programs[task] for task in tasks]
        for _ in range(self.pick(1, 2) if self._refills else 0):
            items.insert(self.rng.randrange(len(items)), self._refills)
        return f"[{', '.join(items)}]"

    def domain(self):
        lines = list(self.lines)
        for task, conditions in self.preconditions.items():
            lines.append(
                f"prim_action({task}). poss({task}, {nested('and', conditions or ['true'])})."
            )
        lines += [
            f"duration({task}, {low}, {high})." for task, (low, high) in self.durations.items()
        ]
        threads = [self._thread(tasks) for tasks in self.threads]
        if self.join == "conc" and self.chance(0.3):
            lines += [f"maintenance({thread})." for thread in threads[1:]]
            del threads[1:]
        lines.append(f"proc(main, {nested(self.join, threads)}).")
        return lines
