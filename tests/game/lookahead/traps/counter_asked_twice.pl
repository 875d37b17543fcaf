% A precondition bounds one counter twice.
prim_fluent(n). initially(n, 1).
prim_action(A) :- member(A,[t1,t2,w1,w2,g1,g2]).
poss(T, and(n > 0, n >= 1)) :- member(T,[t1,t2]).
poss(A, true) :- member(A,[w1,w2,g1,g2]).
causes_val(T, n, V, V is n - 1) :- member(T,[t1,t2]).
causes_val(G, n, V, V is n + 1) :- member(G,[g1,g2]).
duration(w1,5,5). duration(w2,5,5).
proc(main, conc(conc(t1,[w1,g1]), conc(t2,[w2,g2]))).
require(and(eventually([0,6], occurs(g1)), eventually([0,6], occurs(g2)))).
