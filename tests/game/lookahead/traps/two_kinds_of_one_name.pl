% An effect that makes every f false reaches only those that are true.
rel_fluent(f(a)). fun_fluent(f(b)). initially(f(b), 3).
prim_action(a). prim_action(b). poss(_, true). causes_false(a, f(_), true).
proc(main, [a, b]).
require(eventually(and(occurs(a), f(b) = 3))).
