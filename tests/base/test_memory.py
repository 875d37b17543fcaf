"""The default memory limit follows the control groups that the process is in."""

import mmap

import psutil
import pytest

from gocos_pl.base import memory

MB = 1 << 20
V1, V2 = "cgroup cgroup rw,memory", "cgroup2 cgroup2 rw"


@pytest.mark.parametrize(
    ("group", "root", "system", "files", "megabytes"),
    [
        ("0::/a/b", "/", V2, {"a/b/memory.max": 400 * MB, "a/memory.max": "max"}, 300),
        ("0::/a/b", "/", V2, {"a/b/memory.max": "max", "a/memory.high": 400 * MB}, 300),
        ("0::/a/b", "/", V2, {"a/b/memory.max": 800 * MB, "memory.max": 400 * MB}, 300),
        ("0::/a/b", "/", V2, {"a/c/memory.max": 400 * MB}, None),
        ("0::/docker/1/job", "/docker/1", V2, {"job/memory.max": 400 * MB}, 300),
        ("0::/elsewhere", "/docker/1", V2, {"memory.max": 400 * MB}, 300),
        ("4:memory:/a\n0::/", "/", V1, {"a/memory.limit_in_bytes": 400 * MB}, 300),
        ("4:memory:/b\n3:cpu:/a", "/", V1, {"a/memory.limit_in_bytes": 400 * MB}, None),
        ("0::/a", "/", V2, {"a/memory.max": 900 * MB, "a/memory.stat": f"anon {600 * MB}"}, 300),
    ],
)
def test_control_groups(tmp_path, group, root, system, files, megabytes):
    texts = {f"groups/{name}": text for name, text in files.items()}
    texts["self/cgroup"] = group
    texts["self/statm"] = f"{200 * MB // mmap.PAGESIZE} {100 * MB // mmap.PAGESIZE} 0 0 0 0 0"
    texts["self/mountinfo"] = f"36 32 0:33 {root} {tmp_path}/groups rw shared:9 - {system}"
    texts["meminfo"] = f"MemFree:  1 kB\nMemAvailable:  {3900 << 10} kB"
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{text}\n")
    assert memory.affordable(tmp_path) == (megabytes or 3000) * MB


def test_agrees_with_psutil():
    assert memory.resident() == pytest.approx(psutil.Process().memory_info().rss, rel=0.05)
