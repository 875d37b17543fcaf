% Uncontrollable: glue must go on before the part arrives, and nobody knows when it will.
% Some schedule fits each single delivery time, but no controller fits them all, because it
% must start gluing before it can see which one it is. `gocos explain` names the conflict.

prim_action(deliver).
prim_action(glue).
prim_action(press).

poss(deliver, true).
poss(glue, true).
poss(press, true).

duration(deliver, 2, 10).
duration(glue, 3, 3).

proc(main, [conc(deliver, glue), press]).

% The glue is tacky for four seconds.
require(always(impl(occurs(end(glue)), eventually([0, 4], occurs(press))))).
% The part cools, and must be pressed within two seconds of its delivery.
require(always(impl(occurs(end(deliver)), eventually([0, 2], occurs(press))))).
% The whole job takes at most twenty.
require(eventually([0, 20], occurs(press))).
