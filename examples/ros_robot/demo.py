"""The camera robot on ROS 2: it is killed, goes on, meets an overrun, plans again and finishes.

Usage: python examples/ros_robot/demo.py [SECONDS_PER_UNIT]

It needs rclpy, std_srvs and test_msgs. `make demo-ros` installs them, and keeps it off the network.
"""

from __future__ import annotations

import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import gocos_pl

HERE = Path(__file__).resolve().parent
DOMAIN = HERE.parent.parent / "domains" / "camera_robot.pl"
DRIVE = 9  # the model allows it 8


@contextmanager
def process(script: str, *arguments: object) -> Iterator[subprocess.Popen[bytes]]:
    """It is killed at the end of the block."""
    with subprocess.Popen([sys.executable, HERE / script, *map(str, arguments)]) as running:
        try:
            yield running
        finally:
            running.kill()


def main(unit: str, journal: Path) -> bool:
    with process("servers.py", unit, DRIVE):
        with process("robot.py", unit, journal) as robot:
            while not (journal.exists() and "end(boot)" in journal.read_text()):
                if robot.poll() is not None:
                    return False
                time.sleep(0.05)
        print("demo:    the robot's process was killed in mid-drive, and starts again", flush=True)
        with process("robot.py", unit, journal) as robot:
            if robot.wait():
                return False

    print(f"\n{journal.read_text()}")
    wider = gocos_pl.monitor(gocos_pl.load(HERE / "wider.pl", DOMAIN), journal)
    first = gocos_pl.monitor(gocos_pl.load(DOMAIN), journal)
    print(f"under the wider model: {'accepted' if wider.accepted else 'not accepted'}")
    print(f"under the first model: {first.illegal or 'legal'}")
    return wider.accepted and not first.legal


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sys.exit(not main(sys.argv[1] if sys.argv[1:] else "2", Path(folder) / "run.journal"))
