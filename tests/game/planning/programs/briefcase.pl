% 13 actions. Conditional effects, and the goal is the precondition of the last action.
place(P) :- member(P, [home, office, bank, shop]).
thing(T, From, To) :- member(T-From-To, [cheque-home-bank, book-office-home, milk-shop-home, pen-home-office]).
thing(T) :- thing(T, _, _).
fun_fluent(case).  initially(case, home).
fun_fluent(where(T)) :- thing(T).
initially(where(T), From) :- thing(T, From, _).
rel_fluent(in(T)) :- thing(T).
prim_action(carry(P)) :- place(P).
prim_action(A) :- thing(T), member(A, [put_in(T), take_out(T)]).
prim_action(rest).
poss(carry(P), neg(case = P)).
poss(put_in(T), and(where(T) = case, neg(in(T)))).
poss(take_out(T), in(T)).
poss(rest, all(t, thing, and(neg(in(t)), some(f, thing(t, f, where(t)))))).
causes_val(carry(P), case, P, true).
causes_val(carry(P), where(T), P, in(T)) :- thing(T).
causes_true(put_in(T), in(T), true).
causes_false(take_out(T), in(T), true).
proc(main, [star(ndet(pi(p, carry(p)), pi(t, ndet(put_in(t), take_out(t))))), rest]).
