% 6 actions. Blocks in the style of Reiter's book.
block(B) :- member(B, [a, b, c, d, e]).
primitive_action(move(X, Y)) :- block(X), block(Y), X \== Y.
primitive_action(to_table(X)) :- block(X).
poss(move(X, Y), S) :- clear(X, S), clear(Y, S).
poss(to_table(X), S) :- clear(X, S), \+ on_table(X, S).
clear(X, S) :- block(X), \+ on(_, X, S).
on_table(X, S) :- block(X), \+ on(X, _, S).
on(X, Y, do(A, S)) :- A = move(X, Y) ; on(X, Y, S), A \= to_table(X), A \= move(X, _).
on(a, b, s0).  on(b, c, s0).  on(c, d, s0).  on(d, e, s0).
restoreSitArg(on(X, Y), S, on(X, Y, S)).
proc(main, while(-(on(b, a) & on(d, b) & on(c, d) & on(e, c)), pi(x, ?(primitive_action(x)) : x))).
