% The rule lists the atom and accepts the string too, in a program that cannot be read.
prim_action(go(P)) :- atom_string(P, "hall").
poss(_, true).
proc(main, pi(p, [?(once(p = "hall")), go(p)])).
require(eventually(occurs(go("hall")))).
