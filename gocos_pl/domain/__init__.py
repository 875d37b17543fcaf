"""From users' files to the arena. This is the only package that knows of Prolog."""

from gocos_pl.domain.bridge import prolog_version
from gocos_pl.domain.problem import Problem, load_problem

__all__ = ["Problem", "load_problem", "prolog_version"]
