% 6 actions. Arithmetic on two numbers at once, and the goal in a requirement.
holds(small, 3).  holds(large, 5).
fun_fluent(in(J)) :- holds(J, _).
initially(in(_), 0).
prim_action(A) :- holds(J, _), member(A, [fill(J), empty(J)]).
prim_action(pour(J, K)) :- holds(J, _), holds(K, _), J \== K.
poss(_, true).
causes_val(fill(J), in(J), Full, true) :- holds(J, Full).
causes_val(empty(J), in(J), 0, true).
causes_val(pour(J, K), in(J), N, N is max(0, in(J) + in(K) - Full)) :- holds(K, Full).
causes_val(pour(J, K), in(K), N, N is min(Full, in(J) + in(K))) :- holds(K, Full).
proc(main, star(pi(a, a))).
require(eventually(in(large) = 4)).
