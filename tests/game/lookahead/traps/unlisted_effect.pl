% An early test hides a fluent from an effect on all instances.
place(a). place(b).
rel_fluent(link(X,Y)) :- place(X), X \= Y, place(Y).
prim_action(go). prim_action(clear). poss(_, true).
causes_true(go, link(a,b), true).
causes_false(clear, link(_,_), true).
proc(main, [go, clear, ?(neg(link(a,b)))]).
require(always(impl(occurs(go), eventually(neg(link(a,b)))))).
