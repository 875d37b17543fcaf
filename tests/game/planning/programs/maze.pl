% 35 actions. The coordinates are numbers, and the walls are facts of Prolog.
wall(3, Y) :- Y < 8.
wall(6, Y) :- Y > 1.
inside(X, Y) :- X >= 0, X =< 9, Y >= 0, Y =< 9, \+ wall(X, Y).
way(north, 0, 1).  way(south, 0, -1).  way(east, 1, 0).  way(west, -1, 0).
prim_fluent(x).  prim_fluent(y).  prim_fluent(key).
initially(x, 0).  initially(y, 0).  initially(key, false).
prim_action(go(W)) :- way(W, _, _).
prim_action(grab).
poss(go(W), some([u, v], and(and(u is x + DX, v is y + DY), inside(u, v)))) :- way(W, DX, DY).
poss(grab, and(x = 1, y = 9)).
causes_val(go(W), x, N, N is x + DX) :- way(W, DX, _).
causes_val(go(W), y, N, N is y + DY) :- way(W, _, DY).
causes_val(grab, key, true, true).
proc(main, [star(ndet(grab, pi(w, go(w)))), ?(and(key, and(x = 9, y = 9)))]).
