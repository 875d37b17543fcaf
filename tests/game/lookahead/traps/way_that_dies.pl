% Under safe, the controller wins by a binding that gets stuck.
prim_action(a(X)) :- member(X,[1,2]). prim_action(b(X)) :- member(X,[1,2]). poss(_, true).
next(1,2).
objective(safe).
proc(main, pi([x,y], [a(x), ?(next(x,y)), b(y)])).
require(always(neg(occurs(b(2))))).
