"""The texts that a problem is read from. They are all that another process needs to rebuild it."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import starmap

from gocos_pl.base.files import read_text
from gocos_pl.domain.bridge import quoted
from gocos_pl.domain.screening import LARGEST_FILE, Screen
from gocos_pl.errors import Diagnostic, DomainError, FormatError

_SUFFIXES = (".pl", ".pro", ".prolog", ".swi", ".ecl", ".golog")
_ARGUMENT = r"""[(\[,=]\s*['"]?([^'"(),\]\n]{1,255})"""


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
    data: dict[str, str] = field(default_factory=dict)
    """The same for the files that a trusted domain names, and so may open."""
    screen: Screen = field(default_factory=Screen)

    @property
    def read_paths(self) -> list[str]:
        """The real path of every file that was read, included ones too."""
        return list(self.names | self.data)

    def read(self, files: Sequence[str | os.PathLike[str]], text: str | None) -> None:
        errors = []
        for name in (os.fspath(file) for file in files):
            try:
                content = read_text(name, LARGEST_FILE)
                if (real := os.path.realpath(name)) not in self.names:
                    self.texts.append((self.names.setdefault(real, name), content))
            except FormatError as error:
                errors.append(Diagnostic(str(error).removeprefix(f"{name}: "), name))
        if text is not None:
            self.texts.append(("<text>", re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))))
        arguments = [("<program>", self.program)]
        arguments += [("<require>", formula) for formula in self.require]
        arguments += [("<forbid>", formula) for formula in self.forbid]
        errors += filter(None, starmap(self.screen.past_limits, self.texts + arguments))
        for source in self.texts:
            self._note_data(*source)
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
        # Prolog knows a name only as text, in which the bytes that were no text are lost.
        names = (name for name in self.names.values() if quoted(name) == quoted(including))
        directory = os.path.dirname(next(names, including))
        plain = os.path.join(directory, _in_file_system(path))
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
        if real not in self.names and (mistake := self.screen.past_limits(name, text)):
            return f"refused({quoted(mistake.headline)})"
        self._note_data(name, text)
        return f"file({quoted(self.names.setdefault(real, name))},{quoted(text)})"

    def _note_data(self, name: str, text: str) -> None:
        for word in set(re.findall(_ARGUMENT, text)) if self.trusted else ():
            for folder in ("", os.path.dirname(name)):
                plain = os.path.join(folder, word.strip())
                for path in filter(os.path.isfile, (plain, plain + ".pl")):
                    self.data[os.path.realpath(path)] = path


def past_limits(name: str, text: str) -> Diagnostic | None:
    """Screens a text that is no part of a domain, such as a query."""
    return Screen().past_limits(name, text)


def _in_file_system(path: str) -> str:
    """Where the locale has no such characters, names are taken to be in UTF-8."""
    try:
        os.fsencode(path)
    except UnicodeError:
        return os.fsdecode(path.encode())
    return path
