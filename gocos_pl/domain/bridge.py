"""One call into SWI-Prolog, text in and text out, through pyswip or janus."""

from __future__ import annotations

import atexit
import ctypes
import functools
import importlib.util
import os
import re
import sys
import threading
from pathlib import Path
from typing import Protocol

from gocos_pl.domain.compiled import compiled
from gocos_pl.errors import PrologMissingError

_INSTALL = """Install SWI-Prolog 9 or later, and see that `swipl` is on the PATH:
  Debian, Ubuntu:  sudo apt install swi-prolog-nox
  macOS:           brew install swi-prolog
  Windows:         winget install SWI-Prolog.SWI-Prolog"""
_OLDEST = 90000
_starting = threading.Lock()


class Bridge(Protocol):
    name: str

    def call(self, module: str, predicate: str, argument: str) -> str:
        """The text that `module:predicate(Argument, Text)` gives."""

    def run(self, goal: str) -> None:
        """Runs a goal of our own, for its effect."""


class _Pyswip:
    """Uses pyswip's foreign interface: its `query` is slower, and leaves a query open on Ctrl-C."""

    name = "pyswip"

    def __init__(self) -> None:
        before, ours = (sys.exit, sys.argv), "pyswip" not in sys.modules
        # pyswip replaces sys.exit, and fails on an argument that the locale could not decode.
        sys.argv = [argument.encode(errors="replace").decode() for argument in sys.argv]
        try:
            from pyswip import core
        finally:
            sys.exit, sys.argv = before
        if ours:  # tidying up at exit takes time, and would wait for a job that is still running
            atexit.unregister(core.cleanupProlog)
        self._core = core
        self._call = core.PL_call_predicate
        self._call.argtypes = [ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p, ctypes.c_size_t]

    def call(self, module: str, predicate: str, argument: str) -> str:
        core = self._core
        visiting = core.PL_thread_self() == -1
        if visiting and core.PL_thread_attach_engine(None) < 0:
            raise RuntimeError("Prolog cannot serve this thread")
        frame = core.PL_open_foreign_frame()
        try:
            terms = core.PL_new_term_refs(2)
            core.PL_put_chars(terms, core.PL_STRING | core.REP_UTF8, -1, argument.encode())
            handle = core.PL_predicate(predicate, 2, module)
            flags = core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION
            text = ctypes.c_char_p()
            wanted = core.CVT_ATOM | core.CVT_STRING | core.REP_UTF8
            if not self._call(None, flags, handle, terms):
                raise RuntimeError(f"Prolog failed on {argument[:200]}")
            core.PL_get_chars(terms + 1, ctypes.byref(text), wanted)
            return (text.value or b"").decode()
        finally:
            core.PL_discard_foreign_frame(frame)
            if visiting:  # or each thread that ends would leave its engine behind
                core._lib.PL_thread_destroy_engine()

    def run(self, goal: str) -> None:
        from pyswip import Prolog

        list(Prolog.query(goal))


class _Janus:
    name = "janus"

    def __init__(self) -> None:
        import janus_swi

        self._janus = janus_swi

    def call(self, module: str, predicate: str, argument: str) -> str:
        self._janus.attach_engine()  # apply_once crashes in a thread that has none
        try:
            return str(self._janus.apply_once(module, predicate, argument))
        finally:
            self._janus.detach_engine()

    def run(self, goal: str) -> None:
        self._janus.query_once(goal)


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
        return _started()


def prolog_version() -> str:
    """Such as "SWI-Prolog 9.0.4 through pyswip"."""
    return f"SWI-Prolog {_dotted(_version(bridge()))} through {bridge().name}"


@functools.cache
def _started() -> Bridge:
    connection = _connect(os.environ.get("GOCOS_BRIDGE", "").strip().lower())
    connection.run(
        "assertz((gocos_bridge:version(_, _Text) :- "
        "current_prolog_flag(version, _Number), number_string(_Number, _Text)))"
    )
    version = _version(connection)
    if version < _OLDEST:
        raise PrologMissingError(f"SWI-Prolog {_dotted(version)} is too old. {_INSTALL}")
    _load_modules(connection, version)
    return connection


def _load_modules(connection: Bridge, version: int) -> None:
    """Compiling loads them too. If neither that nor the cache works, the sources are loaded."""
    directory = _prolog_directory()
    server = quoted((directory / "serving" / "server.pl").as_posix())
    load = f"load_files({server}, [if(not_loaded), imports([]), optimise(true), encoding(utf8)])"

    def attempt(goal: str) -> None:
        connection.run(f"(current_module(gocos_server) -> true ; ignore(catch({goal}, _, true)))")

    def compile_in(folder: Path) -> Path:
        (folder / "modules.pl").write_text(f":- {load}.\n", encoding="ascii")
        attempt(f"qcompile({quoted((folder / 'modules.pl').as_posix())}, [include(user)])")
        return folder / "modules.qlf"

    if path := compiled(directory, version, compile_in):
        attempt(f"load_files({quoted(path.as_posix())}, [])")
    connection.run(load)


def _connect(wanted: str) -> Bridge:
    if wanted not in ("", "pyswip", "janus"):
        raise PrologMissingError(f"GOCOS_BRIDGE is {wanted!r}, and must be pyswip or janus")
    # Only one of the two can start Prolog, so follow a host program that has chosen.
    if wanted == "janus" or (
        not wanted and "pyswip" not in sys.modules and importlib.util.find_spec("janus_swi")
    ):
        try:
            return _Janus()
        except Exception as error:
            if wanted:
                raise PrologMissingError(
                    f"GOCOS_BRIDGE asks for janus, which does not start ({error}). It needs "
                    "SWI-Prolog 9.1.12 or later, and then: pip install janus-swi"
                ) from None
    try:
        return _Pyswip()
    except Exception as error:
        raise PrologMissingError(f"SWI-Prolog does not start ({error}). {_INSTALL}") from None


def _prolog_directory() -> Path:
    package = Path(__file__).resolve().parent.parent
    for directory in (package / "prolog", package.parent / "prolog"):
        if (directory / "serving" / "server.pl").is_file():
            return directory
    raise PrologMissingError(f"{package / 'prolog'} is missing: install gocos-pl again")


def _version(connection: Bridge) -> int:
    return int(connection.call("gocos_bridge", "version", ""))


def _dotted(version: int) -> str:
    return f"{version // 10000}.{version // 100 % 100}.{version % 100}"
