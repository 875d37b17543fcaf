"""Scheduling problems in which the controller also chooses the machine for a task."""

from generator.plants import nested
from generator.schedules import Schedule


class Machines(Schedule):
    def _duration(self):
        least = self.pick(0, 1, 2, 2, 3, 3, 4)
        return least, least + self.pick(0, 0, 1)

    def _makespan(self):
        due = max(0, max(self.times.values()) - self.pick(0, 0, 1, 1, 2))
        return f"eventually([0, {due}], all(t, task, done(t)))"

    def _slot(self):
        return super()._slot() if self.chance(0.15) else "true"

    def _share(self, name):
        if name == "r0" and self.shop:
            self._two_machines()
        elif self.chance(0.2):
            super()._share(name)

    def _two_machines(self):
        """Some tasks share a machine, and each may go to a spare one instead."""
        users = [task for task in self.durations if self.chance(0.9)]
        users = users if len(users) > 1 else [*self.durations]
        self._groups += [users[::2], users[1::2]]
        self.lines.append(f"poss(spare(_), neg(some(t, [{', '.join(users)}], running(spare(t))))).")
        for task in users:
            others = nested("or", [f"running({other})" for other in users if other != task])
            self.preconditions[task].append(f"neg({others})")
            spare, duration = f"spare({task})", self.pick(self.durations[task], self._duration())
            self.lines.append(f"prim_action({spare}). causes_true({spare}, done({task}), true).")
            self.lines.append("duration({}, {}, {}).".format(spare, *duration))
            other = self.pick(*self.tasks)
            way = self.pick(
                *[spare] * 12,
                f"[{spare}, {spare}]",
                f"[{spare}, ndet([], {task})]",
                f"[?(neg(done({other}))), {spare}]",
                f"[{spare}, ?(done({other}))]",
                f"spare({self.pick(*users)})",
                f"conc({spare}, {task})",
            )
            self.programs[task] = self.pick(*[f"ndet({task}, {way})"] * 9, task)
