:- use_module('../gocos', [load_domain/2]).
:- use_module('../base/store').
:- use_module('../outlook/outlook').
:- use_module('../outlook/symbolic').
:- use_module('../outlook/values').
:- use_module('../theory/program').

:- begin_tests(outlook).

lift("prim_action(go(F)) :- member(F, [1, 2]).  prim_action(spend).  poss(_, true).
      duration(go(_), 1, 2).  rel_fluent(lit(F)) :- member(F, [1, 2]).
      fun_fluent(floor).  initially(floor, 1).  causes_val(go(F), floor, F, true).
      fun_fluent(cash).  initially(cash, 9).  causes_val(spend, cash, N, N is cash - 2).
      proc(main, [pi(f, [?(lit(f)), go(f)]), spend]).").

grounded(D, Theory) :-
    lift(Text),
    load_domain([text(Text)], D),
    program(D, main, Program),
    ground_theory(D, [Program], 1_000_000, Theory).

read_as(Condition, Proposition) :-
    grounded(D, _),
    reading(D, no_events, Reading),
    proposition(Condition, Reading, Proposition).

test(a_fluent_has_the_values_that_effects_give_it, Values == [1, 2]) :-
    grounded(D, _),
    values(D, floor, Values).

test(one_that_keeps_changing_is_a_quantity, Values == quantity) :-
    grounded(D, _),
    values(D, cash, Values).

test(a_comparison_is_read_value_by_value, P == is(floor, 2)) :-
    read_as(floor > 1, P).

test(a_variable_ranges_over_the_instances, P == not(or([runs(go(1)), runs(go(2))]))) :-
    read_as(neg(running(go(_))), P).

test(a_fluent_in_an_argument_is_evaluated,
     P == or([and([is(floor, 1), is(lit(1), true)]), and([is(floor, 2), is(lit(2), true)])])) :-
    read_as(lit(floor), P).

test(a_sum_with_a_quantity_is_understood, P == compares(cash, =<, 2)) :-
    read_as(5 >= cash + 3, P).

test(a_quantity_of_integers_can_equal_one,
     P == not(and([compares(cash, >=, 3), compares(cash, =<, 3)]))) :-
    read_as(cash \= 3, P).

test(a_sum_is_not_the_same_term_as_a_number, P == unknown) :-
    read_as(cash + 1 = 3, P).

counter(Step, Grounding, D) :-
    format(string(Text),
           "prim_action(up).  poss(up, n < 6).  fun_fluent(n).  initially(n, 0).
            causes_val(up, n, N, N is n + ~w).  proc(main, star(up)).", [Step]),
    load_domain([text(Text)], D),
    program(D, main, Program),
    use_grounding(D, Grounding),
    ground_theory(D, [Program], 1_000_000, _).

test(the_fine_grounding_lists_a_number_up_to_its_precondition, Values == [0, 1, 2, 3, 4, 5, 6]) :-
    counter(1, fine, D),
    values(D, n, Values).

test(a_quantity_that_may_be_a_float_is_not_compared_as_a_term, fail) :-
    counter('1.0', coarse, D),
    catch(always_integer(D, n), gocos(mistake, _), fail).

test(anything_else_with_one_is_unknown, P == unknown) :-
    read_as(cash * cash > 3, P).

test(the_events_are_those_that_the_program_can_reach,
     Texts == ["start(go(1))", "start(go(2))", "spend", "end(go(1))", "end(go(2))"]) :-
    grounded(_, [_, _, Events|_]),
    findall(Text, member([Text|_], Events), Texts).

:- end_tests(outlook).

:- begin_tests(fine_grounding).

finely(Text, Condition, Events, Proposition) :-
    load_domain([text(Text)], D),
    program(D, main, Program),
    use_grounding(D, fine),
    ground_theory(D, [Program], 1_000_000, [_, _, Described|_]),
    findall(Event, member([Event|_], Described), Events),
    reading(D, no_events, Reading),
    proposition(Condition, Reading, Proposition).

test(open_declarations_have_the_instances_that_can_be_reached,
     Events-P == ["go(b)", "go(c)"]-or([is(seen(b), true), is(seen(c), true)])) :-
    finely("prim_action(go(_)).  rel_fluent(seen(_)).  fun_fluent(at).  initially(at, a).
            door(a, b).  door(b, c).  door(d, e).  poss(go(R), door(at, R)).
            causes_val(go(R), at, R, true).  causes_true(go(R), seen(R), true).
            proc(main, star(pi(r, go(r)))).", seen(_), Events, P).

test(a_cut_in_an_axiom_commits_to_its_clause,
     P == and([and([not(is(wet, true))]), is(hot, true)])) :-
    finely("primitive_action(soak).  primitive_action(heat).  poss(soak, _).
            poss(heat, S) :- wet(S), !, fail.  poss(heat, S) :- hot(S).
            wet(do(A, S)) :- A = soak ; wet(S).  hot(do(A, S)) :- A = heat ; hot(S).
            proc(main, star(soak # heat)).", poss(heat), _, P).

:- end_tests(fine_grounding).
