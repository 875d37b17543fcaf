"""Between the terms of a domain and the values that go into messages.

An atom is a `str`, except that `true` and `false` are Python's. A number is a number, a list is a
list, and `f(X, Y)` is the tuple `("f", X, Y)`.
"""

from __future__ import annotations

import re
from collections.abc import Hashable
from fractions import Fraction
from numbers import Integral, Real
from typing import Any

_ESCAPES = {"\\": "\\\\", "'": "\\'", "\n": "\\n"}


def name_of(key: Hashable) -> Hashable:
    """Of an action, given as `term_key` gives it."""
    return key[0] if isinstance(key, tuple) else key


def arguments_of(key: Hashable) -> list[Any]:
    return [_value(part) for part in key[1:]] if isinstance(key, tuple) else []


def _value(key: Hashable) -> Any:
    if not isinstance(key, tuple):
        return {"true": True, "false": False}.get(key, key) if isinstance(key, str) else key
    kind, *parts = key
    if kind in (float, str):
        return kind(parts[0])
    if kind is None:
        return []
    if kind is list:
        return [_value(item) for item in parts[:-1]]
    return (kind, *map(_value, parts))


def term_text(value: object) -> str:
    """A text is always one atom, whatever it holds."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        if re.fullmatch(r"[a-z][A-Za-z0-9_]*", value):
            return value
        return "'" + "".join(_ESCAPES.get(character, character) for character in value) + "'"
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Fraction):
        return f"{value.numerator}r{value.denominator}"
    if isinstance(value, Real):
        return repr(float(value))
    if isinstance(value, list):
        return f"[{','.join(map(term_text, value))}]"
    if isinstance(value, tuple) and len(value) > 1 and isinstance(value[0], str):
        return f"{term_text(value[0])}({','.join(map(term_text, value[1:]))})"
    raise TypeError(f"{value!r:.80} cannot stand for a term; give a bool, a number or a text")
