"""Problems that no look-ahead can shorten, for the tests that need a long search."""

# Each flip keeps the number of lit lamps even, so the goal is missed in all of 2^39 states.
LAMPS = """
lamp(I) :- between(1, 40, I).
rel_fluent(lit(I)) :- lamp(I).
prim_action(flip(I)) :- between(1, 39, I).
poss(flip(_), true).
causes_true(flip(I), lit(J), neg(lit(J))) :- between(1, 39, I), ( J = I ; J is I + 1 ).
causes_false(flip(I), lit(J), lit(J)) :- between(1, 39, I), ( J = I ; J is I + 1 ).
proc(riddle, [star(pi(i, flip(i))), ?(and(lit(1), neg(some(i, and(lit(i), i > 1)))))]).
"""

HARD = LAMPS + "proc(main, riddle).\n"


def in_worlds(*kinds):
    """A world for each kind, in order: `hard`, or `lost` at once."""
    values = ", ".join(f"{kind}({number})" for number, kind in enumerate(kinds))
    return (
        f"{LAMPS}fun_fluent(kind). unknown(kind, [{values}]).\n"
        "proc(main, [?(some(n, kind = hard(n))), riddle]).\n"
    )
