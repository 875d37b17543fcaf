"""Kills a robot that keeps a journal at random moments, and times going on from a long journal.

python benchmarks/run.py journal prints the table.
"""

import asyncio
import json
import os
import random
import select
import subprocess
import sys
import tempfile
import time
from collections import Counter
from fractions import Fraction
from pathlib import Path

import gocos_pl

# The robot can be dead for any time, so no bound is finite.
TASK = """
prim_action(A) :- member(A, [fetch, carry, beep]). poss(_, true).
duration(fetch, 0, inf). duration(carry, 0, inf).
clock(k). resets(beep, k, true). guard(start(fetch), k >= 0.001).
proc(main, while(true, [conc(fetch, carry), beep])). objective(forever). min_slack(1).
"""


def robot(folder):
    """The process that is killed. It logs each action that it begins, with its place in the run."""
    begun = os.open(folder / "begun", os.O_WRONLY | os.O_APPEND | os.O_CREAT)

    async def act(action):
        os.write(begun, f"{executor.dropped + len(executor.trace) - 1} {action}\n".encode())
        if action.startswith("start"):
            await asyncio.sleep(random.random() / 500)
            executor.notify(action.replace("start", "end"))

    controller = gocos_pl.Controller.load(folder / "controller.json")
    executor = gocos_pl.Executor(controller, act, journal=folder / "journal")
    print(json.dumps([executor.dropped + len(executor.trace), executor.unconfirmed]), flush=True)
    for action in executor.running:
        executor.notify(f"end({action})")
    asyncio.run(executor.run())


def life(folder, seconds):
    """What the robot found in the journal. It is killed so long after it has said that."""
    command = [sys.executable, __file__, str(folder)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        try:
            assert select.select([process.stdout], [], [], 120)[0], "the robot hangs"
            found = process.stdout.readline()
            time.sleep(seconds)
            assert found and process.poll() is None, process.stderr.read().decode()
        finally:
            process.kill()
    return json.loads(found)


def kill_often(folder, kills, seed=0):
    """Checks every promise of the journal, and counts what the kills have hit."""
    problem, chance = gocos_pl.load(text=TASK), random.Random(seed)
    gocos_pl.synthesize(problem).controller.save(folder / "controller.json")
    found = [life(folder, chance.random() / 20) for _ in range(kills)]
    found.append(life(folder, 0))

    judged = gocos_pl.monitor(problem, folder / "journal")
    assert judged.accepted, judged
    lines = (folder / "journal").read_text().split("\n")[:-1]
    steps = [json.loads(line)["action"] for line in lines if not line.startswith("#")]
    own = {(k, action) for k, action in enumerate(steps) if not action.startswith("end")}
    log = [line.split() for line in (folder / "begun").read_text().splitlines()]
    begun = Counter((int(k), action) for k, action in log)
    assert max(begun.values(), default=1) == 1, "an action was begun twice"
    assert set(begun) <= own, "an action was begun that is not in the journal"
    reported = {(count - 1, action) for count, action in found if action}
    # Nobody has gone on after the very last kill.
    lost = {step for step in own - set(begun) if step[0] < found[-1][0]}
    assert lost <= reported, "an action was not begun, and nobody was told"
    return {
        "kills": kills,
        "steps": len(steps),
        "unconfirmed": len(reported),
        "not begun": len(lost),
    }


def going_on(folder, steps):
    """Seconds of CPU time to open a journal of so many steps, which are stamped in nanoseconds."""
    controller = gocos_pl.synthesize(gocos_pl.load(text=TASK)).controller
    with gocos_pl.Executor(controller, lambda _: first.stop(), journal=folder / "long") as first:
        asyncio.run(first.run())
    chance, run = random.Random(0), controller.start()
    run.observe(*first.trace[0])
    waiting = first.running
    with open(folder / "long", "a") as journal:
        for _ in range(steps - 1):
            move = run.advise()
            action = move.action if move else f"end({waiting.pop()})"
            if action.startswith("start"):
                waiting.append(action[6:-1])
            now = (move.time if move else run.time) + Fraction(chance.randrange(10**6), 10**9)
            run.observe(action, now)
            journal.write(json.dumps({"action": action, "time": f"{float(now):.9f}"}) + "\n")
    start = time.process_time()
    with gocos_pl.Executor(controller, print, journal=folder / "long") as second:
        assert (second.dropped + len(second.trace), second.trace[-1]) == (steps, (action, now))
    return time.process_time() - start


def journal():
    yield "kills", "steps", "unconfirmed", "of those, not begun", "going on from 100,000 steps"
    with tempfile.TemporaryDirectory() as name:
        seconds = going_on(Path(name), 100_000)
        yield *kill_often(Path(name), 300).values(), f"{seconds:.1f} s"


if __name__ == "__main__":
    robot(Path(sys.argv[1]))
