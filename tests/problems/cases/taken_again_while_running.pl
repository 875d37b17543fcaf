% expect: finish=controllable safe=controllable
% The first thread takes a after the second has, so b need wait for one a only. By argument.
rel_fluent(begun).
prim_action(a).  prim_action(b).  poss(_, true).
duration(a, 2, 2).
causes_true(start(a), begun, true).
proc(main, conc([?(begun), a], [a, b])).
require(eventually([0, 2], occurs(b))).
