% One order of the RoboCup Logistics League, for two robots. Times are in seconds.
% The carrier takes a base through two ring stations and the cap station to the delivery station.
% The helper has to buffer a cap and pay for the first ring before those steps can be done.

robot(carrier).  robot(helper).
station(S) :- member(S, [base, cap, ring(1), ring(2), delivery]).

% The task
handling(R, A) :- robot(R), member(A, [grab(R), place(R), pay(R), hand_over(R)]).
prim_action(A) :- handling(_, A).
prim_action(drive(R, S)) :- robot(R), station(S).
prim_action(process(S)) :- station(S).
poss(_, true).
duration(A, 10, 15) :- handling(_, A).
duration(drive(_, _), 15, 30).
duration(process(cap), 15, 25).
duration(process(ring(_)), 40, 60).

rel_fluent(cap_buffered).  causes_true(process(cap), cap_buffered, true).
rel_fluent(ring_paid).     causes_true(pay(_), ring_paid, true).

proc(refine(R, S, Ready), [drive(R, S), ?(Ready), place(R), process(S), grab(R)]).
proc(carry, [drive(carrier, base), grab(carrier),
             refine(carrier, ring(1), ring_paid),
             refine(carrier, ring(2), true),
             refine(carrier, cap, cap_buffered),
             drive(carrier, delivery), hand_over(carrier)]).
proc(help, [drive(helper, cap), grab(helper), place(helper), process(cap), grab(helper),
            drive(helper, base), grab(helper), drive(helper, ring(1)), pay(helper)]).
proc(main, conc(carry, help)).

% The platform
rel_fluent(F) :- robot(R), member(F, [camera_on(R), aligned(R), calibrated(R)]).
prim_action(A) :- robot(R), member(A, [boot(R), align(R), shut_down(R), calibrate(R)]).
duration(boot(_), 1, 2).  duration(align(_), 2, 5).  duration(calibrate(_), 4, 6).
causes_true(boot(R), camera_on(R), true).        causes_false(shut_down(R), camera_on(R), true).
causes_true(align(R), aligned(R), true).         causes_false(start(drive(R, _)), aligned(R), true).
causes_true(calibrate(R), calibrated(R), true).  causes_false(place(R), calibrated(R), true).
maintenance(star([boot(R), align(R), shut_down(R)])) :- robot(R).
maintenance(star(calibrate(R))) :- robot(R).

% The rules between them, and the delivery window
require(always(impl(running(A), and(camera_on(R), and(aligned(R), neg(running(calibrate(R)))))))) :-
    handling(R, A).
require(always(impl(running(grab(R)), calibrated(R)))) :- robot(R).
forbid(eventually(and(some(s, running(drive(R, s))), or(camera_on(R), running(align(R)))))) :-
    robot(R).
require(eventually([420, 600], occurs(end(hand_over(carrier))))).
