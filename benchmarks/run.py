"""Runs the benchmarks, and prints the tables of docs/benchmarks.md.

python benchmarks/run.py [PART...] runs only the parts named. `scaling` also redraws the plot.
"""

import sys
import tempfile
import time
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path

from measure import ROOT, Measurement, domain, synth

import gocos_pl

Rows = Iterator[Iterable[object]]

# Single runs of TACoS at commit 49761dc, stated by the plants' source and not measured here.
TACOS = {
    "conveyor_belt": "1.8 s, 1,198 nodes, 384 locations",
    "fischer_2": "0.56 s, 345 nodes, 279 locations",
    "railroad_4_4": "no answer in 120 s",
    "railroad_8_8": "timed out",
}
COLUMNS = ("verdict", "time", "nodes", "memory", "locations")


def cells(found: Measurement) -> list[str]:
    nodes, locations = found.answer.get("nodes", 0), found.answer.get("locations")
    memory = f"{found.megabytes:.0f} MB"
    return [found.verdict, f"{found.seconds:.2f} s", f"{nodes:,}", memory, str(locations or "")]


def target(found: Measurement, seconds: float | None) -> str:
    met = found.verdict != "unknown" and found.seconds <= (seconds or 0) and found.megabytes < 1024
    return f"{seconds} s{'' if met else ', MISSED'}" if seconds else ""


def plants() -> Rows:
    yield ("problem", "engine", *COLUMNS, "target", "TACoS")
    for name in ["camera", *sorted(path.stem for path in ROOT.glob("benchmarks/plants/*.pl"))]:
        for engine in ("regions", "zones"):
            seconds = 3 if engine == "zones" else 20 if name.count("_") == 3 else 2
            found = synth(name, engine, 60)
            goal = target(found, 0.5 if name == "camera" else seconds)
            yield name, engine, *cells(found), goal, TACOS.get(name, "")


def families() -> Rows:
    yield ("problem", *COLUMNS, "target")
    targets = {"courier 20 1000 0": 10, "workshop 4 1000 0": 30}
    targets |= {"courier 100 1000 0": 120, "workshop 5 1000 0": 120}
    names = [f"robot {n} 1" for n in (10, 10_000)] + [f"household {n}" for n in (10, 10_000)]
    names += [f"{f} {n} 0" for f in ("courier 10", "workshop 4") for n in (10, 10_000)]
    names += [f"courier {n} 1000 {late}" for n in (20, 100, 1000) for late in (0, 1)]
    names += [f"workshop {n} 1000 {late}" for n in (4, 5) for late in (0, 1)]
    names += ["workshop 6 1000 0", "workshop 10 1000 0", "heartbeat 100 0", "heartbeat 1000 0"]
    for name in names:
        found = synth(name, "zones", 120)
        yield name, *cells(found), target(found, targets.get(name))


def proofs() -> Rows:
    yield ("`verify`", *COLUMNS[:-1], "target")
    for name in ("courier 3", "workshop 3", "courier 20", "workshop 5"):
        found = synth(f"{name} 1000 0", "zones", 120, verify=True)
        yield f"{name} 1000 0", *cells(found)[:-1], target(found, 10 if name[-1] == "3" else None)
    yield "heartbeat 100 0", *cells(synth("heartbeat 100 0", "zones", 120, verify=True))[:-1], ""


def calls() -> Rows:
    yield "controller", "engine", "`advise()`", "`observe()`", "target"
    for name, engine in (
        ("courier 20 1000 0", "zones"),
        ("workshop 5 1000 0", "zones"),
        ("robot 2 1", "regions"),
    ):
        problem = gocos_pl.load(text=domain(name))
        controller = gocos_pl.synthesize(
            problem, engine="zones" if engine == "zones" else "regions"
        ).controller
        assert controller
        advising = observing = count = 0
        for play in gocos_pl.simulate(problem, controller, runs=20):
            run = controller.start()
            for event in play.run.events:
                begin = time.perf_counter_ns()
                run.advise()
                middle = time.perf_counter_ns()
                run.observe(event.action, event.time)
                advising += middle - begin
                observing += time.perf_counter_ns() - middle
                count += 1
        means = (f"{total / count / 1000:.1f} µs" for total in (advising, observing))
        yield name, engine, *means, "100 µs"


def traces() -> Rows:
    yield "steps", "`monitor`"
    problem = gocos_pl.load(
        text="prim_action(ping). prim_action(pong). poss(_, true). duration(pong, 1, 2)."
        "\nproc(main, star([ping, pong]))."
        "\nrequire(always(impl(occurs(ping), eventually([1, 3], occurs(end(pong)))))).\n"
    )
    lap = (("ping", Fraction(0)), ("start(pong)", Fraction(1, 3)), ("end(pong)", Fraction(7, 4)))
    for steps in (100_000, 1_000_000):
        with tempfile.TemporaryDirectory() as folder:
            trace = Path(folder, "trace.jsonl")
            events = ((lap[k % 3][0], k // 3 * 2 + lap[k % 3][1]) for k in range(steps))
            trace.write_text("".join(f'{{"action": "{a}", "time": "{t}"}}\n' for a, t in events))
            begin = time.perf_counter()
            assert gocos_pl.monitor(problem, trace).steps == steps
            yield f"{steps:,}", f"{time.perf_counter() - begin:.1f} s"


def scaling() -> Rows:
    """Each engine goes on until it needs more than half a minute."""
    from plot import draw

    panels = {
        "SCALE in courier 1": ("courier 1 {} 0", (1, 2, 3, 5, 10, 30, 100, 1000, 10_000)),
        "PARCELS in courier, at SCALE 1": ("courier {} 1 0", (1, 2, 3, 5, 10, 30, 100, 300, 1000)),
    }
    yield "problem", "regions", "zones"
    curves: dict[str, dict[str, list[tuple[int, float]]]] = {}
    for title, (pattern, values) in panels.items():
        curves[title] = {"regions": [], "zones": []}
        for position, value in enumerate(values):
            row = [pattern.format(value)]
            for engine, points in curves[title].items():
                found = synth(row[0], engine, 30) if len(points) == position else None
                if found and found.verdict == "controllable":
                    points.append((value, found.seconds))
                    row.append(f"{found.seconds:.2f} s")
                else:
                    row.append(found.verdict if found else "")
            yield row
    draw(curves, ROOT / "docs" / "img" / "scaling.svg")


def main(names: list[str]) -> None:
    parts = {part.__name__: part for part in (plants, families, proofs, calls, traces, scaling)}
    for name in names or parts:
        for position, row in enumerate(map(list, parts[name]())):
            print("|", " | ".join(map(str, row)), "|", flush=True)
            if position == 0:
                print("|---" * len(row) + "|")
        print()


if __name__ == "__main__":
    main(sys.argv[1:])
