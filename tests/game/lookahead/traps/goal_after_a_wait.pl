% The test was passed before the alarm came, and need not hold when the step is taken.
rel_fluent(calm). initially(calm, true). rel_fluent(up). rel_fluent(out).
exog_action(alarm). exog_limit(1). causes_false(alarm, calm, true).
prim_action(A) :- member(A, [stay, rise, leave]). poss(stay, calm). poss(rise, true). poss(leave, up).
causes_true(rise, up, true). causes_true(leave, out, true).
proc(main, ndet(stay, [?(calm), wait, rise, star(leave), ?(out)])).
