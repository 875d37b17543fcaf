"""Small scheduling problems, and the look-ahead's answer to them."""

import gocos_pl
from gocos_pl.base.budget import Budget
from gocos_pl.mtl.formula import specification
from gocos_pl.synthesis.engines import decide
from gocos_pl.synthesis.tasks import Task


def decided(text, lookahead, nodes=None, evidence=False):
    """The verdict, and how often each kind of proof fired."""
    problem = gocos_pl.load(text=text)
    formula = specification(problem.requirements)
    how = {"evidence": evidence, "slack": problem.slack, "lookahead": lookahead}
    budget = Budget(nodes=nodes)
    outcomes = decide(
        problem.arena, problem.starts, Task(formula, problem.objective, **how), budget
    )
    return outcomes[-1].verdict, budget.prunings
