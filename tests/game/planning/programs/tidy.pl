% 14 actions. No declaration lists its instances, and the goal says only what must not hold.
prim_action(go(_)).  prim_action(take(_)).  prim_action(drop(_)).
prim_fluent(at).  rel_fluent(holding(_)).  rel_fluent(lies(_, _)).
room(R) :- between(0, 8, R).
door(A, B) :- room(A), room(B), 1 =:= abs(A mod 3 - B mod 3) + abs(A // 3 - B // 3).
initially(at, 4).
initially(lies(cup, 0), true).  initially(lies(pen, 2), true).
poss(go(R), door(at, R)).
poss(take(O), and(lies(O, at), neg(some(x, holding(x))))).
poss(drop(O), holding(O)).
causes_val(go(R), at, R, true).
causes_true(take(O), holding(O), true).
causes_false(take(O), lies(O, _), true).
causes_false(drop(O), holding(O), true).
causes_true(drop(O), lies(O, R), at = R).
proc(tidy, all([o, r], impl(lies(o, r), r = 6))).
proc(main, search(while(or(neg(tidy), some(x, holding(x))), pi(a, [?(poss(a)), a])))).
