"""What a step costs at run time: in a controller's run, and in a trace that is judged."""

import json
import tempfile
import time
from collections.abc import Callable
from fractions import Fraction
from pathlib import Path

import families
from tables import Rows

import gocos_pl

PING_PONG = """\
prim_action(ping).  prim_action(pong).  poss(_, true).  duration(pong, 1, 2).
proc(main, star([ping, pong])).
require(always(impl(occurs(ping), eventually([1, 3], occurs(end(pong)))))).
"""
PILING_UP = "always(impl(occurs(ping), eventually([2000, 2010], occurs(ping))))"
STEPS = 100_000


def calls() -> Rows:
    yield "call", "on", "time for a step", "target"
    for name in ("courier 20 1000 0", "workshop 5 1000 0"):
        yield "`advise()` and `observe()`", name, f"{1e6 * _followed(name):.0f} µs", "100 µs"
    long = f"a trace of {STEPS:,} steps"
    for call, on, job, more, target in (
        ("`monitor`", long, _monitor, [], ""),
        ("`follow`", long, _watch, [], "200 µs"),
        ("`follow`", "the same, with 1,000 obligations pending", _watch, [PILING_UP], "200 µs"),
        ("`synthesize(after=...)`", long, _resume, [], ""),
    ):
        yield call, on, f"{1e6 * _read(job, more):.0f} µs", target


def _followed(name: str) -> float:
    problem = gocos_pl.load(text=families.text(name))
    controller = gocos_pl.synthesize(problem).controller
    assert controller
    plays = [play.run.events for play in gocos_pl.simulate(problem, controller, runs=20)]
    begin = time.perf_counter()
    for events in plays:
        run = controller.start()
        for event in events:
            run.advise()
            run.observe(event.action, event.time)
    return (time.perf_counter() - begin) / sum(map(len, plays))


def _read(job: Callable[[gocos_pl.Problem, Path], object], more: list[str]) -> float:
    """The seconds for each step of a long trace, with so many more requirements."""
    problem = gocos_pl.load(text=PING_PONG, require=more)
    lap = (("ping", Fraction(0)), ("start(pong)", Fraction(1, 3)), ("end(pong)", Fraction(7, 4)))
    events = ((lap[k % 3][0], k // 3 * 2 + lap[k % 3][1]) for k in range(STEPS))
    with tempfile.TemporaryDirectory() as folder:
        trace = Path(folder, "trace.jsonl")
        trace.write_text("".join(f'{{"action": "{a}", "time": "{t}"}}\n' for a, t in events))
        begin = time.perf_counter()
        assert job(problem, trace)
        return (time.perf_counter() - begin) / STEPS


def _monitor(problem: gocos_pl.Problem, trace: Path) -> bool:
    return gocos_pl.monitor(problem, trace).steps == STEPS


def _watch(problem: gocos_pl.Problem, trace: Path) -> bool:
    watcher = gocos_pl.follow(problem)
    with trace.open() as lines:
        standings = (watcher.observe(**json.loads(line)) for line in lines)
        return all(standing.legal and not standing.violations for standing in standings)


def _resume(problem: gocos_pl.Problem, trace: Path) -> bool:
    return gocos_pl.synthesize(problem, after=trace).verdict == "controllable"
