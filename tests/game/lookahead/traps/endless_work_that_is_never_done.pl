% Under forever the program need not reach its last step, which would break the requirement.
objective(forever).
prim_action(patrol). prim_action(retire). poss(_, true). duration(patrol, 1, 1).
proc(main, [star(patrol), retire]).
require(always(neg(occurs(retire)))).
