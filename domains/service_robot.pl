% A robot answers calls from three rooms, for ever. Times are in seconds.

objective(forever).

room(R) :- member(R, [office, lab, lounge]).

rel_fluent(waiting(R)) :- room(R).

% A call is exogenous: nothing obliges it to come. The desk takes one every 10 s at most,
% or each new call could make a robot that is a little late think again, without end.
exog_action(ring(R)) :- room(R).
poss(ring(R), neg(waiting(R))).
causes_true(ring(R), waiting(R), true).

clock(since_call).
resets(ring(_), since_call, true).
guard(ring(_), since_call >= 10).

prim_action(A) :- room(R), member(A, [visit(R), help(R)]).
poss(visit(_), true).
poss(help(R), waiting(R)).
causes_false(help(R), waiting(R), true).

duration(visit(_), 10, 20).
duration(help(_), 5, 10).

% The program leaves open whom to serve next. With nobody waiting, it is idle.
proc(main, while(true, pi(r, [?(waiting(r)), visit(r), help(r)]))).

% Nobody waits for more than two minutes.
require(always(impl(occurs(ring(R)), eventually([0, 120], neg(waiting(R)))))) :- room(R).
