"""The part of the bridge to ROS 2 that needs no ROS. tests/ros has the rest."""

from fractions import Fraction

import pytest

from gocos_pl.base.terms import term_key
from gocos_pl.ros.values import arguments_of, term_text


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("dock", "dock"),
        ("'Room 1'", "Room 1"),
        (r"'a), halt(''\\\n'", "a), halt('\\\n"),
        ("''", ""),
        ("false", False),
        ("-3", -3),
        ("2.5", 2.5),
        ("1.0e-9", 1e-9),
        ("1r3", Fraction(1, 3)),
        ("[]", []),
        ("[a, [1]]", ["a", [1]]),
        ("pose(1, up)", ("pose", 1, "up")),
    ],
)
def test_terms_and_values_convert_both_ways(text, value):
    [argument] = arguments_of(term_key(f"go({text})"))
    assert (argument, type(argument)) == (value, type(value))
    assert term_key(term_text(value)) == term_key(text)


def test_a_message_is_no_term():
    with pytest.raises(TypeError, match="cannot stand for a term"):
        term_text(object())
