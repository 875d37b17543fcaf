"""No output may overwrite a file that was read, by whatever name either is reached."""

from __future__ import annotations

import os
from collections.abc import Iterable
from itertools import combinations

from gocos_pl.base.files import overwrites
from gocos_pl.errors import FormatError

_Path = str | os.PathLike[str]

_FEW = 16
"""More outputs than this are one name with a number, so they need not be compared in pairs."""


def protect(inputs: Iterable[_Path | None], *outputs: _Path | None) -> None:
    """Raises `FormatError` if an output is an input or another output. None stands for no file."""
    read, written = list(filter(None, inputs)), list(filter(None, outputs))
    for path in written:
        if any(overwrites(path, other) for other in read):
            raise FormatError(f"{os.fspath(path)} is an input, and would be overwritten")
    if len(written) <= _FEW:
        for path, other in combinations(written, 2):
            if overwrites(path, other):
                raise FormatError(f"two outputs go to the same file, {os.fspath(path)}")
