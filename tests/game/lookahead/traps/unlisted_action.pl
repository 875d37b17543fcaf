% A cut hides an action from the list, in a program that cannot be read.
place(a). place(b). place(c).
prim_action(go(X)) :- place(X), !.
prim_action(w). prim_action(v(X)) :- place(X). poss(_, true).
proc(main, [pi(x, conc(v(x), w)), pi(y, [conc(v(y), w), go(b)])]).
require(eventually(occurs(go(b)))).
