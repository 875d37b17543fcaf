"""The `gocos` command. This module loads without click, to be able to say that it is missing."""

from __future__ import annotations

import gc
import sys
from typing import Any


def __getattr__(name: str) -> Any:
    if name != "gocos":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from gocos_pl.cli.group import gocos

    return gocos


def main() -> None:
    # A search makes millions of objects and frees few, so frequent collections only cost time.
    gc.set_threshold(200_000, 50, 50)
    try:
        from gocos_pl.cli.group import gocos
    except ModuleNotFoundError as error:
        if error.name != "click":
            raise
        sys.stderr.write("error: the gocos command needs click: pip install click\n")
        sys.exit(2)
    try:
        gocos(prog_name="gocos")
    finally:
        gc.freeze()  # or Python would collect all that is left, just before it exits
