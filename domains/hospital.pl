% A courier robot takes three parcels across a hospital floor. Nobody tells it the route or the order.

% The corridors, each with the least and the most seconds that it takes.
corridor(store, hall, 8, 10).       corridor(hall, pharmacy, 10, 12).
corridor(hall, lift, 14, 18).       corridor(pharmacy, lab, 8, 10).
corridor(lab, lift, 10, 12).        corridor(lift, ward, 8, 10).
corridor(lab, theatre, 12, 15).     corridor(theatre, ward, 10, 12).
corridor(store, laundry, 6, 8).     corridor(laundry, ward, 30, 40).
leads(A, B, Least, Most) :- corridor(A, B, Least, Most) ; corridor(B, A, Least, Most).

parcel(linen, laundry, theatre).
parcel(drugs, pharmacy, ward).
parcel(sample, ward, lab).
parcel(P) :- parcel(P, _, _).

fun_fluent(at).
fun_fluent(place(P)) :- parcel(P).
fun_fluent(free_trays).

initially(at, store).
initially(place(P), From) :- parcel(P, From, _).
initially(free_trays, 2).

prim_action(drive(A, B)) :- leads(A, B, _, _).
prim_action(load(P)) :- parcel(P).
prim_action(unload(P)) :- parcel(P).

poss(drive(A, _), at = A).
poss(load(P), and(place(P) = at, free_trays > 0)).
poss(unload(P), and(place(P) = robot, at = To)) :- parcel(P, _, To).

causes_val(drive(_, B), at, B, true).
causes_val(load(P), place(P), robot, true).
causes_val(load(_), free_trays, N, N is free_trays - 1).
causes_val(unload(P), place(P), To, true) :- parcel(P, _, To).
causes_val(unload(_), free_trays, N, N is free_trays + 1).

duration(drive(A, B), Least, Most) :- leads(A, B, Least, Most).
duration(load(_), 4, 6).
duration(unload(_), 2, 3).

% Once in a round, the gripper may lose its hold on a parcel.
exog_failure(load(_), true).
exog_limit(1).

proc(delivered, all(p, parcel, some(from, parcel(p, from, place(p))))).
proc(main, while(neg(delivered), pi(a, a))).

require(eventually([0, 140], delivered)).
