"""Tasks of the kind that people in this field solve. families.py prints them."""


def logistics(rings: int, due: int) -> str:
    """One order of the RoboCup Logistics League, in seconds.

    One robot carries it, and another prepares for it.
    """
    stages = "".join(f"stage(rs{1 + k % 2}, {'true' if k else 'paid'}), " for k in range(rings))
    return f"""\
robot(r1).
robot(r2).
station(M) :- member(M, [bs, cs, rs1, rs2, ds]).
rel_fluent(F) :- member(F, [buffered, paid]).
rel_fluent(F) :- robot(R), member(F, [camera(R), aligned(R), calibrated(R)]).
handles(R, A) :-
    robot(R),
    ( member(A, [pick(R), put(R), pay(R), deliver(R)]) ; station(M), A = take(R, M) ).
prim_action(A) :- handles(_, A).
prim_action(go(R, M)) :- robot(R), station(M).
prim_action(prepare(M)) :- station(M).
prim_action(report).
prim_action(A) :- robot(R), member(A, [boot(R), switch_off(R), align(R), calibrate(R)]).
poss(_, true).
duration(A, 10, 15) :- handles(_, A).
duration(go(_, _), 15, 30).
duration(prepare(cs), 15, 25).
duration(prepare(_), 40, 60).
duration(boot(_), 1, 2).
duration(align(_), 2, 5).
duration(calibrate(_), 4, 6).
causes_true(report, buffered, true).
causes_true(pay(_), paid, true).
causes_true(boot(R), camera(R), true).
causes_false(switch_off(R), camera(R), true).
causes_true(align(R), aligned(R), true).
causes_false(start(go(R, _)), aligned(R), true).
causes_true(calibrate(R), calibrated(R), true).
causes_false(put(R), calibrated(R), true).
causes_false(pay(R), calibrated(R), true).

proc(stage(M, Ready), [go(r1, M), ?(Ready), put(r1), prepare(M), take(r1, M)]).
proc(carry, [go(r1, bs), pick(r1),
             {stages}stage(cs, buffered), go(r1, ds), deliver(r1)]).
proc(assist, [go(r2, cs), pick(r2), put(r2), prepare(cs), take(r2, cs), report,
              go(r2, bs), pick(r2), go(r2, rs1), pay(r2)]).
proc(main, conc(assist, carry)).
maintenance(star([boot(R), align(R), switch_off(R)])) :- robot(R).
maintenance(star(calibrate(R))) :- robot(R).

proc(moving(R), some(m, running(go(R, m)))).
proc(lifting(R), or(running(pick(R)), some(m, running(take(R, m))))).
proc(handling(R), or(or(lifting(R), running(put(R))), or(running(pay(R)), running(deliver(R))))).
require(always(impl(handling(R),
                    and(and(aligned(R), camera(R)), neg(running(calibrate(R))))))) :- robot(R).
require(always(impl(moving(R), neg(or(camera(R), running(align(R))))))) :- robot(R).
require(always(impl(lifting(R), calibrated(R)))) :- robot(R).
require(eventually([{due - 180}, {due}], occurs(end(deliver(r1))))).
"""


def unrelated(tasks: int) -> str:
    """Tasks that have nothing to do with each other. The last cannot meet its deadline."""
    return f"""\
prim_action(task(K)) :- between(1, {tasks}, K).
poss(_, true).
duration(task(K), Low, High) :- between(1, {tasks}, K), Low is 5 + K, High is 20 + 3 * K.
proc(main, []).
maintenance(task(K)) :- between(1, {tasks}, K).
require(eventually([0, {19 + 3 * tasks}], occurs(end(task({tasks}))))).
"""


def battery(sites: int, due: int) -> str:
    """Sites in any order, on a battery that has to be charged in between. In minutes."""
    return f"""\
site(S) :- between(1, {sites}, S).
cost(S, C) :- site(S), C is 17 + (S * 11) mod 23.
fun_fluent(level).
initially(level, 100).
rel_fluent(seen(S)) :- site(S).
prim_action(inspect(S)) :- site(S).
prim_action(charge).
poss(inspect(S), and(neg(seen(S)), level >= C)) :- cost(S, C).
poss(charge, level < 100).
causes_true(inspect(S), seen(S), true).
causes_val(inspect(S), level, N, N is level - C) :- cost(S, C).
causes_val(charge, level, 100, true).
duration(inspect(_), 8, 12).
duration(charge, 30, 40).
proc(main, while(some(s, site, neg(seen(s))), ndet(charge, pi(s, site, inspect(s))))).
require(eventually([0, {due}], all(s, site, seen(s)))).
"""


def service(rooms: int, scale: int, late: int) -> str:
    """Calls come for ever, and each must be served in time. With late=1 that cannot be."""
    serve = scale + (scale > 1)
    patience = rooms * (2 * scale + serve) - late
    return f"""\
objective(forever).
room(R) :- between(1, {rooms}, R).
rel_fluent(wants(R)) :- room(R).
exog_action(ring(R)) :- room(R).
prim_action(A) :- room(R), member(A, [go(R), serve(R)]).
poss(ring(R), neg(wants(R))).
poss(go(_), true).
poss(serve(_), true).
causes_true(ring(R), wants(R), true).
causes_false(serve(R), wants(R), true).
duration(go(_), {scale}, {2 * scale}).
duration(serve(_), {scale}, {serve}).
proc(main, while(true, pi(r, [?(wants(r)), go(r), serve(r)]))).
require(always(impl(occurs(ring(R)),
                    eventually([0, {patience}], neg(wants(R)))))) :- room(R).
"""


def trains(count: int) -> str:
    """Trains share a bridge for ever, and none may wait too long.

    A train can be stopped only as it approaches.
    """
    return f"""\
objective(forever).
train(T) :- between(1, {count}, T).
fun_fluent(at(T)) :- train(T).
initially(at(_), far).
clock(x(T)) :- train(T).
move(approach(T), T, far, near).
move(enter(T), T, near, bridge).
move(leave(T), T, bridge, far).
move(stop(T), T, near, halted).
move(go(T), T, halted, starting).
move(resume(T), T, starting, bridge).
exog_action(approach(T)) :- train(T).
prim_action(A) :- train(T), member(A, [enter(T), leave(T), stop(T), go(T), resume(T)]).
env_action(enter(_)).
env_action(leave(_)).
env_action(resume(_)).
poss(A, at(T) = From) :- train(T), move(A, T, From, _).
causes_val(A, at(T), To, true) :- train(T), move(A, T, _, To).
resets(A, x(T), true) :- train(T), member(A, [approach(T), enter(T), go(T), resume(T)]).
guard(enter(T), x(T) >= 10).
guard(stop(T), x(T) =< 10).
guard(resume(T), x(T) >= 7).
guard(leave(T), x(T) >= 3).
deadline(at(T) = Place, x(T) =< Most) :-
    train(T), member(Place-Most, [near-20, starting-15, bridge-5]).
proc(main, []).
maintenance(while(true, [ndet(enter(T), [stop(T), go(T), resume(T)]), leave(T)])) :- train(T).
require(always(neg(and(at(S) = bridge, at(T) = bridge)))) :- train(S), train(T), S < T.
require(always(impl(occurs(approach(T)),
                    eventually([0, {5 + 20 * count}], occurs(leave(T)))))) :- train(T).
"""


def sorter(gap: int) -> str:
    """Bricks pass a sensor at least `gap` ms apart.

    Nine seconds later, the black ones are kicked off the belt.
    """
    return f"""\
objective(forever).
exog_action(brick(black)).
exog_action(brick(white)).
clock(apart).
resets(brick(_), apart, true).
guard(brick(_), apart >= {gap}).
prim_action(kick).
poss(kick, true).
duration(kick, 200, 300).
proc(main, star(kick)).
require(always(impl(occurs(brick(black)), eventually([9000, 9400], occurs(start(kick)))))).
require(always(impl(occurs(brick(white)), always([9000, 9400], neg(occurs(start(kick))))))).
"""


def warehouse(side: int, robots: int, due: int) -> str:
    """Robots cross a square floor between shelves, each to the opposite side.

    A move holds both its cells.
    """
    last = side - 1
    starts = [(0, 0), (last, side - 3), (2, last), (last, 0), (0, 4), (4, 0)][:robots]
    trips = "".join(
        f"trip(r{robot}, c({x}, {y}), c({last - x}, {last - y})).\n"
        for robot, (x, y) in enumerate(starts)
    )
    return f"""\
{trips}cell(c(X, Y)) :-
    between(0, {last}, X), between(0, {last}, Y), \\+ (1 is X mod 2, 1 is Y mod 2).
next_to(c(X, Y), c(U, V)) :- cell(c(X, Y)), cell(c(U, V)), 1 is abs(X - U) + abs(Y - V).
fun_fluent(at(R)) :- trip(R, _, _).
initially(at(R), C) :- trip(R, C, _).
rel_fluent(held(C)) :- cell(C).
initially(held(C), true) :- trip(_, C, _).
prim_action(move(R, C, D)) :- trip(R, _, _), next_to(C, D).
prim_action(finish).
poss(finish, true).
poss(move(R, C, D), and(at(R) = C, neg(held(D)))).
duration(move(_, _, _), 2, 3).
causes_true(start(move(_, _, D)), held(D), true).
causes_false(move(_, C, _), held(C), true).
causes_val(move(R, _, D), at(R), D, true).
proc(go(R), while(neg(at(R) = Goal), pi([from, to], move(R, from, to)))) :- trip(R, _, Goal).
proc(fleet([]), []).
proc(fleet([R|Rest]), conc(go(R), fleet(Rest))).
proc(main, [fleet(Robots), finish]) :- findall(R, trip(R, _, _), Robots).
require(eventually([0, {due}], occurs(finish))).
"""


def workflow(lanes: int, checks: int) -> str:
    """Each lane inspects a part and treats it as the reading says, `checks` times.

    No reading is used again.
    """
    return f"""\
part(L, P) :- between(1, {lanes}, L), between(1, {checks}, P).
rel_fluent(flawed(L, P)) :- part(L, P).
prim_action(A) :- part(L, P), member(A, [inspect(L, P), rework(L, P), polish(L, P)]).
prim_action(finish).
poss(_, true).
senses(inspect(L, P), flawed(L, P)).
duration(rework(_, _), 5, 10).
duration(polish(_, _), 2, 4).
proc(lane(L), Steps) :-
    findall([inspect(L, P), if(flawed(L, P), rework(L, P), polish(L, P))], part(L, P), Steps).
proc(lanes(1), lane(1)).
proc(lanes(L), conc(lane(L), lanes(K))) :- L > 1, K is L - 1.
proc(main, [lanes({lanes}), finish]).
require(eventually([0, {10 * checks}], occurs(finish))).
"""
