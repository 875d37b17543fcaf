"""Puts the proof of a loss at the start into the user's terms."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby

from gocos_pl.arena.propositions import members
from gocos_pl.base.times import readable
from gocos_pl.base.words import counted
from gocos_pl.dbm.constraints import ZERO, constant_of, is_strict
from gocos_pl.game.lookahead.proofs.analysis import Analysis, FailureScenario, Proof
from gocos_pl.game.lookahead.proofs.assignment import OptionalJob
from gocos_pl.game.lookahead.proofs.controllability import Conflict, reasons
from gocos_pl.game.lookahead.proofs.instance import Instance
from gocos_pl.game.lookahead.proofs.projection import Overload
from gocos_pl.game.lookahead.proofs.prover import Prover
from gocos_pl.game.lookahead.relaxation.layout import Job, Layout, Resource
from gocos_pl.game.lookahead.relaxation.reasons import (
    Awaits,
    Contradiction,
    Distance,
    Lasts,
    Late,
    Source,
    Takes,
    Within,
)
from gocos_pl.game.lookahead.relaxation.stnu import NOW
from gocos_pl.game.product import ProductNode
from gocos_pl.mtl.formula import TRUE
from gocos_pl.mtl.notation import notation

_LINES, _STEPS = 24, 4


class Cause:
    def __init__(
        self,
        proof: Proof,
        prover: Prover,
        node: ProductNode,
        time: Fraction,
        values: Sequence[Fraction],
    ) -> None:
        """For a run that is at the node at that time, with those clocks. Both count ticks."""
        facts, analysis, self._tick = prover.facts, prover.analysis(node), prover.model.tick
        self._resets = [(time - value) * self._tick for value in values]
        """The time at which each clock was zero, and first the present."""
        self.lines: list[str] = []
        self.sources: list[Source] = []
        """The subformulas on which the proof rests, if it is known which."""
        if isinstance(proof.detail, FailureScenario):
            failure, proof, analysis = proof.detail
            self._explain(proof, analysis)
            name = facts.tasks[failure.task].name
            often = {1: "", 2: " twice"}.get(failure.times, f" {failure.times} times")
            self.lines[0] = f"if {name} fails{often} at its last moment, {self.lines[0]}"
        else:
            self._explain(proof, analysis)
            if facts.exogenous and not isinstance(analysis, Analysis):
                self.lines[0] = f"if no exogenous step comes, {self.lines[0]}"

    def _explain(self, proof: Proof, analysis: Analysis | Contradiction | None) -> None:
        if not isinstance(analysis, Analysis):
            assert isinstance(proof.detail, Contradiction)
            self.lines = [proof.detail.line]
            self.sources = [proof.detail.source] if proof.detail.source else []
            return
        self._layout: Layout = analysis.layout
        if isinstance(proof.detail, Conflict):
            chain = reasons(proof.detail.path)[::-1]
            self.sources = [r.source for r in chain if isinstance(r, Within | Awaits) and r.source]
            self.lines = ["these do not add up:", *_shortened(list(self._chain(chain)))]
            if now := self._resets[0]:
                self.lines.append(f"  no further step can come before time {readable(now)}")
        elif isinstance(proof.detail, Overload):
            self.lines = list(self._overload(proof.detail))
        else:
            self.lines = self._unschedulable(proof, analysis)

    def _unschedulable(self, proof: Proof, analysis: Analysis) -> list[str]:
        from gocos_pl.game.lookahead.proofs.blame import Blame, blame  # which needs the scheduler

        assert isinstance(proof.detail, Instance)
        found = Blame(analysis.projection.resources, self._layout.greatest_lags(), True)
        if proof.kind == "schedule":
            found = blame(proof.detail, analysis.budget)
        heading = "no order of the actions that exclude each other meets every bound:"
        if named := list(dict.fromkeys(one.name for one in found.resources if one.name)):
            verb = "is" if len(named) == 1 else "are"
            heading = f"{_listed(named)} {verb} overbooked, as no schedule meets every bound:"
        lines = list(map(self._resource, found.resources))
        if proof.kind == "assignment":
            heading = f"whichever choices are made, {heading}"
            lines += map(self._contended, analysis.assignment.resources)
        lines += filter(None, map(self._line, found.lags))
        return [heading, *_shortened(lines), *(self._deadlines() if found.deadlines else ())]

    def _deadlines(self) -> list[str]:
        network = self._layout.network
        arrivals = (one for into in network.into for one in into.items())
        bounds = (why for first, (_, why) in arrivals if first < network.past)
        lines = (self._line(one) for one in bounds if isinstance(one, Within) and one.limit > ZERO)
        return _shortened(list(dict.fromkeys(filter(None, lines))))

    def _contended(self, claimants: Sequence[Job | OptionalJob]) -> str:
        names = _listed([self._layout.facts.tasks[one.task].name for one in claimants])
        return f"  {names} can only run one at a time"

    def _overload(self, overload: Overload) -> Iterator[str]:
        yield f"{overload.resource.name or 'a resource'} is overbooked:"
        yield self._resource(overload.resource)
        room = self._time(overload.room)
        if not overload.resource.unary and len(set(overload.resource.amounts)) > 1:
            room += f", which allows {self._time(overload.room * overload.resource.capacity)}"
        yield f"  but they must fit into {room}, given the bounds and what comes before and after"

    def _resource(self, resource: Resource) -> str:
        tasks, name = self._layout.facts.tasks, self._layout.name
        uses = [(job, amount) for job, amount in resource.uses if job.start != NOW]
        names = [name(job.start) if job.task < 0 else tasks[job.task].name for job, _ in uses]
        amounts = {amount for _, amount in uses}
        if resource.unary or len(amounts) == 1:
            total = self._time(sum(job.length for job, _ in uses))
            at_once = "one" if resource.unary else resource.capacity // max(amounts)
            return (
                f"  {_listed(names)} can only run {at_once} at a time, and can take {total} in all"
            )
        shares = [f"{one} takes {amount}" for one, (_, amount) in zip(names, uses, strict=True)]
        work = self._time(sum(job.length * amount for job, amount in uses))
        return (
            f"  {resource.name} allows {resource.capacity} at a time, of which {_listed(shares)}; "
            f"times their durations, that makes {work}"
        )

    def _chain(self, chain: list[object]) -> Iterator[str]:
        for slow, group in groupby(chain, _takes_time):
            run = list(group)
            if slow:
                yield self._in_a_row(run)
            else:
                yield from dict.fromkeys(filter(None, map(self._line, run)))

    def _in_a_row(self, run: list[object]) -> str:
        facts, names, total, late = self._layout.facts, [], 0, 0
        for one in run:
            if isinstance(one, Lasts):
                names.append(facts.tasks[one.task].name + self._begun(one.task))
            elif isinstance(one, Takes):
                first = facts.events[next(members(one.events))]
                name = first.action if first.task is None else facts.tasks[first.task].name
                names.append(f"the choice with {name}")
            else:
                late += 1
            assert isinstance(one, Lasts | Takes | Late)
            total += one.ticks or 0
        if late:
            names.append(counted(late, "late step"))
        if len(names) == 1:
            return f"  {names[0]} can take {self._time(total)}"
        return f"  {_listed(names)} come one after another, and can take {self._time(total)} in all"

    def _line(self, reason: object) -> str | None:
        if isinstance(reason, Lasts):
            name = self._layout.facts.tasks[reason.task].name
            if reason.ticks is None:
                return f"  {name} has no greatest duration, so it can take any time"
            return f"  {name} can be over after {self._time(reason.ticks)}"
        if isinstance(reason, Distance):
            return f"  {self._way(reason)}"
        if isinstance(reason, Within):
            first, second, limit, source = reason
            later, earlier = (second, first) if limit >= ZERO else (first, second)
            words = ("at most", "less than") if limit >= ZERO else ("at least", "more than")
            bound = f"{words[is_strict(limit)]} {self._time(abs(constant_of(limit)))}"
            why = "" if source else ", by a guard"
            if earlier < self._layout.network.past and any(self._resets):
                words = ("by", "before") if limit >= ZERO else ("no sooner than", "after")
                due = readable(self._resets[earlier] + abs(constant_of(limit)) * self._tick)
                return (
                    f"  {self._name(later, source)} must come {words[is_strict(limit)]} time {due}"
                )
            this, that = self._name(later, source), self._name(earlier, None)
            return f"  {this} must come {bound} after {that}{why}"
        if isinstance(reason, Awaits) and self._layout.events[reason.first]:
            awaited = self._layout.name(reason.first)
            if self._layout.events[reason.second]:
                return f"  {self._layout.name(reason.second)} must wait for {awaited}"
            if reason.source is None:
                return f"  the program waits for {awaited}"
        return None

    def _way(self, distance: Distance) -> str:
        wanted, time = _listed(list(distance.wanted)), self._time(distance.ticks)
        if distance.chain is None:
            return f"every way to {wanted} can take at least {time}, one action at a time"
        names = [self._layout.facts.tasks[task].name for task in distance.chain]
        if len(names) > _STEPS:
            names[2:-1] = [f"{len(names) - 3:,} more"]
        names += [counted(distance.late, "late step")] * bool(distance.late)
        return f"even the quickest way to {wanted} can take {time}: {_listed(names)}"

    def _begun(self, task: int) -> str:
        """For an action that is under way at the start, and does not come again."""
        starts = [job.start for job in self._layout.jobs if job.task == task]
        if len(starts) != 1 or starts[0] >= self._layout.network.past:
            return ""
        return f" (begun at {readable(self._resets[starts[0]])})"

    def _name(self, point: int, source: Source | None) -> str:
        if point < self._layout.network.past:
            return f"time {readable(self._resets[point])}" if self._resets[point] else "the start"
        if self._layout.events[point]:
            return self._layout.name(point)
        if source and source.right == TRUE:
            return "the last step"
        return notation(source.right, 80) if source else "that"

    def _time(self, ticks: int) -> str:
        return readable(ticks * self._tick)


def _takes_time(reason: object) -> bool:
    if isinstance(reason, Lasts):
        return not reason.quickly and reason.ticks is not None
    return isinstance(reason, Takes | Late)


def _listed(names: list[str]) -> str:
    if len(names) > 12:
        return f"{', '.join(names[:4])}, {len(names) - 5:,} more and {names[-1]}"
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _shortened(lines: list[str]) -> list[str]:
    if len(lines) <= _LINES:
        return lines
    return [*lines[: _LINES // 2], f"  ... and {len(lines) - _LINES} more", *lines[-_LINES // 2 :]]
