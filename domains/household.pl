% A household robot clears the table, and must align its base before each reach.
% It is not known beforehand whether the plate is there, so there are two worlds.

place(P) :- member(P, [hall, table, sink]).
dish(D) :- member(D, [cup, plate]).

fun_fluent(at).
rel_fluent(aligned).
rel_fluent(on_table(D)) :- dish(D).
rel_fluent(carrying(D)) :- dish(D).

initially(at, hall).
initially(on_table(cup), true).
unknown(on_table(plate), [true, false]).

prim_action(go(P)) :- place(P).
prim_action(pick(D)) :- dish(D).
prim_action(put(D)) :- dish(D).
prim_action(align).
prim_action(back_off).

poss(go(P), neg(at = P)).
poss(pick(D), and(at = table, on_table(D))).
poss(put(D), and(at = sink, carrying(D))).
poss(align, neg(aligned)).
poss(back_off, aligned).

causes_val(go(P), at, P, true).
causes_false(start(pick(D)), on_table(D), true).
causes_true(pick(D), carrying(D), true).
causes_false(put(D), carrying(D), true).
causes_true(align, aligned, true).
causes_false(back_off, aligned, true).

duration(go(_), 5, 10).
duration(pick(_), 2, 4).
duration(put(_), 1, 2).
duration(align, 1, 3).
duration(back_off, 1, 1).

proc(driving, some(p, running(go(p)))).
proc(reaching, some(d, or(running(pick(d)), running(put(d))))).
proc(near_furniture, or(running(align), aligned)).

proc(clear(D), [go(table), pick(D), go(sink), put(D)]).
proc(main, while(some(d, on_table(d)), pi(d, [?(on_table(d)), clear(d)]))).
maintenance(star([align, back_off])).

% The arm moves only while the base is aligned and at rest.
require(always(impl(reaching, and(aligned, neg(running(back_off)))))).
% The base never drives while it is close to the furniture.
forbid(eventually(and(driving, near_furniture))).
% It sways for half a second after aligning.
forbid(eventually(and(occurs(end(align)), eventually([0, 0.5], reaching)))).
% The cup is washed up within a minute and a half.
require(eventually([0, 90], occurs(end(put(cup))))).
