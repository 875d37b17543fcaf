:- use_module('../gocos').

:- begin_tests(walking).

lamp("rel_fluent(lit). prim_action(press). prim_action(warm_up). exog_action(fuse).
      poss(press, neg(lit)). poss(warm_up, lit). poss(fuse, lit). duration(warm_up, 1, 2).
      causes_true(press, lit, true). causes_false(fuse, lit, true).
      proc(main, [press, warm_up]).").

with_lamp(Options, D, C, Goal) :-
    lamp(Text),
    setup_call_cleanup(load_domain([text(Text)], D, Options),
                       once(( initial(D, C), Goal )),
                       free_domain(D)).

take(D, Action, C0, C) :-
    step(D, C0, Action, _, C).

test(steps_and_owners, Steps == [start(warm_up)-controller, fuse-exogenous]) :-
    with_lamp([], D, C0, ( take(D, press, C0, C), findall(A-O, step(D, C, A, O, _), Steps) )).

test(final_after_the_last_action) :-
    with_lamp([], D, C0,
              ( foldl(take(D), [press, start(warm_up)], C0, C1),
                \+ final(D, C1),
                take(D, end(warm_up), C1, C2),
                final(D, C2)
              )).

test(an_exogenous_step_leaves_the_program, Programs == [warm_up]) :-
    with_lamp([], D, C0, ( foldl(take(D), [press, fuse], C0, C), remaining(D, C, Programs) )).

test(conditions_bind_variables, A == warm_up) :-
    with_lamp([], D, C0,
              ( foldl(take(D), [press, start(warm_up)], C0, C),
                holds(D, C, and(lit, running(A)))
              )).

test(one_action_has_one_successor, Programs == [[], warm_up]) :-
    with_lamp([program("ndet([press, warm_up], press)")], D, C0,
              ( findall(C, take(D, press, C0, C), [C1]),
                remaining(D, C1, All),
                msort(All, Programs)
              )).

test(equal_configurations_meet) :-
    with_lamp([program("star(press)")], D, C0, foldl(take(D), [press, fuse], C0, C0)).

test(mistakes_are_placed, Place == ["<program>", 1, 2, "[pres]"]) :-
    catch(with_lamp([program("[pres]")], _, _, true), error(domain_mistakes([[_|Place]]), _), true).

test(files_are_read, true(Count > 0)) :-
    source_file(take(_, _, _, _), Here),
    absolute_file_name('../../domains/camera_robot.pl', File, [relative_to(Here)]),
    load_domain([File], D),
    aggregate_all(count, ( initial(D, C), step(D, C, _, controller, _) ), Count),
    free_domain(D).

:- end_tests(walking).
