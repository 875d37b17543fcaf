"""Problems and judges that several test files share."""

import json
import random
import re
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import families
from click.testing import CliRunner

import gocos_pl
from gocos_pl.analysis.referee import Referee
from gocos_pl.cli import gocos as command_group
from gocos_pl.cli.outcome import INTERNAL
from gocos_pl.mtl.formula import Interval, specification
from gocos_pl.mtl.semantics import holds

ROOT = Path(__file__).parent.parent
PROBLEMS = ROOT / "tests" / "problems"
CASES = PROBLEMS / "cases"
DOMAINS = ROOT / "domains"
OBJECTIVES = ("finish", "safe")

SAVED_FORMS = {
    "utf-8": str.encode,
    "utf-8 with a BOM": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 big-endian without a BOM": lambda text: text.encode("utf-16-be"),
    "windows-1252": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "carriage returns": lambda text: text.replace("\n", "\r").encode(),
    "no last newline": lambda text: text.rstrip("\n").encode(),
}


def mutated(text, rng):
    """The text's bytes, with a stretch cut out, repeated, moved or overwritten."""
    data = text.encode()
    start, elsewhere = rng.randrange(len(data)), rng.randrange(len(data))
    end = start + rng.choice([0, 1, 1, 1, 2, 5, 40, len(data)])
    noise = bytes([rng.choice([*b'0129 \n",:[]{}()\\-./e', rng.randrange(256)])])
    middle = rng.choice([b"", data[start:end] * 2, data[elsewhere : elsewhere + 9], noise, noise])
    return data[:start] + middle + data[end:]


def known_problems():
    """Each name with its text and its verdict under each objective."""
    found = {}
    for path in sorted(CASES.glob("*.pl")):
        text = path.read_text(encoding="utf-8")
        found[path.stem] = (text, dict(re.findall(r"(finish|safe)=(\w+)", text.splitlines()[0])))
    for line in (PROBLEMS / "random.jsonl").read_text(encoding="utf-8").splitlines():
        record = json.loads(line)
        found[f"random{record['seed']}"] = (record["domain"], {o: record[o] for o in OBJECTIVES})
    return found


def case(name, **options):
    return gocos_pl.load(CASES / f"{name}.pl", **options)


def gocos(*arguments, stdin="", **options):
    """Runs the command in a process of its own."""
    command = [sys.executable, "-m", "gocos_pl", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, encoding="utf-8", **options)
    assert "Traceback" not in done.stderr
    return done


def cli(*arguments, stdin=""):
    """Runs the command in this process, which is far quicker."""
    done = CliRunner().invoke(command_group, list(map(str, arguments)), stdin)
    assert done.exit_code != INTERNAL, done.stderr
    assert done.exception is None or isinstance(done.exception, SystemExit)
    return done


def cli_json(*arguments, stdin=""):
    """The exit status, and the one object that must be all of the standard output."""
    done = cli(*arguments, "--json", stdin=stdin)
    return done.exit_code, json.loads(done.stdout)


def family(name, **options):
    return gocos_pl.load(text=families.text(name), **options)


def _times(window, rng):
    """The ends of a window, times just inside them, and one between."""
    high = window.low + 5 if window.high is None else window.high
    hair = (high - window.low) / 64
    inner = window.low + (high - window.low) * Fraction(rng.randrange(1, 4), 4)
    whole = Fraction(round(inner))
    times = (window.low, high, window.low + hair, high - hair, inner, whole)
    return [time for time in times if time in window]


def assert_wins_plays(problem, controller, plays=6, most=60):
    """Plays the game of the semantics, with the robot anywhere in its windows.

    It uses neither the automata nor the simulator: steps come from the arena, and words are judged
    by the definition. Returns whether every play finished.
    """
    formula = specification(problem.requirements)
    finished = True
    for seed in range(plays * len(problem.worlds)):
        rng, world = random.Random(seed), seed % len(problem.worlds)
        referee, run = Referee(problem.arena, problem.starts[world]), controller.start(world)
        while len(referee.times) <= most:
            final = referee.configuration.final
            word = list(zip(referee.letters, referee.times, strict=True))
            assert run.finished == final
            if final and controller.objective == "safe":
                assert holds(formula, word)
            step = _next_step(referee, run.advise(), rng)
            if step is None:
                assert holds(formula, word) if final else controller.objective == "safe"
                finished &= final
                break
            referee.take(*step)
            run.observe(*step)
    return finished


def _next_step(referee, move, rng):
    final = referee.configuration.final
    enabled = [(s, w) for s in referee.configuration.steps if (w := referee.window(s))]
    theirs = [
        (step.action, time, step.owner)
        for step, window in enabled
        if step.owner == "environment" or (step.owner == "exogenous" and (move or not final))
        for time in {*_times(window, rng), *([move.time] if move and move.time in window else [])}
    ]
    theirs.sort()
    if move is None:
        assert final or theirs or not enabled, "it passes where only it can move"
        obliged = not final and any(owner == "environment" for _, _, owner in theirs)
        return rng.choice(theirs)[:2] if theirs and (obliged or rng.random() < 0.6) else None
    window = Interval(move.earliest, move.latest, move.earliest_open, move.latest_open)
    assert move.time in window
    assert referee.step_for(move.action).owner == "controller"
    time = rng.choice([move.time, *_times(window, rng)])
    referee.check(referee.step_for(move.action), time)
    sooner = [step for step in theirs if step[1] <= time]
    return rng.choice(sooner)[:2] if sooner and rng.random() < 0.4 else (move.action, time)


def assert_lost_run(problem, run):
    """The monitor must find it legal, and lost in the way that it claims."""
    judged = gocos_pl.monitor(problem, run.events, run.world)
    assert judged.legal, judged.illegal
    assert (judged.finished, judged.satisfied) == (run.finished, run.satisfied)
    if run.ending in ("broken", "finished"):
        assert not judged.satisfied
        assert run.violations
    elif run.ending == "stuck":
        assert not judged.finished
    elif run.ending == "loop":
        _assert_loop(problem, run)


def _assert_loop(problem, run):
    referee = Referee(problem.arena, problem.starts[run.world])
    visited = [referee.number]
    for event in run.events:
        referee.take(event.action, event.time)
        visited.append(referee.number)
    lap = run.events[run.loop_start :]
    assert lap
    assert visited[run.loop_start] == visited[-1]
    assert all(event.owner != "exogenous" for event in lap)
