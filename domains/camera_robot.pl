% A robot must boot its camera, and let it warm up, before it grasps.
% Times are in seconds.

rel_fluent(camera_on).
rel_fluent(holding).

prim_action(drive).
prim_action(grasp).
prim_action(boot).
prim_action(shut_down).

poss(drive, true).
poss(grasp, true).
poss(boot, neg(camera_on)).
poss(shut_down, camera_on).

causes_true(grasp, holding, true).
causes_true(boot, camera_on, true).
causes_false(shut_down, camera_on, true).

% The controller starts these actions. The environment decides when they end.
duration(drive, 4, 8).
duration(grasp, 1, 2).
duration(boot, 2, 3).

% The task knows nothing of the camera, and the platform nothing of the task.
proc(main, [drive, grasp]).
maintenance([boot, shut_down]).

% The camera is on throughout a grasp, and has had a second to warm up.
require(always(impl(running(grasp), camera_on))).
forbid(eventually(and(occurs(end(boot)), eventually([0, 1], occurs(start(grasp)))))).
% It overheats after ten seconds.
require(always(impl(occurs(end(boot)), eventually([0, 10], occurs(shut_down))))).
% The customer waits for twelve.
require(eventually([0, 12], holding)).
