% 15 actions. A recursion that stops at the goal, with quantifiers in the precondition.
disc(D) :- between(1, 4, D).
peg(P) :- member(P, [left, middle, right]).
prim_fluent(on(D)) :- disc(D).
initially(on(_), left).
prim_action(shift(D, P)) :- disc(D), peg(P).
proc(covers(D, P), some(e, disc, and(e < D, on(e) = P))).
poss(shift(D, P), and(neg(on(D) = P), and(neg(covers(D, P)), neg(covers(D, on(D)))))).
causes_val(shift(D, P), on(D), P, true).
proc(solve, ndet(?(all(d, disc, on(d) = right)), [pi(d, pi(p, shift(d, p))), solve])).
proc(main, search(solve)).
