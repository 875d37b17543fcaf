"""The limits on input that are checked before Prolog reads a text.

Its reader recurses in C and takes quadratic time for a number, and nothing can stop it meanwhile.
"""

from __future__ import annotations

import re
from itertools import chain

from gocos_pl.errors import Diagnostic

LARGEST_FILE = 10_000_000
MOST_CLAUSES = 300_000
DEEPEST = 5_000
LONGEST_NUMBER = 10_000

_TOO_MANY = f"the files pass the limit of {MOST_CLAUSES} clauses here"
_SYMBOL = r"[-+*/\\^<>=~:.?@\#&$]"
_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|.)"
_NOT_CODE = rf"""(?xs)
    %[^\n]* | /\*(?: (?<!{_SYMBOL}..) | (?<=\*/..) ).*?(?:\*/|\Z)
  | '(?<=\b0')(?:{_ESCAPE}|''|.)
  | ('(?: (?<=\b[2-9]') | (?<=\b[12][0-9]') | (?<=\b3[0-6]') )(?=\w))
  | '(?:{_ESCAPE}|[^'\\]+)*'? | "(?:{_ESCAPE}|[^"\\]+)*"? | `(?:{_ESCAPE}|[^`\\]+)*`?
"""
_END = rf"\.(?<!{_SYMBOL}.)(?=\s|\Z)"
_NUMBER = r"\b\d(?:[^\W_]+|_\s*|\.(?=\d)| (?=\d|[a-fA-F]))+"


class Screen:
    """Counts the clauses of all the texts that it is shown."""

    def __init__(self) -> None:
        self._clauses = 0

    def past_limits(self, name: str, text: str) -> Diagnostic | None:
        if len(text) > LARGEST_FILE:
            return Diagnostic(f"is larger than the limit of {LARGEST_FILE:,} bytes", name)
        if len(text) <= DEEPEST:  # its few clauses are left to the count in Prolog
            return None
        code = re.sub(_NOT_CODE, _blanked, text)
        start = 0
        for end in chain((end.start() for end in re.finditer(_END, code)), [len(code)]):
            if end - start > DEEPEST and (found := _too_much(code[start:end])):
                return _at(name, code, start + found[0], found[1])
            self._clauses += end < len(code)
            if self._clauses > MOST_CLAUSES:
                return _at(name, code, end, _TOO_MANY)
            start = end
        return None


def _blanked(match: re.Match[str]) -> str:
    """What stays of a comment, of quoted text, or of the mark after a number's base."""
    if match[1]:
        return "_"
    return (" " if match[0][0] in "%/" else ",") + "\n" * match[0].count("\n")


def _too_much(clause: str) -> tuple[int, str] | None:
    for number in re.finditer(_NUMBER, clause):
        if len(number[0]) > LONGEST_NUMBER and sum(map(str.isalnum, number[0])) > LONGEST_NUMBER:
            return number.start(), f"this number has more than {LONGEST_NUMBER} digits"
    depth = 0
    for bracket in re.finditer(r"([(\[{])|[)\]}]", clause):
        depth = depth + 1 if bracket[1] else max(0, depth - 1)
        if depth > DEEPEST:
            return bracket.start(), f"this term nests more than {DEEPEST} deep"
    return None


def _at(name: str, code: str, offset: int, message: str) -> Diagnostic:
    return Diagnostic(message, name, code.count("\n", 0, offset) + 1)
