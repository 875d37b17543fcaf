:- use_module('../gocos', [load_domain/2]).
:- use_module('../serving/json').
:- use_module('../base/limits').
:- use_module('../theory/program').
:- use_module('../reading/scope').
:- use_module('../checking/spelling').
:- use_module('../theory/state').
:- use_module('../base/store').
:- use_module('../theory/timing').
:- use_module('../theory/windows').

:- begin_tests(store).

test(variants_get_one_number,
     [setup(new_domain(D)), cleanup(free_domain(D)), Ns == [0, 1, 0, 2, 2]]) :-
    numlist(1, 500, Long),
    maplist(intern(D, terms), [f(X, X), f(_, _), f(Y, Y), Long, Long], Ns).

test(terms_with_one_hash_get_two_numbers,
     [setup(new_domain(D)), cleanup(free_domain(D)), Ns == [0, 1, 0, 1]]) :-
    numlist(1, 9, Padding),
    findall(Hash-[N|Padding], ( between(1, 20_000, N), term_hash([N|Padding], Hash) ), Hashed),
    keysort(Hashed, Sorted),
    once(append(_, [Same-First, Same-Second|_], Sorted)),
    maplist(intern(D, terms), [First, Second, First, Second], Ns).

test(a_memo_runs_once, [setup(new_domain(D)), cleanup(free_domain(D)), Second == first]) :-
    memo(D, key, First, First = first),
    memo(D, key, Second, Second = second).

:- end_tests(store).

:- begin_tests(scope).

test(an_inner_quantifier_hides_an_outer_one, Instance =@= and(p(_), some(x, q(x)))) :-
    quantified(x, [], and(p(x), some(x, q(x))), _, Instance).

test(each_name_gets_its_domain, Ranges-Instance =@= [X-[d], Y-[]]-p(X, Y)) :-
    quantified([(x, d), y], [], p(x, y), Ranges, Instance).

:- end_tests(scope).

:- begin_tests(state).

counters(D) :-
    load_domain([text("fun_fluent(n(_)). initially(n(_), 0). proc(main, []).")], D).

test(a_value_is_the_last_one_assigned, [setup(counters(D)), cleanup(free_domain(D))]) :-
    findall(n(K)-V, ( between(1, 60, I), K is I * I mod 5, V is I * 7 mod 11 ), Changes),
    forall(append(Done, _, Changes),
           ( foldl(assign(D), Done, 0, Bits),
             reverse([n(_)-0|Done], Latest),
             forall(between(0, 4, K),
                    ( memberchk(n(K)-V, Latest), fluent_value(D, Bits, n(K), value(V)) ))
           )).

test(equal_states_are_equal_integers,
     [setup(counters(D)), cleanup(free_domain(D)), Long == Short]) :-
    foldl(assign(D), [n(1)-5, n(2)-6, n(1)-7, n(3)-1, n(3)-0], 0, Long),
    foldl(assign(D), [n(2)-6, n(1)-7], 0, Short).

:- end_tests(state).

:- begin_tests(program).

test(equal_programs_meet,
     [ forall(member(P = Q, [ [[a, b], c] = [a, [[], b, c]],
                              conc(conc(a, b), c) = conc(a, conc(b, c)),
                              conc([], pconc([?(true)], a)) = a,
                              conc(a, conc(b, a)) = conc(b, conc(a, a))
                            ])),
       Left == Right
     ]) :-
    load_domain([text("prim_action(a). prim_action(b). prim_action(c). proc(main, []).")], D),
    program(D, P, Left),
    program(D, Q, Right),
    free_domain(D).

:- end_tests(program).

:- begin_tests(timing).

test(constants_are_exact,
     [ forall(member(Term-Expected, [2-2, 0.1-1r10, 1/3-1r3, 1.0e-3-1r1000, (0.1 + 0.2)-3r10])),
       Time == Expected
     ]) :-
    time_constant(_, nowhere, Term, Time).

test(other_terms_are_mistakes,
     [ forall(member(Term, [-1, inf, 1/0, x, _])), throws(gocos(mistake, _)),
       setup(new_domain(D)), cleanup(free_domain(D))
     ]) :-
    time_constant(D, nowhere, Term, _).

:- end_tests(timing).

:- begin_tests(windows).

random_guard(0, [bound(X, Relation, Time)]) :- !,
    random_member(X, [x, y]),
    random_member(Relation, [<, =<, =, >=, >]),
    random_between(0, 3, Time).
random_guard(Depth, Guard) :-
    Inner is Depth - 1,
    random_guard(Inner, Left),
    random_guard(Inner, Right),
    ( maybe -> Guard = [or(Left, Right)] ; append(Left, Right, Guard) ).

meets(Values, Conjuncts) :-
    forall(member(Conjunct, Conjuncts),
           (   Conjunct = or(Left, Right)
           ->  ( meets(Values, Left) ; meets(Values, Right) )
           ;   Conjunct = bound(X, Relation, Time),
               memberchk(X-Value, Values),
               call(Relation, Value, Time)
           )).

test(each_allowed_point_lies_in_one_window, setup(set_random(seed(1)))) :-
    forall(( between(1, 60, _), random_guard(3, Guard), disjoint_windows(Guard, Windows),
             between(0, 7, I), between(0, 7, J), X is I rdiv 2, Y is J rdiv 2
           ),
           ( include(meets([x-X, y-Y]), Windows, Found),
             ( meets([x-X, y-Y], Guard) -> Found = [_] ; Found == [] )
           )).

test(windows_that_touch_are_one, Windows == [[bound(x, >=, 1), bound(x, <, 5)]]) :-
    disjoint_windows([or([bound(x, >=, 1), bound(x, =<, 2)], [bound(x, >, 2), bound(x, <, 5)])],
                     Windows).

:- end_tests(windows).

:- begin_tests(spelling).

test(one_slip, [forall(member(Slip, [gras, grasps, grisp, garsp])), Closest == grasp]) :-
    closest(Slip, [boot, grasp, release], Closest).

test(another_meaning_is_no_slip,
     [ forall(member(Name-Other, [ start-star, lock-unlock, increase-decrease, room1-room2,
                                   light_on-light_off, xor-or ])),
       fail
     ]) :-
    closest(Name, [Other], _).

test(nothing_close, fail) :-
    closest(drive, [boot, grasp, release], _).

:- end_tests(spelling).

:- begin_tests(limits).

test(a_cycle_of_any_length_is_noticed,
     [forall(between(1, 9, Length)), throws(gocos(mistake, _))]) :-
    findall(p(K), ( between(1, 40, I), K is I mod Length ), Calls),
    no_calls(None),
    foldl(deeper, Calls, None, _).

test(shared_parts_count_each_time, fail) :-
    length(Doublings, 60),
    foldl([_, X, f(X, X)]>>true, Doublings, a, Term),
    fits(Term, 1000, _).

:- end_tests(limits).

:- begin_tests(json).

test(text_is_escaped, Json == "[1,\"1/3\",null,[],\"\\u0022\\u000a\\u00e9\\ud834\\udd1e\"]") :-
    with_output_to(string(Json), write_json([1, 1r3, null, [], "\"\n\xe9\\x1d11e\"])).

:- end_tests(json).
