% subtract/3 lists only the front door, so it is the effect and not the axiom that opens the other.
rel_fluent(open(D)) :- subtract([D], [front, back], []).
ssa(open(D), A, or(A = a, open(D))).
prim_action(a). poss(a, true). causes_true(a, open(back), true).
proc(main, [a, ?(open(back))]).
