% 32 actions. Open parts within a program that is otherwise fixed.
cell(c(X, Y)) :- between(1, 6, X), between(1, 6, Y).
next_to(c(X, Y), c(U, V)) :- cell(c(X, Y)), cell(c(U, V)), 1 =:= abs(X - U) + abs(Y - V).
prim_fluent(at).  initially(at, c(1, 1)).
prim_action(move(C)) :- cell(C).
prim_action(load).  prim_action(unload).
poss(move(C), next_to(at, C)).  poss(load, true).  poss(unload, true).
causes_val(move(C), at, C, true).
proc(go(C), search(while(neg(at = C), pi(d, move(d))))).
proc(main, [go(c(6, 6)), load, go(c(1, 1)), unload, go(c(6, 1)), go(c(6, 6))]).
