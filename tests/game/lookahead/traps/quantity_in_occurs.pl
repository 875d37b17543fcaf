% An occurrence is named by the value of a quantity.
prim_fluent(count). initially(count, 0).
prim_action(inc). prim_action(say(N)) :- member(N,[0,1,2]). poss(_, true).
causes_val(inc, count, V, V is count + 1).
proc(main, [inc, say(1)]).
require(eventually([0,5], some(n, and(n = count, occurs(say(n)))))).
