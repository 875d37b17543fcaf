"""Keeps users' names text, whatever they are written into."""

from __future__ import annotations

import html
import re
import unicodedata
from collections.abc import Iterable


def printable(text: str) -> str:
    """One line that XML can hold: line breaks and control characters become escapes."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def markup(text: str) -> str:
    """For the content or an attribute of an HTML or XML element."""
    return html.escape(printable(text))


def clipped(text: str, most: int) -> str:
    text = printable(text)
    return text if len(text) <= most else f"{text[: most - 1]}…"


def columns(text: str) -> int:
    """The width in a monospaced font."""
    if text.isascii():
        return len(text)
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def identifiers(actions: Iterable[str]) -> dict[str, str]:
    """A distinct ASCII name for each action. The prefix keeps it off every reserved word."""
    names: dict[str, str] = {}
    uses: dict[str, int] = {}
    for action in sorted(set(actions)):
        letters = unicodedata.normalize("NFKD", action).encode("ascii", "ignore").decode()
        name = "_".join(["a", *re.findall("[A-Za-z0-9]+", letters[:80])])
        uses[name] = uses.get(name, 0) + 1
        names[action] = name if uses[name] == 1 else f"{name}__{uses[name]}"
    return names
