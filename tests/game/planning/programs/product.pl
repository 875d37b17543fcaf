% 7 actions. The ground theory cannot follow a number that is multiplied.
fun_fluent(n).  initially(n, 1).
prim_action(A) :- member(A, [add, double, triple]).
poss(_, n < 100000).
causes_val(add, n, N, N is n + 1).
causes_val(double, n, N, N is 2 * n).
causes_val(triple, n, N, N is 3 * n).
proc(main, while(neg(n = 325), pi(a, a))).
