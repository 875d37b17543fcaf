"""No output may overwrite a file that was read, by whatever name either is reached."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterable

from gocos_pl.errors import FormatError

_Path = str | os.PathLike[str]


def protect(inputs: Iterable[_Path | None], *outputs: _Path | None) -> None:
    """Raises `FormatError` if an output is an input or another output. None stands for no file."""
    read = {_identity(path) for path in inputs if path and os.path.exists(path)}
    written = set()
    for path in filter(None, outputs):
        identity = _identity(path)
        if identity is None:
            continue
        if identity in read:
            raise FormatError(f"{os.fspath(path)} is an input, and would be overwritten")
        if identity in written:
            raise FormatError(f"two outputs go to the same file, {os.fspath(path)}")
        written.add(identity)


def _identity(path: _Path) -> object:
    """The same for all names of one file. None for a device or a pipe, which holds no data."""
    try:
        status = os.stat(path)
    except OSError:
        return os.path.realpath(path)
    if not stat.S_ISREG(status.st_mode):
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path)
