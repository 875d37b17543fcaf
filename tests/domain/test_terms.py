"""Spellings of a term, against SWI-Prolog's own reader and writer."""

import pytest
from frontend import load

from gocos_pl.base.terms import term_key

SPELLINGS = [
    ("go(a, b)", "'go'( a,'b' )", "go(a, /* then */ b)."),
    ("go(b, a)",),
    ("go([1, 2])", "go([1|[2]])", "go('[|]'(1, [2]))"),
    ("go([])", "go([ ])"),
    ("go('[]')",),
    ("go(1)", "go(0x1)", "go(01)"),
    ("go(1.0)", "go(1.00)", "go(0.1e1)"),
    ("go(-1)",),
    ("go(-(1))", "go(- 1)"),
    ("go(1r3)", "go(2r6)"),
    ("go(1 / 3)", "go(/(1, 3))"),
    ("go(a - b - c)", "go((a - b) - c)"),
    ("go(a - (b - c))",),
    ("go(a : b : c)", "go(a : (b : c))"),
    ("go(\\+ a = b)", "go(\\+(=(a, b)))"),
    ("go((a, b))", "go(','(a, b))"),
    ("go({a})", "go({}(a))"),
    ("go(a)", "go('\\x61\\')"),
    ('go("a")',),
    ("go(97)", "go(0'a)"),
    ("go('it''s')", "go('it\\'s')"),
    ("go('A b\\n')",),
    ("go(café)", "go('caf\\u00e9')"),
    ("go(table)", "go((table))"),
]


def as_prolog_writes(text):
    problem = load("prim_action(go(_)). prim_action(go(_, _)). poss(_, true).", program=text)
    (step,) = problem.arena.follow(problem.starts[0].configuration).steps
    return step.action


@pytest.mark.parametrize("spellings", SPELLINGS, ids=lambda spellings: spellings[0])
def test_spellings_of_one_term_agree(spellings):
    (written,) = set(map(as_prolog_writes, spellings))
    assert set(map(term_key, spellings)) == {term_key(written)}


def test_different_terms_differ():
    assert len({term_key(first) for first, *_ in SPELLINGS}) == len(SPELLINGS)


@pytest.mark.parametrize(
    "text",
    ["", "go(X)", "go(", "go(a))", "go (a)", "a b", "'a", "1r0", "f(" * 999 + "a" + ")" * 999],
)
def test_other_text_is_refused(text):
    with pytest.raises(ValueError, match="not a ground Prolog term"):
        term_key(text)
