"""SWI-Prolog inside this process, through pyswip or janus, leaving the process as it was.

If the host has started Prolog, we join it. Otherwise we start it without the user's `init.pl`.
"""

from __future__ import annotations

import atexit
import ctypes
import importlib.machinery
import importlib.util
import locale
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, Protocol

from gocos_pl.domain.locating import recalled, remember


class Bridge(Protocol):
    name: str
    ours: bool
    """Whether we started Prolog."""

    def call(self, module: str, predicate: str, argument: str) -> str:
        """The text that `module:predicate(Argument, Text)` gives."""

    def run(self, goal: str) -> None:
        """Runs a goal of our own, for its effect. It is read with the host's operators."""


class Pyswip:
    """Uses pyswip's foreign interface: its `query` is slower, and cannot be nested."""

    name = "pyswip"

    def __init__(self) -> None:
        self._core = core = sys.modules.get("pyswip.core") or _private_core()
        self._library = ctypes.CDLL(core._lib._name, handle=core._lib._handle)
        home = [f"--home={core.SWI_HOME_DIR}"] if core.SWI_HOME_DIR else []
        self.ours = _start(self._library, ["-q", "--nosignals", *home])
        pointer, size = ctypes.c_void_p, ctypes.c_size_t
        self._library.PL_call_predicate.argtypes = [pointer, ctypes.c_int, pointer, size]
        self._library.PL_put_chars.argtypes = [size, ctypes.c_int, size, ctypes.c_char_p]
        self._library.PL_chars_to_term.argtypes = [ctypes.c_char_p, size]

    def call(self, module: str, predicate: str, argument: str) -> str:
        return self._call(module, predicate, argument.encode(), as_text=True)

    def run(self, goal: str) -> None:
        self._call("system", "once", goal.encode(), as_text=False)

    def _call(self, module: str, predicate: str, argument: bytes, as_text: bool) -> str:
        core, library = self._core, self._library
        visiting = core.PL_thread_self() == -1
        if visiting and core.PL_thread_attach_engine(None) < 0:
            raise RuntimeError("Prolog cannot serve this thread")
        frame = core.PL_open_foreign_frame()
        try:
            terms = core.PL_new_term_refs(2)
            if as_text:
                library.PL_put_chars(terms, core.PL_STRING | core.REP_UTF8, len(argument), argument)
            else:
                library.PL_chars_to_term(argument, terms)
            handle = core.PL_predicate(predicate, 1 + as_text, module)
            flags = core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION
            if not library.PL_call_predicate(None, flags, handle, terms):
                raise RuntimeError(f"Prolog failed on {argument[:200]!r}")
            text = ctypes.c_char_p()
            wanted = core.CVT_ATOM | core.CVT_STRING | core.REP_UTF8
            core.PL_get_chars(terms + 1, ctypes.byref(text), wanted)
            return (text.value or b"").decode()
        finally:
            core.PL_discard_foreign_frame(frame)
            if visiting:  # or each thread that ends would leave its engine behind
                library.PL_thread_destroy_engine()


def _private_core() -> Any:
    """pyswip's bindings, without the package, which would start Prolog in its own way."""
    spec = importlib.machinery.PathFinder.find_spec("core", _folders("pyswip"))
    if spec is None or spec.loader is None:
        raise ImportError("pyswip is damaged")
    core, before = importlib.util.module_from_spec(spec), (sys.exit, sys.argv)
    sys.argv = []  # it replaces sys.exit, and fails on an argument that the locale cannot decode
    try:
        with recalled() as known:
            spec.loader.exec_module(core)
    finally:
        sys.exit, sys.argv = before
    if not known:
        remember(core._lib._name, core.SWI_HOME_DIR)
    # Tidying up at exit takes time, and would wait for a job that is still running.
    atexit.unregister(core.cleanupProlog)
    return core


class Janus:
    name = "janus"

    def __init__(self) -> None:
        self.ours = False
        if "janus_swi" not in sys.modules and os.name == "posix":
            folders = _folders("janus_swi")
            spec = importlib.machinery.PathFinder.find_spec("_swipl", folders)
            if spec is not None:
                library = ctypes.CDLL(spec.origin, ctypes.RTLD_GLOBAL)
                options = ["-g", "true", "-p", f"library={folders[0]}", "--no-signals"]
                self.ours = _start(library, options)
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


@contextmanager
def own_locale() -> Iterator[None]:
    """Undoes what a Prolog that starts meanwhile does to the locale.

    Prolog cannot run in an ASCII locale if the name of a folder that it looks at is not ASCII. Only
    then does the process's character set become UTF-8.
    """
    before, setting = locale.setlocale(locale.LC_ALL), os.environ.get("LC_ALL")
    names = [os.environ[name] for name in os.environ if name == "HOME" or name.startswith("XDG_")]
    with suppress(OSError):
        names.append(os.getcwd())
    names.append(__file__)
    widen = locale.setlocale(locale.LC_CTYPE) in ("C", "POSIX") and not "".join(names).isascii()
    if widen:
        os.environ["LC_ALL"] = "C.UTF-8"
    try:
        yield
    finally:
        locale.setlocale(locale.LC_ALL, before)
        if widen:
            del os.environ["LC_ALL"]
            os.environ.update({} if setting is None else {"LC_ALL": setting})
            with suppress(locale.Error):
                locale.setlocale(locale.LC_CTYPE, "C.UTF-8")


def _folders(package: str) -> list[str]:
    spec = importlib.util.find_spec(package)
    if spec is None:
        raise ImportError(f"{package} is not installed")
    return list(spec.submodule_search_locations or ())


def _start(library: ctypes.CDLL, options: list[str]) -> bool:
    """False if Prolog runs already."""
    if library.PL_is_initialised(None, None):
        return False
    words = [os.fsencode(word) for word in ("swipl", "-f", "none", *options)]
    _arguments.append((ctypes.c_char_p * (len(words) + 1))(*words))
    if not library.PL_initialise(len(words), _arguments[-1]):
        raise RuntimeError("PL_initialise failed")
    return True


_arguments: list[Any] = []
"""The command line that Prolog was started with. It keeps pointers to it, so it must be kept."""
