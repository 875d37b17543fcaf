:- use_module('../gocos').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/liveness').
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
