% With oil, the action is quicker than its usual duration.
rel_fluent(oiled). rel_fluent(open). prim_action(oil). prim_action(turn). poss(_, true).
duration(turn, 5, 5). duration(turn, 1, 1, oiled).
causes_true(oil, oiled, true). causes_true(turn, open, true).
proc(main, while(neg(open), ndet(oil, turn))).
require(eventually([0, 1], open)).
