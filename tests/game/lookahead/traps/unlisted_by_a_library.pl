% subtract/3 lists only go(1), and the look-ahead cannot read which action the program takes.
prim_action(go(N)) :- subtract([N], [1, 2], []).
poss(_, true).
proc(main, pi(n, [?(once(n = 2)), go(n)])).
require(eventually(occurs(go(2)))).
