"""Where SWI-Prolog's library is, kept in the cache: pyswip would start a `swipl` to ask."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from gocos_pl.domain.compiled import cache_folder, checksum

_SETTINGS = ("LIBSWIPL_PATH", "SWI_HOME_DIR")
"""Given both, pyswip does not ask."""


@contextmanager
def recalled() -> Iterator[bool]:
    """Tells a pyswip that starts meanwhile what it found before. Yields whether we knew."""
    paths: list[str] = []
    with suppress(OSError, RuntimeError):
        if swipl := _swipl():
            paths = os.fsdecode(_note(swipl).read_bytes()).split("\0")
    known = len(paths) == 2 and os.path.isfile(paths[0]) and _runs_from(paths[1])
    if known:
        os.environ.update(zip(_SETTINGS, paths, strict=True))
    try:
        yield known
    finally:
        for name in _SETTINGS if known else ():
            del os.environ[name]


def remember(library: str, home: str | None) -> None:
    with suppress(OSError, RuntimeError):
        if home and _runs_from(home) and (swipl := _swipl()):
            # A half-written note names no folder that `swipl` runs from, and so is not believed.
            _note(swipl).write_bytes(os.fsencode(f"{library}\0{home}"))


def _runs_from(home: str) -> bool:
    """Whether `swipl` lies in that home. A wrapper does not, and may start another Prolog later."""
    swipl = _swipl() if os.path.isfile(Path(home, "boot.prc")) else None
    return swipl is not None and swipl.is_relative_to(Path(home).resolve())


def _swipl() -> Path | None:
    """None where pyswip does not go by the PATH, as on Windows or under the user's settings."""
    found = shutil.which("swipl")
    if found is None or sys.platform == "win32" or os.environ.keys() & {*_SETTINGS, "SWIPL"}:
        return None
    return Path(found).resolve()


def _note(swipl: Path) -> Path:
    status = swipl.stat()
    key = (str(swipl), status.st_mtime_ns, status.st_size, os.environ.get("LD_LIBRARY_PATH"))
    return cache_folder() / f"{checksum(ascii(key).encode())}.paths"
