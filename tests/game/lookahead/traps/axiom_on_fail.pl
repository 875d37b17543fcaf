% An axiom that keeps the truth of f still changes its value.
prim_fluent(f). initially(f, fail). ssa(f, _, f).
prim_action(a). prim_action(b). poss(a, true). poss(b, f = false).
proc(main, [a, b]).
