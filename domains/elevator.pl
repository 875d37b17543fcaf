% An elevator serves calls that may come at any time, and parks at the ground floor.

fl(N) :- between(1, 3, N).

prim_fluent(floor).
prim_fluent(light(N)) :- fl(N).

initially(floor, 1).
initially(light(3), on).
initially(light(N), off) :- fl(N).

prim_action(up).
prim_action(down).
prim_action(serve(N)) :- fl(N).

poss(up, floor < 3).
poss(down, floor > 1).
poss(serve(N), floor = N).

% A call is exogenous: it is no part of the program, and nothing obliges it to come.
exog_action(call(N)) :- fl(N).
poss(call(N), light(N) = off).
exog_limit(2).

causes_val(up, floor, N, N is floor + 1).
causes_val(down, floor, N, N is floor - 1).
causes_val(call(N), light(N), on, true).
causes_val(serve(N), light(N), off, true).

duration(up, 2, 3).
duration(down, 2, 3).
duration(serve(_), 4, 5).

proc(go(N), while(neg(floor = N), if(floor < N, up, down))).
proc(waiting, some(n, light(n) = on)).

% The program leaves the order of the calls open. The controller picks it.
proc(main, while(or(waiting, floor > 1),
                 if(waiting, pi(n, [?(light(n) = on), go(n), serve(n)]), down))).

% Nobody waits for more than half a minute.
require(always(impl(occurs(call(N)), eventually([0, 30], light(N) = off)))) :- fl(N).
