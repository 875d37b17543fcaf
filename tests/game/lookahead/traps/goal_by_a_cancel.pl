% To break the action off does its work at once.
rel_fluent(down). prim_action(land). poss(land, true). duration(land, 5, 5). cancellable(land, true).
causes_true(land, down, true). causes_true(cancel(land), down, true).
proc(main, while(neg(down), land)).
require(eventually([0, 1], down)).
