% Six actions fill the vat to 97 and stir it three times. One counter only ever grows.
measure(V) :- member(V, [2, 3, 5, 7, 11, 23, 37]).
fun_fluent(F) :- member(F, [vat, moved, stirred]).
initially(_, 0).
prim_action(A) :- measure(V), member(A, [add(V), draw(V)]).
prim_action(stir).
poss(add(V), vat =< 120 - V).
poss(draw(V), vat >= V).
poss(stir, true).
causes_val(add(V), vat, N, N is vat + V).
causes_val(draw(V), vat, N, N is vat - V).
causes_val(A, moved, N, N is moved + V) :- member(A, [add(V), draw(V)]).
causes_val(stir, stirred, N, N is stirred + 1).
proc(main, while(neg(and(vat = 97, stirred = 3)), [?(and(moved =< 900, stirred =< 9)), pi(a, a)])).
