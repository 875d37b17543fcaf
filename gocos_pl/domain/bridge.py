"""The way into Prolog: it chooses a bridge, and loads our modules."""

from __future__ import annotations

import functools
import importlib.util
import os
import re
import signal
import sys
import threading
from pathlib import Path

from gocos_pl.domain.compiled import LOADER, Installation, compilations
from gocos_pl.domain.embedding import Bridge, Janus, Pyswip, own_locale
from gocos_pl.errors import PrologMissingError

_INSTALL = """Install SWI-Prolog 9 or later, and see that `swipl` is on the PATH:
  Debian, Ubuntu:  sudo apt install swi-prolog-nox
  macOS:           brew install swi-prolog
  Windows:         winget install SWI-Prolog.SWI-Prolog"""
_OLDEST = 90000
_starting = threading.Lock()
# Defines gocos_boot:load/2, which loads a text. It has no operator, as a host may change any.
_BOOT = """forall(true, ','(set_module(':'(gocos_boot, base(system))),
    assertz(':'(gocos_boot, ':-'(load(_Text, ''), ','(open_string(_Text, _In), ','(
        load_files(':'(gocos_boot, gocos_loader), [stream(_In), silent(true)]), close(_In))))))))"""


def quoted(text: str) -> str:
    """`text` as a Prolog string in ASCII. Nothing in it can end the string."""

    def escape(match: re.Match[str]) -> str:
        code = ord(match[0])
        return f"\\x{0xFFFD if 0xD800 <= code <= 0xDFFF else code:x}\\"

    plain = text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
    return '"' + re.sub(r"[^ -~]", escape, plain) + '"'


def bridge() -> Bridge:
    """Starts Prolog and loads our modules, the first time."""
    with _starting:
        connection, trouble = _started()
    if trouble:
        raise PrologMissingError(f"the modules in {_prolog_directory()} do not load: {trouble}")
    return connection


def prolog_version() -> str:
    """Such as "SWI-Prolog 9.0.4 through pyswip"."""
    return f"SWI-Prolog {_dotted(_installation(bridge()).version)} through {bridge().name}"


@functools.cache
def _started() -> tuple[Bridge, str]:
    """With what went wrong in loading. That is kept, as half of the modules may seem to work."""
    with own_locale():
        connection = _connect(os.environ.get("GOCOS_BRIDGE", "").strip().lower())
    directory = _prolog_directory()
    connection.run(_BOOT)
    connection.call("gocos_boot", "load", (directory / LOADER).read_text(encoding="ascii"))
    prolog = _installation(connection)
    if prolog.version < _OLDEST:
        raise PrologMissingError(f"SWI-Prolog {_dotted(prolog.version)} is too old. {_INSTALL}")
    if connection.ours and os.name == "posix" and signal.getsignal(signal.SIGUSR2):
        connection.call("gocos_loader", "give_back_signal", "")
    return connection, _load_modules(connection, directory, prolog)


def _load_modules(connection: Bridge, directory: Path, prolog: Installation) -> str:
    for compiled in compilations(directory, prolog):
        if not connection.call("gocos_loader", "load_compiled", compiled.decode("latin-1")):
            return ""
    return connection.call("gocos_loader", "load_sources", directory.as_posix())


def _connect(wanted: str) -> Bridge:
    if wanted not in ("", "pyswip", "janus"):
        raise PrologMissingError(f"GOCOS_BRIDGE is {wanted!r}, and must be pyswip or janus")
    # Only one of the two can start Prolog, so follow a host program that has chosen.
    if wanted == "janus" or (
        not wanted and "pyswip" not in sys.modules and importlib.util.find_spec("janus_swi")
    ):
        try:
            return Janus()
        except Exception as error:
            if wanted:
                raise PrologMissingError(
                    f"GOCOS_BRIDGE asks for janus, which does not start ({error}). It needs "
                    "SWI-Prolog 9.1.12 or later, and then: pip install janus-swi"
                ) from None
    try:
        return Pyswip()
    except Exception as error:
        if not (sys.modules.get("pyswip") or importlib.util.find_spec("pyswip")):
            raise PrologMissingError(
                "pyswip, the bridge to SWI-Prolog, is missing: pip install pyswip"
            ) from None
        raise PrologMissingError(f"SWI-Prolog does not start ({error}). {_INSTALL}") from None


def _prolog_directory() -> Path:
    package = Path(__file__).resolve().parent.parent
    for directory in (package / "prolog", package.parent / "prolog"):
        if (directory / "serving" / "server.pl").is_file():
            return directory
    raise PrologMissingError(f"{package / 'prolog'} is missing: install gocos-pl again")


def _installation(connection: Bridge) -> Installation:
    version, home, architecture = connection.call("gocos_loader", "describe", "").split("\n")
    return Installation(int(version), home, architecture)


def _dotted(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"
