import pytest
from formulas import parsed

from gocos_pl.mtl.safety import unsafe, unsafe_part
from gocos_pl.mtl.syntax import written


@pytest.mark.parametrize(
    "formula",
    [
        "always(impl(p, eventually([0, 3], q)))",
        "always(next(p))",
        "release(p, q)",
        "neg(until(p, q))",
        "neg(eventually_incl([2, inf], p))",
        "impl(eventually(p), always_incl(q))",
        "neg(always([0, 2], p))",
    ],
)
def test_formulas_of_safety_mtl(formula):
    assert unsafe_part(parsed(formula).formula) is None


@pytest.mark.parametrize(
    ("formula", "part"),
    [
        ("always(impl(p, eventually(q)))", "eventually(q)"),
        ("until([2, inf], p, q)", "until([2, inf], p, q)"),
        ("always(eventually_incl(neg(p)))", "eventually_incl(neg(p))"),
        ("until_incl([open(0), inf], p, q)", "until_incl([open(0), inf], p, q)"),
        ("impl(always(p), next(q))", "neg(always(p))"),
        ("neg(always_incl(p))", "neg(always_incl(p))"),
        ("neg(release(p, q))", "neg(release(p, q))"),
        ("eventually([0, 1], next(eventually(p)))", "eventually(p)"),
    ],
)
def test_the_part_without_a_bound_is_named_as_it_was_written(formula, part):
    requirement = parsed(formula)
    assert written(unsafe_part(requirement.formula)) == part
    [error] = unsafe([requirement])
    assert error.message.startswith(part)
