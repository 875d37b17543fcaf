% 14 actions. The goals are a sequence in the specification, and an invariant bars the short way.
room(R) :- between(0, 24, R).
door(A, B) :- room(A), room(B), 1 =:= abs(A mod 5 - B mod 5) + abs(A // 5 - B // 5).
fun_fluent(at).  initially(at, 0).
prim_action(go(R)) :- room(R).
poss(go(R), door(at, R)).
causes_val(go(R), at, R, true).
proc(main, star(pi(r, go(r)))).
require(eventually(and(at = 4, eventually(at = 20)))).
forbid(eventually(or(at = 2, at = 12))).
