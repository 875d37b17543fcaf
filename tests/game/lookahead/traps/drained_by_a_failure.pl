% A failure drains the charge while another thread does, so it falls below what either would leave.
prim_action(A) :- member(A, [drive, scan, park, report]).
fun_fluent(charge). initially(charge, 1). rel_fluent(parked).
duration(drive, 2, 2). duration(scan, 2, 2).
exog_failure(drive, true). exog_limit(1).
poss(drive, and(charge >= 1, running(scan))). poss(scan, charge >= 1).
poss(park, true). poss(report, true).
causes_val(scan, charge, V, V is charge - 1).
causes_val(failed(drive), charge, V, V is charge - 1).
causes_true(park, parked, true).
proc(main, conc([drive, park], [scan, ?(parked), report])).
