% An early test hides a running action from the list.
place(a). place(b).
prim_action(go(X,Y)) :- place(X), X \= Y, place(Y). poss(_, true).
duration(go(_,_), 1, 2).
proc(main, go(a,b)).
require(eventually(running(go(_,_)))).
