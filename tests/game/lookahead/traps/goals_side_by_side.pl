% The loop would take the two actions in turn, but another thread can take one of them.
rel_fluent(done(A)) :- member(A, [a, b]).
prim_action(A) :- member(A, [a, b]). poss(_, true). duration(_, 2, 2).
causes_true(end(A), done(A), true).
proc(main, conc(while(neg(and(done(a), done(b))), ndet(a, b)), star(b))).
forbid(eventually([open(2), inf], true)).
