"""How much memory this process uses, and how much the system will let it have, in bytes.

Linux is asked directly, as importing psutil takes a tenth of a small problem's time.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

from gocos_pl.errors import GocosError

_LIMITS = ("memory.max", "memory.high", "memory.limit_in_bytes")


def resident() -> int:
    return _sizes()[1]


def resident_of(pid: int) -> int:
    """Of another process, or 0 if that is gone."""
    if Path("/proc/self/statm").exists():
        pages = _text(Path(f"/proc/{pid}/statm")).split()
        return int(pages[1]) * os.sysconf("SC_PAGE_SIZE") if pages else 0
    psutil = _psutil()
    try:
        return int(psutil.Process(pid).memory_info().rss)
    except psutil.Error:
        return 0


def affordable(proc: Path = Path("/proc")) -> int:
    """Three quarters of what this process may grow to before the system steps in."""
    virtual, used = _sizes(proc)
    ceilings = [used + _available(proc), *_group_ceilings(proc, used)]
    if os.name == "posix":
        import resource

        address_space = resource.getrlimit(resource.RLIMIT_AS)[0]
        if address_space != resource.RLIM_INFINITY:
            ceilings.append(used + address_space - virtual)
    return min(ceilings) * 3 // 4


def _sizes(proc: Path = Path("/proc")) -> tuple[int, int]:
    """The virtual size and the resident one."""
    if pages := _text(proc / "self" / "statm").split():
        size = os.sysconf("SC_PAGE_SIZE")
        return int(pages[0]) * size, int(pages[1]) * size
    sizes = _psutil().Process().memory_info()
    return sizes.vms, sizes.rss


def _available(proc: Path) -> int:
    if kilobytes := _field(proc / "meminfo", "MemAvailable:"):
        return kilobytes << 10
    return int(_psutil().virtual_memory().available)


def _psutil() -> ModuleType:
    try:
        import psutil
    except ModuleNotFoundError:
        raise GocosError("psutil is needed to watch the memory: pip install psutil") from None
    return psutil


def _group_ceilings(proc: Path, used: int) -> Iterator[int]:
    """Each limit on our control group or one above it, less what its other processes hold."""
    for folder in _groups(proc):
        for limit in filter(str.isdigit, (_text(folder / name).strip() for name in _LIMITS)):
            others = _field(folder / "memory.stat", "(?:anon|total_rss)") - used
            yield int(limit) - max(0, others)


def _groups(proc: Path) -> Iterator[Path]:
    """Their folders, under both versions of cgroups. A container may mount only a part of them."""
    groups = _text(proc / "self" / "cgroup")
    mounts = _text(proc / "self" / "mountinfo")
    for controller, system in (("", "cgroup2 "), (r"[^:]*\bmemory\b[^:]*", r"cgroup .*\bmemory\b")):
        for group in map(Path, re.findall(rf"(?m)^\d+:{controller}:(.*)", groups)):
            for root, point in re.findall(rf"(?m)^(?:\S+ ){{3}}(\S+) (\S+) .* - {system}", mounts):
                below = group.relative_to(root) if group.is_relative_to(root) else Path()
                yield from (point / part for part in (below, *below.parents))


def _field(path: Path, name: str) -> int:
    found = re.search(rf"(?m)^{name} +(\d+)", _text(path))
    return int(found[1]) if found else 0


def _text(path: Path) -> str:
    try:
        return os.fsdecode(path.read_bytes())
    except OSError:
        return ""
