% The lift is nearly there when the loop begins.
fun_fluent(at). initially(at, hall).
prim_action(A) :- member(A, [rest, lift, climb]). poss(_, true).
duration(rest, 5, 5). duration(lift, 6, 6). duration(climb, 9, 9).
causes_val(lift, at, roof, true). causes_val(climb, at, roof, true).
prim_action(wave). prim_action(fin).
proc(main, [conc([rest, ?(at = hall), star(ndet(wave, climb)), ?(at = roof)], lift), fin]).
require(eventually([0, 6], occurs(fin))).
