"""The texts that a problem is read from. They are all that another process needs to rebuild it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from gocos_pl.base.files import read_text
from gocos_pl.domain.bridge import quoted
from gocos_pl.errors import Diagnostic, DomainError, FormatError

LARGEST_FILE = 10_000_000
DEEPEST = 5_000
LONGEST_NUMBER = 10_000
_SUFFIXES = (".pl", ".pro", ".prolog", ".swi", ".ecl", ".golog")
_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|.)"
_BRACKETS = rf"""(?xs)
    %[^\n]* | /\*.*?(?:\*/|\Z) | 0'(?:{_ESCAPE}|''|.) | (?:[2-9]|[12][0-9]|3[0-6])'\w+ | \w+
  | '(?:{_ESCAPE}|[^'\\]+)*'? | "(?:{_ESCAPE}|[^"\\]+)*"? | `(?:{_ESCAPE}|[^`\\]+)*`?
  | ([(\[{{]) | ([)\]}}]) | (\.\s) | [-+*/\\^<>=~:.?@\#&$]+
"""


@dataclass
class Sources:
    texts: list[tuple[str, str]]
    program: str
    require: list[str]
    forbid: list[str]
    trusted: bool
    parameter: str | None
    included: dict[tuple[str, str], str] = field(default_factory=dict)
    """The answer to each include, as a Prolog term."""
    names: dict[str, str] = field(default_factory=dict)
    """The first name of each real path, so that a file that is named twice is read once."""

    @property
    def read_paths(self) -> list[str]:
        """The real path of every file that was read, included ones too."""
        return list(self.names)

    def read(self, files: Sequence[str | os.PathLike[str]], text: str | None) -> None:
        errors = []
        for name in (os.fspath(file) for file in files):
            try:
                content = read_text(name, LARGEST_FILE)
                self.texts.append((self.names.setdefault(os.path.realpath(name), name), content))
            except FormatError as error:
                errors.append(Diagnostic(str(error).removeprefix(f"{name}: "), name))
        if text is not None:
            self.texts.append(("<text>", re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))))
        arguments = [("<program>", self.program)]
        arguments += [("<require>", formula) for formula in self.require]
        arguments += [("<forbid>", formula) for formula in self.forbid]
        errors += filter(None, (past_limits(*source) for source in self.texts + arguments))
        if errors:
            raise DomainError(errors)

    def request(self) -> str:
        texts = ",".join(f"{quoted(name)}-{quoted(text)}" for name, text in self.texts)
        options = [f"program({quoted(self.program)})"]
        options += [f"require({quoted(formula)})" for formula in self.require]
        options += [f"forbid({quoted(formula)})" for formula in self.forbid]
        if self.trusted:
            options.append("trusted(true)")
        if self.parameter is not None:
            options.append(f"parameter({quoted(self.parameter)})")
        return f"load([{texts}],[{','.join(options)}])"

    def fetch(self, including: str, path: str) -> str:
        if (including, path) not in self.included:
            self.included[including, path] = self._find(including, path)
        return self.included[including, path]

    def _find(self, including: str, path: str) -> str:
        directory = os.path.dirname(including)
        plain = os.path.join(directory, path)
        name = next(filter(os.path.isfile, (plain + ".pl", plain, plain + ".pro")), None)
        if name is None:
            return "missing"
        real = os.path.realpath(name)
        below = real.startswith(os.path.join(os.path.realpath(directory), ""))
        if not (self.trusted or below or (not os.path.isabs(path) and real.endswith(_SUFFIXES))):
            reason = f"{path} is refused, as it is no neighbouring domain file; --trusted allows it"
            return f"refused({quoted(reason)})"
        try:
            text = read_text(name, LARGEST_FILE)
        except FormatError as error:
            return f"refused({quoted(str(error))})"
        if mistake := past_limits(name, text):
            return f"refused({quoted(mistake.headline)})"
        return f"file({quoted(self.names.setdefault(real, name))},{quoted(text)})"


def past_limits(name: str, text: str) -> Diagnostic | None:
    """Prolog's reader recurses in C, and takes quadratic time for a number: nothing can stop it."""
    if len(text) > LARGEST_FILE:
        return Diagnostic(f"is larger than the limit of {LARGEST_FILE:,} bytes", name)
    if len(text) > LONGEST_NUMBER and (long := re.search(rf"\b\d\w{{{LONGEST_NUMBER}}}", text)):
        line = text.count("\n", 0, long.start()) + 1
        return Diagnostic(f"this number has more than {LONGEST_NUMBER} digits", name, line)
    if sum(map(text.count, "([{")) <= DEEPEST:
        return None
    depth = 0
    for match in re.finditer(_BRACKETS, text):
        if match.lastindex:
            depth = (depth + 1, max(0, depth - 1), 0)[match.lastindex - 1]
        if depth > DEEPEST:
            line = text.count("\n", 0, match.start()) + 1
            return Diagnostic(f"this term nests more than {DEEPEST} deep", name, line)
    return None
