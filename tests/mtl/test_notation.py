import pytest
from formulas import parsed

from gocos_pl.mtl.notation import notation
from gocos_pl.mtl.syntax import written


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("always(impl(p, eventually([0, open(2.5)], q)))", "□ (p → ◇[0, 2.5) q)"),
        ("until([1, inf], and(p, neg(q)), or(p, 'a, (b'))", "(p ∧ ¬q) U[1, ∞) (p ∨ ('a, (b'))"),
        ("release(p, next(q))", "p R ○ q"),
        ("always_incl(p)", "p ∧ □ p"),
        ("always_incl([1, 2], p)", "□[1, 2] p"),
        ("eventually_incl([0, 2], p)", "p ∨ ◇[0, 2] p"),
        ("next(always_incl(neg(p)))", "○ (¬p ∧ □ ¬p)"),
        ("always(impl(p, once([0, 1/3], q)))", "□ (p → ◆[0, 1/3] q)"),
        ("historically([1, 2], previous([0, inf], p))", "■[1, 2] ● p"),
        ("next(since([open(0), 2], p, q))", "○ (p S(0, 2] q)"),
    ],
)
def test_notation(formula, expected):
    stated = parsed(formula).formula
    assert notation(stated) == expected
    assert notation(parsed(written(stated)).formula) == expected
