import re
import shutil
import subprocess
import sys

from support import DOMAINS, ROOT

EXAMPLE = ROOT / "examples" / "ros_robot"


def test_the_robot_is_killed_goes_on_plans_again_and_finishes():
    demo = [sys.executable, EXAMPLE / "demo.py"]
    done = subprocess.run(demo, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stdout + done.stderr
    assert [done.stdout.count(f"{name} begins") for name in ("drive", "boot", "grasp")] == [1, 1, 1]
    story = ["was killed", "end(drive) was due", "planning again", "camera is off", ": accepted"]
    places = [done.stdout.index(part) for part in story]
    assert places == sorted(places) and "cancelled" not in done.stdout
    assert "drive" in done.stdout.partition("under the first model:")[2]


def test_the_manual(tmp_path):
    [code] = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "ros.md").read_text(), re.DOTALL)
    shutil.copy(DOMAINS / "camera_robot.pl", tmp_path)
    with subprocess.Popen([sys.executable, EXAMPLE / "servers.py", "1", "5"]) as servers:
        try:
            subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=True, timeout=120)
        finally:
            servers.kill()
