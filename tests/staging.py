"""Solves with a table of stages of the test's choice, and says how each stage has ended."""

import io
import re
from contextlib import redirect_stderr
from unittest.mock import patch

import gocos_pl
from gocos_pl.synthesis import stages
from gocos_pl.synthesis.stages import AFTER_A_WIN, STAGES, Role


def log_in(text):
    """The outcome of each stage that `--verbose` has printed, in their order."""
    return dict(re.findall(r"^(\S.*?) +[\d.]+ s +[\d,]+ nodes?  (.*)$", text, re.MULTILINE))


def logged(problem, table=STAGES, **how):
    with patch.object(stages, "STAGES", table), redirect_stderr(io.StringIO()) as printed:
        result = gocos_pl.synthesize(problem, verbose=True, **how)
    return result, log_in(printed.getvalue())


def forced(problem, *names, **how):
    """The named stages come first whatever their conditions, and no other stage polishes."""
    rows = {row.name: row._replace(when=lambda _: True) for _, own in STAGES for row in own}
    named = [rows[name] for name in names]
    polishing = [row for row in named if row.role is Role.POLISHES]
    first = (lambda status: not status.solution, [row for row in named if row not in polishing])
    rest = [(applies, polishing if own is AFTER_A_WIN else own) for applies, own in STAGES]
    return logged(problem, [first, *rest], **how)
