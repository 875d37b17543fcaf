% 10 actions. Interrupts with priorities: a spill is mopped up before the robot goes on.
room(R) :- between(0, 15, R).
door(A, B) :- room(A), room(B), 1 =:= abs(A mod 4 - B mod 4) + abs(A // 4 - B // 4).
fun_fluent(at).  initially(at, 0).
rel_fluent(wet(R)) :- room(R).
initially(wet(R), true) :- member(R, [1, 4, 10, 11, 14]).
rel_fluent(post(R)) :- member(R, [3, 15]).
initially(post(_), true).
prim_action(go(R)) :- room(R).
prim_action(mop).  prim_action(collect).
poss(go(R), door(at, R)).  poss(mop, true).  poss(collect, true).
causes_val(go(R), at, R, true).
causes_false(mop, wet(R), at = R).
causes_false(collect, post(R), at = R).
proc(main, prioritized_interrupts([interrupt(wet(at), mop),
                                   interrupt(r, and(post(r), at = r), collect),
                                   interrupt(some(r, post(r)), pi(r, go(r)))])).
