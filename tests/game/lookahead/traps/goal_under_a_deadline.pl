% The deadline keeps the action from taking its longest.
rel_fluent(down). prim_action(land). poss(land, true). duration(land, 1, 5).
causes_true(land, down, true). clock(x). deadline(running(land), x =< 2).
proc(main, while(neg(down), land)).
require(eventually([0, 2], down)).
