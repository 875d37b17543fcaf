% 9 actions. A recursion that counts down, over actions whose conditions are tests in the program.
door(A, B) :- between(1, 24, A), member(D, [-1, 1, 5, -5]), B is A + D, between(1, 24, B).
fun_fluent(room).  initially(room, 1).
rel_fluent(lit(R)) :- member(R, [12, 24]).
prim_action(enter(R)) :- between(1, 24, R).
prim_action(switch_on).
poss(_, true).
causes_val(enter(R), room, R, true).
causes_true(switch_on, lit(R), room = R).
proc(step, ndet(switch_on, pi(r, [?(door(room, r)), enter(r)]))).
proc(within(N), ndet(?(and(lit(12), lit(24))), [?(N > 0), step, pi(m, [?(m is N - 1), within(m)])])).
proc(main, within(30)).
