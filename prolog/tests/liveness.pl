:- use_module('../gocos').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/liveness').
:- use_module('../theory/trends').
:- use_module('../serving/arena').

:- begin_tests(liveness).

live_at_start(Main, More, Fluents) :-
    format(string(Text),
           "rel_fluent(f(1)). rel_fluent(f(2)). rel_fluent(g).
            prim_action(a). prim_action(look(1)). prim_action(look(2)). poss(_, true).
            senses(look(X), f(X)). proc(main, ~w). ~w", [Main, More]),
    setup_call_cleanup(load_domain([text(Text)], D),
                       once(( initial(D, C),
                              configuration(D, C, _, Programs, _),
                              live(D, Programs, Live),
                              include(is_live(D, Live), [f(1), f(2), g], Fluents)
                            )),
                       free_domain(D)).

is_live(D, Live, F) :-
    ( Live =:= -1 -> true ; set_bit(Live, N), entry(D, pattern, N, F) ).

test(live, [forall(member(Main-More-Expected,
                          [ "[a, ?(f(1))]"-""-[f(1)],
                            "[look(1), ?(and(f(1), f(2)))]"-""-[f(2)],
                            "[star(look(1)), ?(f(1))]"-""-[f(1)],
                            "conc(look(1), ?(f(1)))"-""-[f(1)],
                            "[look(1), ?(f(1))]"-"cancellable(look(_), g)."-[f(1), g],
                            "pi(x, [look(x), ?(f(x))])"-""-[],
                            "pi(x, [?(f(x)), look(x)])"-""-[f(1), f(2)],
                            "[a, p]"-"proc(p, ndet(?(g), [a, p]))."-[g],
                            "a"-"require(always(neg(g)))."-[g],
                            "pi(x, [?(atom_concat(g, '', x)), ?(x = true)])"-""-[f(1), f(2), g],
                            "pi(x, [?(sensor(x)), ?(x = true)])"-"sensor(g)."-[g]
                          ])),
            Fluents == Expected]) :-
    live_at_start(Main, More, Fluents).

:- end_tests(liveness).

:- begin_tests(trends).

trends(Precondition, Trends) :-
    format(string(Text),
           "fun_fluent(n). initially(n, 1). rel_fluent(g). prim_action(a). poss(a, ~w).
            proc(short(K), n < K). proc(main, a).", [Precondition]),
    setup_call_cleanup(load_domain([text(Text)], D),
                       findall(Trend, resource_reader(D, [n], [act(a)], Trend, _), Trends),
                       free_domain(D)).

test(trend, [forall(member(Precondition-Expected,
                           [ "g"-[],
                             "and(g, 2 * n >= 3)"-[more],
                             "4 - n > 0"-[less],
                             "neg(short(2))"-[more],
                             "impl(n > 1, g)"-[less],
                             "or(n < 1, n > 3)"-[less, more],
                             "n = 1"-[mixed],
                             "n * n > 2"-[mixed]
                           ])),
             Trends == Expected]) :-
    trends(Precondition, Trends).

:- end_tests(trends).
