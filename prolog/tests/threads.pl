:- use_module('../gocos').
:- use_module('../serving/threads').

:- begin_tests(threads).

with_main(Main, D, C, Goal) :-
    format(string(Text),
           "rel_fluent(lit). prim_action(a). prim_action(b). prim_action(c). env_action(c).
            poss(a, true). poss(b, lit). poss(c, true).
            proc(again, [a, again]). proc(count(N), if(N = 0, [], [a, count(0)])).
            proc(main, ~w).", [Main]),
    setup_call_cleanup(load_domain([text(Text)], D),
                       once(( initial(D, C), Goal )),
                       free_domain(D)).

test(busy, Threads == [[a, b]-[a-controller], b-[], c-[c-environment]]) :-
    with_main("[conc([a, b], pconc(b, conc(star(a), c))), a]", D, C, busy_threads(D, C, Threads)).

test(a_choice_is_one_thread, Threads == [main-[a-controller, c-environment]]) :-
    with_main("while(true, ndet(a, c))", D, C, busy_threads(D, C, Threads)).

test(endless, [forall(member(Main-Expected,
                             [ "[a, conc(b, while(true, c))]"-while(true, c),
                               "if(lit, again, interrupt(true, a))"-again
                             ])),
               Loop == Expected]) :-
    with_main(Main, D, C, endless_loop(D, C, Loop)).

test(may_end, [forall(member(Main, ["ndet(again, a)", "star(again)", "while(lit, a)", "count(1)"])),
               fail]) :-
    with_main(Main, D, C, endless_loop(D, C, _)).

:- end_tests(threads).
