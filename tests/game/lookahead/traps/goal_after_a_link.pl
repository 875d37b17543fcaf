% The ferry may be quick, and the goal is then met sooner than its longest duration suggests.
fun_fluent(at). initially(at, port).
prim_action(ferry). poss(ferry, true). duration(ferry, 1, 3). causes_val(ferry, at, pier, true).
prim_action(walk). poss(walk, at = pier). duration(walk, 1, 1). causes_val(walk, at, inn, true).
proc(main, conc(ferry, star(walk))).
require(always(impl(occurs(end(ferry)), eventually([0, 1], at = inn)))).
require(eventually([0, 0], occurs(start(ferry)))).
