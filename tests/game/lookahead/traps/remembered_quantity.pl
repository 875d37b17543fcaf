% A variable keeps the value that a quantity had.
prim_fluent(count). initially(count, 0).
prim_action(inc). prim_action(b). poss(_, true).
causes_val(inc, count, V, V is count + 1).
proc(main, pi(n, [?(n = count), inc, ?(n < 1), b])).
require(eventually([0,5], occurs(b))).
