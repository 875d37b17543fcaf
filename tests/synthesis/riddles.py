"""Problems that no look-ahead can shorten, for the tests that need a long search."""


def lamps(count):
    """Each flip keeps the number of lit lamps even, so `riddle` fails in each of its states."""
    return f"""
rel_fluent(lit(I)) :- between(0, {count - 1}, I).
prim_action(flip(I)) :- between(1, {count - 1}, I).
poss(flip(_), true).
toggles(I, J) :- prim_action(flip(I)), ( J = I ; J is I - 1 ).
causes_true(flip(I), lit(J), neg(lit(J))) :- toggles(I, J).
causes_false(flip(I), lit(J), lit(J)) :- toggles(I, J).
proc(riddle, [star(pi(i, flip(i))), ?(and(lit(0), neg(some(i, and(lit(i), i > 0)))))]).
"""


HARD = lamps(40) + "proc(main, riddle).\n"


def in_worlds(*kinds):
    """A world for each kind, in order: `hard`, or `lost` at once."""
    values = ", ".join(f"{kind}({number})" for number, kind in enumerate(kinds))
    return (
        f"{lamps(40)}fun_fluent(kind). unknown(kind, [{values}]).\n"
        "proc(main, [?(some(n, kind = hard(n))), riddle]).\n"
    )
