% The rule lists the atom and accepts the string too. Only the effect reaches that, not the axiom.
rel_fluent(open(D)) :- atom_string(D, "front").
ssa(open(D), A, or(A = a, open(D))).
prim_action(a). poss(a, true). causes_true(a, open("front"), true).
proc(main, [a, ?(open("front"))]).
