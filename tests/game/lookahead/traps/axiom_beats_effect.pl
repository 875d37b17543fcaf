% An axiom that keeps a value wins over an effect.
rel_fluent(f). prim_action(a). poss(_, true).
ssa(f, _, f).
causes_true(a, f, true).
proc(main, a).
require(always(neg(f))).
