"""The tables of whole commands. Each yields its head, and then its rows."""

import math
import statistics
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import goals
import remodelling
import targets
from measure import Measurement, Timer, duration
from public import Data
from targets import LOSS, WIN, Target

Rows = Iterator[Iterable[object]]

EVIDENCE_SAMPLE = ("dynamic5", "ft06 55 20", "ft06 54 20", "j301_1 43 20", "workshop 5 1000 1")
SPEED_SAMPLE = ("railroad 1 1 1", "trains 4", "courier 1000 1000 0", "heartbeat 1000 0")


@dataclass
class Tables:
    timer: Timer
    data: Data
    only: Sequence[str] = ()
    peers: str = sys.executable
    """The Python that runs the other planners."""

    def networks(self) -> Rows:
        yield "network", "verdict", "gocos", "target", "Morris", "its check alone"
        if losses := self._chosen(self.data.uncontrollable):
            yield self._summary(losses)
        yield from map(self._beside_peer, self._chosen(self.data.controllable))

    def all_networks(self) -> Rows:
        yield "network", "verdict", "gocos", "target", "Morris", "its check alone"
        groups = map(self._chosen, (self.data.uncontrollable, self.data.all_controllable()))
        yield from map(self._summary, filter(None, groups))

    def jobshops(self) -> Rows:
        yield "shop, due, spread", "verdict", "gocos", "target", "CP-SAT", "its check alone"
        yield from map(self._beside_peer, self._chosen(self.data.shops))

    def projects(self) -> Rows:
        yield "project, due, spread", "verdict", "gocos", "target", "CP-SAT", "its check alone"
        yield from map(self._beside_peer, self._chosen(self.data.projects))

    def failures(self) -> Rows:
        yield "shop, due, failures", "verdict", "gocos", "target", "CP-SAT", "its check alone"
        yield from map(self._beside_peer, self._chosen(self.data.failing))

    def fastest(self) -> Rows:
        """A bound that is not proved least misses the target, and an impossible one is wrong."""
        yield "problem", "`--fastest`", "lower bound", "finishes by", "target"
        for target, least in (*self.data.fastest, *targets.FASTEST):
            if self._chosen([target]):
                found = self.timer.synth(target, "--fastest")
                lower, kept = (found.answer.get(key) for key in ("lower_bound", "finishes_by"))
                time = self.timer.judged(found, WIN, target.seconds)
                if kept and not Fraction(str(lower)) <= least <= Fraction(kept):
                    time = self.timer.marked(time, "WRONG")
                elif found.verdict == WIN and "MISSED" not in time and (not kept or kept != lower):
                    time = self.timer.marked(time, "MISSED")
                yield target.name, time, lower or "", kept or "", _goal(target.seconds)

    def plans(self) -> Rows:
        """The peer is Fast Downward, or Aries where actions take time. Neither has a deadline."""
        yield (
            *("problem", "gocos", "target", "`verify`", "actions", "at most"),
            *("peer", "its actions", "ratio of times", "ratio of actions"),
        )
        own = [goals.GoalTarget(one, None) for one in targets.WAREHOUSES]
        for goal in (*self.data.goals, goals.GoalTarget(targets.JUGS, 8), *own):
            if self._chosen([goal.target]):
                yield self._plan(goal)

    def field(self) -> Rows:
        return self._with_sizes(targets.FIELD)

    def families(self) -> Rows:
        return self._with_sizes(targets.FAMILIES)

    def plants(self) -> Rows:
        yield "plant", "verdict", "zones", "regions", "target for zones"
        for target in self._chosen((targets.CAMERA, *targets.PLANTS)):
            regions = self.timer.judged(self._by_regions(target), target.truth)
            yield target.name, target.truth, self._time(target), regions, _goal(target.seconds)

    def stretch(self) -> Rows:
        yield "problem", "verdict", "gocos", "target", "peer", "its check alone"
        yield from map(self._beside_peer, self._chosen((*self.data.stretch, *targets.STRETCH)))

    def evidence(self) -> Rows:
        """A sample of the targets, with half a minute for each command."""
        sample = [target for target in self._targets() if target.name in EVIDENCE_SAMPLE]
        return self._evidence([*sample, *targets.FIELD], 30)

    def all_evidence(self) -> Rows:
        return self._evidence([*self.data.uncontrollable, *self._targets()], 300)

    def slack(self) -> Rows:
        yield "problem", "slack", "without", "with", "ratio", "target"
        public = [(one, "0.01") for one in self.data.controllable[:1] + self.data.roomy_shops[:1]]
        for target, slack in (*public, *targets.SLACKS):
            if self._chosen([target]):
                plain = self.timer.synth(target)
                roomy = target._replace(seconds=math.ceil(2 * plain.seconds))
                late = self.timer.synth(roomy, "--slack", slack)
                solved = plain.verdict == late.verdict == WIN
                yield (
                    target.name,
                    slack,
                    self.timer.judged(plain, WIN),
                    self.timer.judged(late, WIN, 3 * plain.seconds),
                    f"{late.seconds / plain.seconds:.1f}" if solved else "",
                    3,
                )

    def speed(self) -> Rows:
        """By the command's own clock, which counts loading but not Python's start-up."""
        yield "problem", "engine", "nodes", "nodes a second"
        known = (*targets.PLANTS, *targets.FIELD, *targets.FAMILIES)
        for target in self._chosen(one for one in known if one.name in SPEED_SAMPLE):
            runs = [self.timer.synth(target)]
            runs += [self._by_regions(target)] if target in targets.PLANTS else []
            for answer in (run.answer for run in runs if "nodes" in run.answer):
                rate = answer["nodes"] / answer["seconds"]
                yield target.name, answer["engine"], f"{answer['nodes']:,}", f"{rate:,.0f}"

    def remodelling(self) -> Rows:
        """The table of docs/unknown.md. The verdict before a change need not be known."""
        yield "change", "before", "after"
        for change in remodelling.CHANGES:
            before, after = (
                self.timer.gocos("synth", t, 30) for t in (change.before, change.after)
            )
            shown = f"{before.verdict} after {duration(before.seconds)}"
            yield change.advice, shown, self.timer.judged(after, WIN)

    def boots(self) -> Rows:
        """A lean controller boots no camera more often than its robot stops."""
        yield "problem", "robot", "stops", "most boots in 30 runs"
        for target in self._chosen([targets.LOGISTICS]):
            if self.timer.synth(target).verdict != WIN:
                continue
            options = ("--controller", str(self.timer.controller(target)), "--runs", "30")
            runs = self.timer.gocos("simulate", target.text, 60, *options, tries=1).answer["runs"]
            counts = [Counter(step["action"] for step in run["trace"]) for run in runs]
            for robot in ("r1", "r2"):
                stops = sum(n for step, n in counts[0].items() if f"end(go({robot}," in step)
                most = max(count[f"start(boot({robot}))"] for count in counts)
                shown = self.timer.marked(str(most), "MISSED") if most > stops else most
                yield target.name, robot, stops, shown

    def _plan(self, goal: goals.GoalTarget) -> Iterable[object]:
        target, most = goal.target, goal.actions
        found, proof, actions = self.timer.synth(target), "", 0
        if found.verdict == WIN:
            options = ("--controller", str(self.timer.controller(target)))
            proved = self.timer.gocos("verify", target.text, 120, *options, tries=1)
            proof = self.timer.judged(proved, "verified")
            played = self.timer.gocos("simulate", target.text, 120, *options, tries=1).answer
            steps = (step for run in played.get("runs", ())[:1] for step in run["trace"])
            actions = sum(step["owner"] == "controller" for step in steps)
        length = self.timer.marked(str(actions), "MISSED") if most and actions > most else actions
        ours = self._time(target), _goal(target.seconds), proof, length or "", most or ""
        peer = goals.by_peer(goal, self.peers, 15) if goal.files else {}
        if not peer.get("actions"):
            gave_up = f"none in {duration(peer['seconds'])}" if peer.get("installed") else ""
            return target.name, *ours, gave_up, "", "", ""
        ratios = found.seconds / peer["seconds"], actions / peer["actions"]
        shown = (f"{ratio:.2f}" if actions else "" for ratio in ratios)
        return target.name, *ours, duration(peer["seconds"]), peer["actions"], *shown

    def _targets(self) -> list[Target]:
        timed = (target for target in targets.FAMILIES if target.seconds)
        public = (
            *self.data.controllable,
            *self.data.shops,
            *self.data.projects,
            *self.data.failing,
        )
        return [*public, *targets.FIELD, *timed]

    def _chosen(self, among: Iterable[Target]) -> list[Target]:
        return [one for one in among if not self.only or any(t in one.name for t in self.only)]

    def _time(self, target: Target) -> str:
        return self.timer.judged(self.timer.synth(target), target.truth, target.seconds)

    def _by_regions(self, target: Target) -> Measurement:
        return self.timer.synth(target._replace(seconds=15), "--engine", "regions")

    def _with_sizes(self, among: Iterable[Target]) -> Rows:
        yield "problem", "verdict", "time", "target", "memory", "locations"
        for target in self._chosen(among):
            found = self.timer.synth(target)
            size = f"{count:,}" if (count := found.answer.get("locations")) else ""
            times = self._time(target), _goal(target.seconds)
            yield target.name, target.truth, *times, f"{found.megabytes:.0f} MB", size

    def _beside_peer(self, target: Target) -> Iterable[object]:
        """Both are judged by the known verdict, so a mark also shows where they disagree."""
        ours = target.name, target.truth, self._time(target), _goal(target.seconds)
        if not target.peer:
            return *ours, "", ""
        peer = self.timer.peer(target)
        return *ours, self.timer.judged(peer, target.truth), duration(_check_time(peer))

    def _summary(self, alike: list[Target]) -> Iterable[object]:
        """One run of each is enough for a median. A marked network is named."""
        ours = [self.timer.synth(target, tries=1) for target in alike]
        peers = [self.timer.peer(target, tries=1) for target in alike]
        return (
            f"median and worst of {len(alike)}",
            alike[0].truth,
            self._spread(alike, ours, alike[0].seconds),
            _goal(alike[0].seconds),
            self._spread(alike, peers, None),
            _median_and_worst([_check_time(peer) for peer in peers]),
        )

    def _spread(self, among: list[Target], runs: list[Measurement], seconds: float | None) -> str:
        notes = [
            f"{target.name}: {shown}"
            for target, run in zip(among, runs, strict=True)
            if (shown := self.timer.judged(run, target.truth, seconds)) != duration(run.seconds)
        ]
        return "; ".join([_median_and_worst([run.seconds for run in runs]), *notes])

    def _evidence(self, among: Iterable[Target], most: float) -> Rows:
        """`verify` proves a win, `explain` accounts for a loss, and `tighten` finds a bound."""
        yield "problem", "`verify`", "`explain`", "`tighten`", "it finds", "target"
        for target in self._chosen(among):
            assert target.seconds
            goal = 10 * target.seconds
            limit = min(goal, most)
            proof = account = ""
            if target.truth == LOSS:
                found = self.timer.gocos("explain", target.text, limit, tries=1)
                account = self.timer.judged(found, LOSS, goal)
            elif self.timer.synth(target).verdict == WIN:
                options = ("--controller", str(self.timer.controller(target)))
                found = self.timer.gocos("verify", target.text, limit, *options, tries=1)
                proof = self.timer.judged(found, "verified", goal)
            found = self.timer.gocos("tighten", targets.with_parameter(target.text), limit, tries=1)
            # No value of one bound need mend a loss, but a win shows that some value will do.
            truth = LOSS if found.verdict == target.truth == LOSS else WIN
            bracket = " to ".join(filter(None, found.answer.get("bracket", ())))
            value = found.answer.get("value") or bracket
            yield (
                target.name,
                proof,
                account,
                self.timer.judged(found, truth, goal),
                value,
                _goal(goal),
            )


def _goal(seconds: float | None) -> str:
    return f"{seconds:g} s" if seconds else ""


def _check_time(peer: Measurement) -> float:
    return float(peer.answer.get("seconds", peer.seconds))


def _median_and_worst(times: list[float]) -> str:
    return f"{duration(statistics.median(times))}, {duration(max(times))}"
