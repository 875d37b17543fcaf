:- use_module('../gocos', [load_domain/2]).
:- use_module('../base/store').
:- use_module('../reading/arithmetic').
:- use_module('../reading/axioms').

:- begin_tests(reading).

in_domain(D, Goal) :-
    setup_call_cleanup(new_domain(D), once(Goal), free_domain(D)).

test(values_are_those_of_prolog,
     [ forall(member(E, [1 + 2 * 3, 7 / 2, 2 ** 100, -7 // 2, max(1, 2.0), 1r3 + 1, pi, 1 << 70])),
       Ours == Plain
     ]) :-
    Plain is E,
    in_domain(D, computed(Ours is E, D)).

test(a_guard_holds_whatever_a_variable_becomes,
     [ forall(member(X-Expected, [2-5, 0.5-2.0, (1 + 1)-5, (2 ** 64)-36893488147419103233])),
       Y == Expected
     ]) :-
    in_domain(D, ( guarded(Y is 2 * Later + 1, D, Safe), Later = X, call(Safe) )).

test(chance, throws(gocos(mistake, _))) :-
    in_domain(D, ( guarded(Later < 1, D, Safe), Later = random_float, call(Safe) )).

test(goals_inside_others, Goals =@= [p(_), q(a), r, s(b, _)]) :-
    findall(Goal, goal_in(( \+ p(_), call(q, a) ; catch(r, _, maplist(s(b), [])) ), Goal), Goals).

test(situation_axioms,
     [ forall(member((Head :- Body)-Expected,
                     [ (p(a, s0) :- true)-2, (p(do(_, _), a) :- true)-1, (p(S) :- S \== s0)-1,
                       (p(S) :- q(S))-none
                     ])),
       Position == Expected
     ]) :-
    ( situation_axiom(Head, Body, Found) -> Position = Found ; Position = none ).

test(directives_at_one_offset_of_two_files_are_both_checked,
     [setup(tmp_file_stream(text, File, Out)), cleanup(delete_file(File)), Count == 2]) :-
    call_cleanup(write(Out, ":- start."), close(Out)),
    load_domain([text(":- start. start :- missing. proc(main, [])."), File], D),
    table_size(D, warning, Count),
    free_domain(D).

:- end_tests(reading).
