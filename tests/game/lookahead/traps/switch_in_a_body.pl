% No declaration lists the step, and only the body of a rule names it.
rel_fluent(lit). prim_action(a). poss(a, true).
proc(lighting(P), true) :- P = set(lit).
proc(main, [a, pi(p, [?(once(lighting(p))), p])]).
require(eventually(lit)).
