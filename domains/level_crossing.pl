% A gate must be down while a train crosses, and must not keep the road closed for long.
% The train belongs to the environment. Its timing is modelled with a clock of its own.

fun_fluent(train).
rel_fluent(gate_down).

initially(train, far).

prim_action(A) :- member(A, [approach, enter, leave, lower, raise]).
env_action(A) :- member(A, [approach, enter, leave]).

poss(approach, train = far).
poss(enter, train = near).
poss(leave, train = crossing).
poss(lower, neg(gate_down)).
poss(raise, gate_down).

causes_val(approach, train, near, true).
causes_val(enter, train, crossing, true).
causes_val(leave, train, far, true).
causes_true(lower, gate_down, true).
% The gate stops protecting the track as soon as it starts to rise.
causes_false(start(raise), gate_down, true).

duration(lower, 6, 8).
duration(raise, 6, 8).

% x measures the time since the train last did something.
clock(x).
resets(approach, x, true).
resets(enter, x, true).
resets(leave, x, true).

% A guard says when a step may happen, and a deadline says when it must have.
guard(approach, x >= 60).
guard(enter, x >= 20).
deadline(train = near, x =< 30).
guard(leave, x >= 5).
deadline(train = crossing, x =< 15).

proc(one_train, [approach, enter, leave]).
proc(main, [one_train, one_train]).
maintenance(star([lower, raise])).

require(always(impl(train = crossing, gate_down))).
require(always(impl(occurs(start(lower)), eventually([0, 50], occurs(end(raise)))))).
