% A cut hides a fluent from the list.
place(a). place(b).
rel_fluent(at(X)) :- place(X), !.
prim_action(go(X)) :- place(X). poss(_, true).
causes_true(go(X), at(X), true).
proc(main, [go(b), ?(some(x, at(x)))]).
require(true).
