% Two lines share a bridge, for ever. A signal can hold a train, but only while it is still far
% enough to brake. Times are in seconds.

objective(forever).

line(L) :- member(L, [north, south]).

fun_fluent(train(L)) :- line(L).
initially(train(_), away).

% passage(Action, Line, From, To)
passage(arrive(L),  L, away,     coming).
passage(cross(L),   L, coming,   bridge).
passage(hold(L),    L, coming,   held).
passage(release(L), L, held,     starting).
passage(pull_on(L), L, starting, bridge).
passage(clear(L),   L, bridge,   away).

% A train may never arrive. Once it has, the rest is bound to happen.
exog_action(arrive(L)) :- line(L).
prim_action(A) :- line(L), member(A, [cross(L), hold(L), release(L), pull_on(L), clear(L)]).
env_action(A) :- member(A, [cross(_), pull_on(_), clear(_)]).

poss(A, train(L) = From) :- line(L), passage(A, L, From, _).
causes_val(A, train(L), To, true) :- line(L), passage(A, L, _, To).

% x(L) measures how long the train of line L has been where it is.
clock(x(L)) :- line(L).
resets(A, x(L), true) :- line(L), passage(A, L, _, _).

guard(hold(L), x(L) =< 15).
guard(cross(L), x(L) >= 20).
guard(pull_on(L), x(L) >= 10).
guard(clear(L), x(L) >= 6).
deadline(train(L) = coming, x(L) =< 30) :- line(L).
deadline(train(L) = starting, x(L) =< 18) :- line(L).
deadline(train(L) = bridge, x(L) =< 8) :- line(L).

proc(traffic(L), while(true, [ndet(cross(L), [hold(L), release(L), pull_on(L)]), clear(L)])).
proc(main, conc(traffic(north), traffic(south))).

forbid(eventually(and(train(north) = bridge, train(south) = bridge))).
require(always(impl(occurs(arrive(L)), eventually([0, 80], occurs(clear(L)))))) :- line(L).
