"""The files that this process has read as domains, so that saving cannot overwrite one.

They are kept here, and not with each result, since a controller that was loaded from a file knows
nothing of its domain, and can be saved over it by the same slip.
"""

from __future__ import annotations

import os
from collections.abc import Iterable

from gocos_pl.base.files import overwrites
from gocos_pl.errors import FormatError

_read: set[str] = set()


def remember_domain(real_paths: Iterable[str]) -> None:
    _read.update(real_paths)


def spare_domains(output: str | os.PathLike[str]) -> None:
    """Raises `FormatError` if writing `output` would change a domain."""
    for domain in list(_read):
        if not os.path.exists(domain):
            _read.discard(domain)  # its name is free for other uses
        elif overwrites(output, domain):
            raise FormatError(f"{os.fspath(output)} is an input, and would be overwritten")
