"""Solves with a table of stages of the test's choice, and says how each stage has ended."""

import io
import re
from contextlib import redirect_stderr
from unittest.mock import patch

import gocos_pl
from gocos_pl.synthesis import stages
from gocos_pl.synthesis.stages import STAGES, Role


def log_in(text):
    """The outcome of each stage that `--verbose` has printed, in their order."""
    return dict(re.findall(r"^(\S.*?) +[\d.]+ s +[\d,]+ nodes?  (.*)$", text, re.MULTILINE))


def logged(problem, table=STAGES, **how):
    with patch.object(stages, "STAGES", table), redirect_stderr(io.StringIO()) as printed:
        result = gocos_pl.synthesize(problem, verbose=True, **how)
    return result, log_in(printed.getvalue())


def forced(problem, *names, **how):
    """The named stages come first whatever their conditions, and no other stage polishes."""
    first = [row._replace(when=lambda _: True) for n in names for row in STAGES if row.name == n]
    assert len(first) == len(names)
    rest = [row for row in STAGES if row.role is not Role.POLISHES]
    polishing = [row for row in first if row.role is Role.POLISHES]
    return logged(problem, [row for row in first if row not in polishing] + rest + polishing, **how)
