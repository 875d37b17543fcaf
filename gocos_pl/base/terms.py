"""Telling whether two texts spell the same ground Prolog term, without Prolog."""

from __future__ import annotations

import re
from collections.abc import Hashable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple, Protocol, TypeVar


class _Step(Protocol):
    @property
    def action(self) -> str: ...


_S = TypeVar("_S", bound=_Step)

_DEEPEST = 150
_OPERATORS = """
    1200 xfx :- --> =>
    1200 fx :- ?-
    1150 fx dynamic discontiguous initialization meta_predicate module_transparent multifile
    1150 fx public volatile thread_local thread_initialization table
    1105 xfy |
    1100 xfy ;
    1050 xfy -> *->
    1000 xfy ,
    900 fy \\+
    800 xfx :=
    700 xfx < = =.. =@= \\=@= =:= =< == =\\= > >= @< @=< @> @>= \\= \\== as is >:< :<
    600 xfy :
    500 yfx + - /\\ \\/
    400 yfx * / // mod rdiv << >> rem div xor
    200 xfx **
    200 xfy ^
    200 fy - + \\
"""
_ROWS = [row.split() for row in _OPERATORS.strip().splitlines()]
_INFIX = {name: (int(p), kind) for p, kind, *names in _ROWS if len(kind) == 3 for name in names}
_PREFIX = {name: (int(p), kind) for p, kind, *names in _ROWS if len(kind) == 2 for name in names}

_ESCAPE = r"\\(?:x[0-9a-fA-F]+\\?|[0-7]+\\?|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
_TOKEN = rf"""(?xs)
    (?P<space>(?:\s|%[^\n]*|/\*.*?\*/)*)
    (?: (?P<code>0'(?:{_ESCAPE}|''|[^']))
      | (?P<based>0x[0-9a-fA-F]+|0o[0-7]+|0b[01]+)
      | (?P<rational>[0-9]+r[0-9]+)
      | (?P<float>[0-9]+(?:\.[0-9]+(?:[eE][-+]?[0-9]+|Inf|NaN)?|[eE][-+]?[0-9]+))
      | (?P<integer>[0-9]+(?:_[0-9]+)*)
      | (?P<word>\w+)
      | (?P<quoted>'(?:{_ESCAPE}|''|[^'\\])*')
      | (?P<string>"(?:{_ESCAPE}|""|[^"\\])*")
      | (?P<punctuation>[()\[\]{{}},|])
      | (?P<symbol>[!;]|(?:[-+*/\\^<>=~:.?@\#&$]|[^\w\s\x00-\x7f])+)
      | (?P<end>\Z) )"""
_LETTERS = dict(zip("abfnrtves0\\'\"`\n", [*"\a\b\f\n\r\t\v\x1b \0\\'\"`", ""], strict=True))
_NIL = (None, "[]")


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool


def term_key(text: str) -> Hashable:
    """Equal for all spellings of one ground term. Raises `ValueError` for any other text."""
    try:
        return _Parser(text).whole()
    except (ValueError, OverflowError, ZeroDivisionError, RecursionError) as error:
        shown = text if len(text) <= 80 else text[:77] + "..."
        raise ValueError(f"{shown!r} is not a ground Prolog term: {error}") from None


def _tokens(text: str) -> list[_Token]:
    pattern = re.compile(_TOKEN)
    tokens: list[_Token] = []
    position = 0
    while not tokens or tokens[-1].kind != "end":
        match = pattern.match(text, position)
        if not match or not match.lastgroup:
            raise ValueError(f"it cannot be read from character {position + 1}")
        tokens.append(_Token(match.lastgroup, match[match.lastgroup], bool(match["space"])))
        position = match.end()
    if len(tokens) > 1 and tokens[-2][:2] == ("symbol", "."):
        del tokens[-2]
    return tokens


def _unescaped(text: str, quote: str) -> str:
    def character(match: re.Match[str]) -> str:
        if match[0] == quote * 2:
            return quote
        body = match[0][1:]
        if len(body) > 1 and body[0] in "xuU":
            return chr(int(body[1:].rstrip("\\"), 16))
        if body[0] in "01234567":
            return chr(int(body.rstrip("\\"), 8))
        if body not in _LETTERS:
            raise ValueError(f"{match[0]} is no escape")
        return _LETTERS[body]

    return re.sub(f"(?s){_ESCAPE}|{quote * 2}", character, text)


def _number(token: _Token, sign: int) -> Hashable | None:
    match token.kind:
        case "integer":
            return sign * int(token.text)
        case "based":
            return sign * int(token.text, 0)
        case "code":
            return sign * ord(_unescaped(token.text[2:], "'") or "\n")
        case "rational":
            return sign * Fraction(token.text.replace("r", "/"))
        case "float":  # as text, since 1.0 is not 1, nor -0.0 the same as 0.0
            return (float, repr(sign * float(re.sub(r".*(?=Inf|NaN)", "", token.text))))
    return None


def _compound(name: Hashable, *arguments: Hashable) -> Hashable:
    """A list is one flat tuple that ends with its tail, so that its length is no depth."""
    if name == "[|]" and len(arguments) == 2:
        return _list([arguments[0]], arguments[1])
    return (name, *arguments)


def _list(items: list[Hashable], tail: Hashable) -> Hashable:
    if isinstance(tail, tuple) and tail[0] is list:
        return (list, *items, *tail[1:])
    return (list, *items, tail)


class _Parser:
    def __init__(self, text: str) -> None:
        self._tokens = _tokens(text)
        self._next = 0
        self._depth = 0

    def whole(self) -> Hashable:
        term = self._term(1200, "")
        if self._peek().kind != "end":
            raise ValueError(f"{self._peek().text!r} is out of place")
        return term

    def _peek(self, ahead: int = 0) -> _Token:
        return self._tokens[min(self._next + ahead, len(self._tokens) - 1)]

    def _take(self, punctuation: str) -> bool:
        found = self._peek()[:2] == ("punctuation", punctuation)
        self._next += found
        return found

    def _expect(self, punctuation: str) -> None:
        if not self._take(punctuation):
            raise ValueError(f"{punctuation!r} is missing")

    def _term(self, most: int, separators: str) -> Hashable:
        """`separators` are the commas and bars that end an argument instead of being operators."""
        outer = self._depth
        self._deepen()
        left, priority = self._primary(most, separators)
        while (token := self._peek()).kind in ("word", "symbol", "punctuation"):
            level, kind = _INFIX.get(token.text, (most + 1, ""))
            if level > most or token.text in separators or priority > level - (kind[0] == "x"):
                break
            self._next += 1
            self._deepen()
            right = self._term(level - (kind[2] == "x"), separators)
            left, priority = _compound(token.text, left, right), level
        self._depth = outer
        return left

    def _deepen(self) -> None:
        self._depth += 1
        if self._depth > _DEEPEST:
            raise ValueError("it nests too deeply")

    def _primary(self, most: int, separators: str) -> tuple[Hashable, int]:
        token = self._peek()
        self._next += 1
        following = self._peek()
        if (number := _number(token, 1)) is not None:
            return number, 0
        signed = token[:2] == ("symbol", "-") and not following.spaced
        if signed and (number := _number(following, -1)) is not None:
            self._next += 1
            return number, 0
        if token.kind == "string":
            return (str, _unescaped(token.text[1:-1], '"')), 0
        if token[:2] == ("punctuation", "("):
            inner = self._term(1200, "")
            self._expect(")")
            return inner, 0
        if token[:2] == ("punctuation", "[") and following[:2] != ("punctuation", "]"):
            items = self._arguments(",|")
            tail = self._term(1200, ",|") if self._take("|") else _NIL
            self._expect("]")
            return _list(items, tail), 0
        if token[:2] == ("punctuation", "{") and following[:2] != ("punctuation", "}"):
            inner = self._term(1200, "")
            self._expect("}")
            return _compound("{}", inner), 0
        name = self._name(token)
        if not self._peek().spaced and self._take("("):
            arguments = self._arguments(",")
            self._expect(")")
            return _compound(name, *arguments), 0
        if token.kind != "quoted" and token.text in _PREFIX and self._starts_operand():
            level, kind = _PREFIX[token.text]
            operand = self._term(min(most, level - (kind[1] == "x")), separators)
            return _compound(name, operand), min(most, level)
        return name, 0

    def _name(self, token: _Token) -> Hashable:
        if token.kind == "quoted":
            return _unescaped(token.text[1:-1], "'")
        if token.kind == "word" and (token.text[0] == "_" or token.text[0].isupper()):
            raise ValueError(f"{token.text} is a variable")
        if token.kind in ("word", "symbol"):
            return token.text
        if token.text in ("[", "{"):
            self._next += 1
            return _NIL if token.text == "[" else "{}"
        raise ValueError(
            f"a term is missing before {token.text!r}" if token.text else "it ends early"
        )

    def _starts_operand(self) -> bool:
        token, following = self._peek(), self._peek(1)
        if token.kind in ("punctuation", "end"):
            return token.text in ("(", "[", "{")
        if token.kind == "quoted" or token.text not in _INFIX or token.text in _PREFIX:
            return True
        return following == ("punctuation", "(", False)

    def _arguments(self, separators: str) -> list[Hashable]:
        arguments = [self._term(1200, separators)]
        while self._take(","):
            arguments.append(self._term(1200, separators))
        return arguments


@lru_cache(maxsize=4096)
def action_key(action: str) -> Hashable:
    """The same for all spellings of an action. Text that is no term matches only itself."""
    try:
        return term_key(action)
    except ValueError:
        return (ValueError, action)


def steps_named(steps: Sequence[_S], action: str) -> list[_S]:
    """One for each alternative of the action's guard. Any spelling of it will do."""
    if found := [step for step in steps if step.action == action]:
        return found
    key = action_key(action)
    return [step for step in steps if action_key(step.action) == key]


def is_end(step: str, action: str) -> bool:
    """Whether the step ends the durative action, with a reading or without. Both are as written."""
    return step.startswith((f"end({action})", f"end({action},"))
