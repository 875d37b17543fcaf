"""Synthesizes real-time controllers for Golog programs against MTL constraints."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from gocos_pl import output as _output
from gocos_pl.base import views as _views

if TYPE_CHECKING:
    from gocos_pl.api import (
        check,
        explain,
        follow,
        load,
        monitor,
        query,
        simulate,
        synthesize,
        tighten,
        verify,
    )
    from gocos_pl.controller.controller import Controller
    from gocos_pl.controller.executor import Executor
    from gocos_pl.controller.run import Move, Run
    from gocos_pl.domain import Problem
    from gocos_pl.errors import (
        DomainError,
        FormatError,
        GocosError,
        LimitReached,
        ObservationError,
        PrologMissingError,
    )
    from gocos_pl.synthesis.result import Result

__version__ = "0.1.0"

_views.install(_output.renderer)

__all__ = [
    "Controller",
    "DomainError",
    "Executor",
    "FormatError",
    "GocosError",
    "LimitReached",
    "Move",
    "ObservationError",
    "Problem",
    "PrologMissingError",
    "Result",
    "Run",
    "check",
    "explain",
    "follow",
    "load",
    "monitor",
    "query",
    "simulate",
    "synthesize",
    "tighten",
    "verify",
]

_HOMES = {
    "Controller": "controller.controller",
    "Executor": "controller.executor",
    "Move": "controller.run",
    "Problem": "domain",
    "Result": "synthesis.result",
    "Run": "controller.run",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """Imports on first use, so that a robot which only runs a controller loads no engine."""
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        home = _HOMES.get(name, "api" if name.islower() else "errors")
        return getattr(import_module(f"{__name__}.{home}"), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
