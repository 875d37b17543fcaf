% A robot fetches a crate and docks. Its grasp can slip, and its docking can hang.
% Times are in seconds.

rel_fluent(holding).
rel_fluent(docked).
rel_fluent(dock_free).

prim_action(A) :- member(A, [calibrate, grasp, drive, look, dock, call_for_help]).
poss(_, true).
causes_true(grasp, holding, true).
causes_true(dock, docked, true).

% A grasp slips twice at most, and the camera must have been calibrated in the last five seconds.
duration(calibrate, 1, 2).
duration(grasp, 2, 3).
exog_failure(grasp, true).
exog_limit(2).
maintenance(star(calibrate)).
require(always(impl(occurs(start(grasp)), once([0, 5], occurs(end(calibrate)))))).

% A loaded robot is slower, and the gate lets it through at two times only.
duration(drive, 8, 12, holding).
duration(drive, 5, 7).
clock(now).
guard(drive, or(now =< 6, and(now >= 12, now =< 18))).

% It finds out on arrival whether the dock is free.
duration(look, 0, 1).
senses(look, dock_free).

% Docking may never end, so the robot can give up, but not before it has tried for six seconds.
duration(dock, 2, inf).
cancellable(dock, true).
forbid(eventually(and(occurs(start(dock)), eventually([0, open(6)], occurs(cancel(dock)))))).

proc(main, [ while(neg(holding), grasp),
             drive,
             look,
             if(dock_free, dock, []),
             if(docked, [], call_for_help) ]).

require(eventually([0, 35], or(docked, occurs(call_for_help)))).
