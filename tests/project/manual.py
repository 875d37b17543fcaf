"""Reads the manual's examples.

The lines that a `console` block shows must appear in order in the real output, and `...` skips any.
"""

import re

from support import ROOT

HOSPITAL = "gocos synth hospital.pl --verify"
"""The tutorial's slowest command. The test of that bundled example runs it for both."""


def blocks(page):
    return re.findall(r"^```(\w+)\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE)


def commands_in(block):
    """Each with the output that is shown for it."""
    return re.findall(r"^\$ (.*)\n((?:(?!\$ |```).*\n)*)", block, re.MULTILINE)


def shown_in_tutorial(command):
    return dict(commands_in((ROOT / "docs" / "tutorial.md").read_text("utf-8")))[command]


def assert_shown(command, shown, output):
    real = _steady(output)
    rest = iter(real)
    for line in _steady(shown):
        assert line == "..." or line in rest, (command, line, real)


def _steady(text):
    """Without the effort of the search, which is no part of an example's meaning."""
    effort = r"[\d,]+ nodes?, [\d.]+ s| +[\d.]+ s +[\d,]+ nodes"
    return [line.rstrip() for line in re.sub(effort, "", text).splitlines()]
