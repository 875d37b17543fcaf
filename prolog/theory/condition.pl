:- module(gocos_condition,
          [ context/3,                  % +Domain, +State, -Context
            context/4,                  % +Domain, +State, +Event, -Context
            entering/3,                 % +Call, +Context0, -Context
            holds/2,                    % +Condition, +Context
            test_holds/2,               % +Condition, +Context
            reusing_tests/1,            % :Goal
            evaluate_arguments/3,       % +Term, +Context, -Evaluated
            fluent_reference/3,         % +Written, +Context, -Fluent
            relaxed/3,                  % +Condition, +Fluent, -Relaxed
            choose/2,                   % +Ranges, +Domain
            abbreviation/3,             % +Domain, +Condition, -Meaning
            subconditions/2,            % +Condition, -Parts
            conjunct_of/2,              % ?Condition, -Conjunct
            condition_role/3,           % +Domain, +Condition, -Role
            stateful/2,                 % +Domain, @Term
            literal/2,                  % +Domain, @Term
            truth_comparison/3,         % +Domain, +Comparison, -Fluent
            not_an_instance/5,          % +Domain, +Written, +Term, +Kind, +Consequence
            own_condition/2,            % +Domain, +Term
            event_term/2,               % ?Event, ?Term
            part_of/2                   % +Term, -Action
          ]).
:- use_module(library(lists)).
:- use_module('../reading/arithmetic').
:- use_module(bat).
:- use_module('../reading/builtins', [binds_nothing/1]).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/goals').
:- use_module('../base/limits').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Conditions

A state is `state(Left, Running, Bits)`: how many exogenous actions may still happen, or `inf`; the
ordered set of the durative actions under way; and the fluents' values (see state.pl). An event is
`act(A)`, or a step of a durative action: `start(A)`, `end(A)`, `end(A, V)`, `failed(A)` or
`cancel(A)`.
*/

%!  context(+Domain, +State, -Context) is det.
%!  context(+Domain, +State, +Event, -Context) is det.
%
%   Where a condition is read. Event led to State, and is what `occurs` sees. If it is `withheld`,
%   `occurs` throws `event_needed`.

context(D, State, Context) :-
    context(D, State, none, Context).

context(D, State, Event, in(D, State, Event, Calls)) :-
    no_calls(Calls).

%!  entering(+Call, +Context0, -Context) is det.

entering(Call, in(D, State, Event, Calls0), in(D, State, Event, Calls)) :-
    deeper(Call, Calls0, Calls).

%!  event_term(+Event, -Term) is semidet.

event_term(act(A), A).
event_term(start(A), start(A)).
event_term(end(A), end(A)).
event_term(end(A, V), end(A, V)).
event_term(failed(A), failed(A)).
event_term(cancel(A), cancel(A)).

%!  part_of(+Term, -Action) is semidet.
%
%   Term is written as a step of the durative Action.

part_of(Term, A) :-
    compound(Term),
    Term \= act(_),
    event_term(Term, _),
    arg(1, Term, A).

%!  holds(+Condition, +Context) is nondet.
%
%   Binds the variables of Condition from left to right.

holds(C, In) :-
    (   var(C)
    ->  unbound_condition(In)
    ;   ground(C)
    ->  ( true_in(C, In) -> true )
    ;   true_in(C, In)
    ).

%!  test_holds(+Condition, +Context) is nondet.
%!  reusing_tests(:Goal) is semidet.
%
%   As holds/2, for a condition in a program. Goal reads programs in one state only, and each such
%   condition is then read once: that pays where many programs remain, which are much alike.

test_holds(C, In) :-
    (   nb_current(gocos_tests, tests(Trie))
    ->  (   trie_lookup(Trie, C, Answers)
        ->  true
        ;   findall(C, holds(C, In), Answers),
            trie_update(Trie, C, Answers)
        ),
        member(C, Answers)
    ;   holds(C, In)
    ).

:- meta_predicate reusing_tests(0).

reusing_tests(Goal) :-
    setup_call_cleanup(trie_new(Trie),
                       ( b_setval(gocos_tests, tests(Trie)),
                         once(Goal),
                         b_setval(gocos_tests, none)
                       ),
                       trie_destroy(Trie)).

% The mistake is put down to a clause that has a variable for a condition. A fact with a singleton
% variable is the likeliest, as nothing could bind that.
unbound_condition(in(D, _, _, _)) :-
    (   (   entry(D, variable_conditions, _, N),
            entry(D, clause, N, clause(Head, true, _, _)),
            term_singletons(Head, [_|_])
        ;   entry(D, variable_conditions, _, N)
        )
    ->  Where = in(N, _)
    ;   Where = nowhere
    ),
    mistake(Where, "a variable stands for a condition, but nothing has bound it", []).

true_in(true, _) :- !.
true_in(false, _) :- !,
    fail.
true_in(and(C1, C2), In) :- !,
    holds(C1, In),
    holds(C2, In).
true_in(or(C1, C2), In) :- !,
    ( holds(C1, In) ; holds(C2, In) ).
true_in(neg(C), In) :- !,
    \+ holds(C, In).
true_in(impl(C1, C2), In) :- !,
    ( \+ holds(C1, In) ; holds(C2, In) ).
true_in(some(V, C), In) :- !,
    instance(V, [], C, In, C1),
    holds(C1, In).
true_in(some(V, Domain, C), In) :- !,
    instance(V, [Domain], C, In, C1),
    holds(C1, In).
true_in(all(V, Domain, C), In) :- !,
    forall(instance(V, [Domain], C, In, C1), holds(C1, In)).
true_in(all(V, C), In) :- !,
    quantified(V, [], C, Ranges, C1),
    In = in(D, _, _, _),
    \+ ( choose(Ranges, D), refuted(C1, Ranges, In) ).
true_in(poss(A), In) :- !,
    possible_term(A, In).
true_in((C1, C2), In) :- !,
    true_in(and(C1, C2), In).
true_in((Left ; Else), In) :- !,
    (   nonvar(Left),
        Left = (If -> Then)
    ->  ( holds(If, In) -> holds(Then, In) ; holds(Else, In) )
    ;   true_in(or(Left, Else), In)
    ).
true_in((If -> Then), In) :- !,
    ( holds(If, In) -> holds(Then, In) ).
true_in('$is'(Action, Pattern), In) :- !,
    same_action(Pattern, Action, In).
true_in('$situation'(Situation, Goal, _), in(D, State, _, _)) :- !,
    term_variables(Situation-Goal, [Situation|Others]),
    copy_term(Situation-Others-Goal, '$state'(State)-Others-Goal1),
    solve(D, Goal1).
true_in('$unless_unbound'(F, C), In) :- !,
    ( shares_variable(F, C) -> true ; holds(C, In) ).
true_in(C, In) :-
    In = in(D, _, _, _),
    condition_role(D, C, Role),
    atomic_condition(Role, C, In).

%!  subconditions(+Condition, -Parts) is semidet.
%
%   Condition joins Parts with a connective that no domain can take over, and binds no name.

subconditions(true,         []).
subconditions(false,        []).
subconditions(and(C1, C2),  [C1, C2]).
subconditions(or(C1, C2),   [C1, C2]).
subconditions(impl(C1, C2), [C1, C2]).
subconditions(neg(C),       [C]).
subconditions((C1, C2),     [C1, C2]).
subconditions((C1 ; C2),    [C1, C2]).
subconditions((C1 -> C2),   [C1, C2]).

%!  conjunct_of(?Condition, -Conjunct) is multi.

conjunct_of(C, Part) :-
    (   nonvar(C),
        ( C = and(Left, Right) ; C = (Left, Right) )
    ->  ( conjunct_of(Left, Part) ; conjunct_of(Right, Part) )
    ;   Part = C
    ).

%!  condition_role(+Domain, +Condition, -Role) is det.
%
%   What kind of atomic condition it is, such as `fluent`, `procedure` or `goal`.

condition_role(D, C, Role) :-
    functor(C, Name, Arity),
    memo(D, role(Name, Arity), Role, role(D, C, Role)).

%!  relaxed(+Condition, +Fluent, -Relaxed) is det.
%
%   Relaxed lists at least the instances of Fluent for which Condition holds, as it leaves out the
%   tests of arguments that are still unbound.

relaxed(C, F, Relaxed) :-
    (   var(C)
    ->  Relaxed = C
    ;   C =.. [Name, C1, C2],
        memberchk(Name, [and, or, ',', ;])
    ->  relaxed(C1, F, R1),
        relaxed(C2, F, R2),
        Relaxed =.. [Name, R1, R2]
    ;   C = some(V, C1)
    ->  relaxed(C1, F, R1),
        Relaxed = some(V, R1)
    ;   C = '$situation'(Situation, Goal, Shown)
    ->  Relaxed = '$situation'(Situation, '$proposes'(Goal), Shown)
    ;   binds_nothing(C)
    ->  Relaxed = '$unless_unbound'(F, C)
    ;   Relaxed = C
    ).

role(D, C, Role) :-
    (   \+ callable(C)
    ->  Role = goal
    ;   named(D, fluent, C)
    ->  ( named(D, procedure, C) -> Role = procedure_or_fluent ; Role = fluent )
    ;   other_role(D, C, Role)
    ).

other_role(D, C, Role) :-
    (   named(D, procedure, C)
    ->  Role = procedure
    ;   C = running(_)
    ->  Role = running
    ;   defined(D, C)
    ->  Role = goal
    ;   C = occurs(_)
    ->  Role = occurs
    ;   functor(C, Name, Arity),
        memberchk(Name/Arity, [(=)/2, (\=)/2, (==)/2, (\==)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (is)/2])
    ->  Role = comparison
    ;   Role = other
    ).

atomic_condition(fluent, F, In) :-
    In = in(D, state(_, _, Bits), _, _),
    fluent_reference(F, In, F1),
    (   ground(F1)
    ->  fluent_value(D, Bits, F1, Value),
        truth(Value, F1, In)
    ;   instances(D, fluent, F1, [])
    ->  truth(undeclared, F1, In)
    ;   named(D, relational, F1)
    ->  true_instance(D, Bits, F1)
    ;   valued_instance(F1, In, Value),
        truth(value(Value), F1, In)
    ).
atomic_condition(procedure_or_fluent, C, In) :-         % in IndiGolog's order
    In = in(D, _, _, _),
    ( declares(D, proc(C, _)) -> Role = procedure ; Role = fluent ),
    atomic_condition(Role, C, In).
atomic_condition(procedure, Call, In) :-
    In = in(D, _, _, _),
    entering(Call, In, In1),
    short_key(Call, Key),
    memo(D, meanings(Key), Bodies, bodies(D, Call, Bodies)),
    member(Call-Body, Bodies),
    holds(Body, In1).
atomic_condition(running, running(A), In) :-
    In = in(D, state(_, Running, _), _, _),
    (   member(Action, Running),
        same_action(A, Action, In)
    ;   defined(D, running(A)),
        atomic_condition(goal, running(A), In)
    ).
atomic_condition(occurs, occurs(A), in(_, _, Event, _)) :-
    (   Event == withheld
    ->  throw(event_needed)
    ;   ( event_term(Event, A) ; Event = end(Sensing, _), A = end(Sensing) )
    ).
atomic_condition(comparison, Goal, In) :-
    In = in(D, _, _, _),
    (   truth_comparison(D, Goal, F)
    ->  fluent_evaluated(F, In, Value, Unbound, []),
        Goal =.. [Relation, One, Other],
        ( One == F -> Goal1 =.. [Relation, Value, Other] ; Goal1 =.. [Relation, One, Value] )
    ;   evaluate_arguments(Goal, In, Goal1, Unbound)
    ),
    (   Goal1 = (Left = Right),
        \+ Left \= Right
    ->  (   unify_with_occurs_check(Left, Right)
        ->  true
        ;   mistake(near(Goal), "~w would make a term contain itself", [Goal])
        )
    ;   blaming(Goal, computed(Goal1, D))
    ),
    all_bound(Unbound).
atomic_condition(goal, Goal, In) :-
    In = in(D, _, _, _),
    evaluate_arguments(Goal, In, Goal1, Unbound),
    solve(D, Goal1),
    all_bound(Unbound).
atomic_condition(other, C, In) :-
    In = in(D, _, _, _),
    (   abbreviation(D, C, Meaning)
    ->  holds(Meaning, In)
    ;   C = findall(X, Inner, Xs)
    ->  findall(X, holds(Inner, In), All),
        evaluate_arguments(result(Xs), In, result(All))
    ;   C = aggregate_all(Spec, Inner, Result)
    ->  term_variables(Spec, Xs),
        findall(Xs, holds(Inner, In), All),
        blaming(C, aggregate_all(Spec, ( member(Xs, All), vet_aggregate(Spec, D) ), Value)),
        evaluate_arguments(result(Result), In, result(Value))
    ;   atomic_condition(goal, C, In)
    ).

%!  truth_comparison(+Domain, +Comparison, -Fluent) is semidet.
%
%   Fluent is in Reiter's style and is compared with `true` or `false`, so its name is not meant.

truth_comparison(D, Comparison, F) :-
    recall(D, situations, true),
    Comparison =.. [_, Left, Right],
    member(F-Truth, [Left-Right, Right-Left]),
    ( Truth == true ; Truth == false ),
    callable(F),
    named(D, fluent, F),
    \+ stands_for_value(D, F),
    !.

same_action(Written, Action, In) :-
    (   Written = Action
    ->  true
    ;   compound(Written),
        same_functor(Written, Action),
        evaluate_arguments(Written, In, Action)
    ).

%!  abbreviation(+Domain, +Condition, -Meaning) is semidet.
%
%   The connectives of Prolog and of Reiter's Golog, unless the domain uses their names.

abbreviation(D, C, Meaning) :-
    connective(C, Meaning),
    \+ own_condition(D, C).

%!  own_condition(+Domain, +Term) is semidet.
%
%   A fluent, a procedure or a predicate of the domain has the name of Term.

own_condition(D, C) :-
    ( named(D, fluent, C) ; named(D, procedure, C) ; defined(D, C) ),
    !.

connective(\+ C,           neg(C)).
connective(not(C),         neg(C)).
connective(call(C),        C).
connective(once(C),        (C -> true)).
connective(forall(C1, C2), neg(and(C1, neg(C2)))).
connective(&(C1, C2),      and(C1, C2)).
connective(v(C1, C2),      or(C1, C2)).
connective(=>(C1, C2),     or(-(C1), C2)).
connective(<=>(C1, C2),    and(=>(C1, C2), =>(C2, C1))).
connective(-(C),           Negation) :-
    ( nonvar(C), pushed_negation(C, Pushed) -> Negation = Pushed ; Negation = neg(C) ).

% Reiter's interpreter moves a negation inward, where it may meet another and so bind variables.
pushed_negation(-(C),        C).
pushed_negation(&(C1, C2),   or(-(C1), -(C2))).
pushed_negation(v(C1, C2),   and(-(C1), -(C2))).
pushed_negation(=>(C1, C2),  and(C1, -(C2))).

% Searches for a counterexample to an `all` that has no domain.
refuted(C, Ranges, In) :-
    In = in(D, _, _, _),
    (   nonvar(C),
        ( C = neg(Inner) ; C = -(Inner) )
    ->  holds(Inner, In)
    ;   nonvar(C),
        C = impl(C1, C2)
    ->  holds(C1, In),
        refuted(C2, Ranges, In)
    ;   nonvar(C),
        C = or(C1, C2)
    ->  refuted(C1, Ranges, In),
        refuted(C2, Ranges, In)
    ;   nonvar(C),
        C = and(C1, C2)
    ->  ( refuted(C1, Ranges, In) ; refuted(C2, Ranges, In) )
    ;   nonvar(C),
        C = all(V, Inner)
    ->  quantified(V, [], Inner, More, Inner1),
        choose(More, D),
        refuted(Inner1, Ranges-More, In)
    ;   nonvar(C),
        abbreviation(D, C, Meaning)
    ->  refuted(Meaning, Ranges, In)
    ;   shares_variable(Ranges, C)
    ->  mistake(near(C), "nothing says which values `all` ranges over in ~w: write \c
                          all(V, Domain, C)", [C])
    ;   \+ holds(C, In)
    ).

instance(V, Domains, C, in(D, _, _, _), C1) :-
    (   ground(V-C)
    ->  short_key(V-Domains-C, Key),
        memo(D, instance(Key), Domains-Ranges-C1, quantified(V, Domains, C, Ranges, C1))
    ;   quantified(V, Domains, C, Ranges, C1)
    ),
    choose(Ranges, D).

%!  choose(+Ranges, +Domain) is nondet.
%
%   Binds each variable that has a domain to one of its values.

choose([], _).
choose([X-Domains|Ranges], D) :-
    (   Domains = [Name]
    ->  domain_values(D, Name, Values),
        member(X, Values)
    ;   true
    ),
    choose(Ranges, D).

truth(value(Value), F, in(D, _, _, _)) :-
    (   Value == true
    ->  true
    ;   Value \== false,
        Value \== fail,
        functor(F, Name, Arity),
        ( recall(D, tested_in(Name, Arity), N) -> Where = in(N, F) ; Where = near(F) ),
        mistake(Where, "~w is used as a condition, but its value is ~w", [F, Value])
    ).
truth(unset, F, _) :-
    no_value(F).
truth(undeclared, F, In) :-
    In = in(D, _, _, _),
    (   ( named(D, procedure, F) ; defined(D, F) ; F = running(_) )
    ->  other_role(D, F, Role),
        atomic_condition(Role, F, In)
    ;   not_an_instance(D, F, F, fluent, "it counts as false"),
        fail
    ).

no_value(F) :-
    mistake(near(F), "the fluent ~w is read before it has a value: add initially(~w, Value)",
            [F, F]).

%!  fluent_reference(+Written, +Context, -Fluent) is nondet.
%
%   A fluent's arguments are evaluated, unless it is declared just as it is written.

fluent_reference(F, In, F1) :-
    In = in(D, _, _, _),
    (   ( atom(F) ; recall(D, instance(fluent, F), _) )
    ->  F1 = F
    ;   evaluate_arguments(F, In, F1)
    ).

valued_instance(F, in(D, state(_, _, Bits), _, _), Value) :-
    (   known_instance(D, Bits, F),
        fluent_value(D, Bits, F, Found),
        ( Found = value(V) -> Value = V ; no_value(F) )
    ;   open_default(D, F, Default),
        (   Default == true
        ->  all_bound([F])
        ;   Default \== false,
            Value = Default
        )
    ).

%!  stateful(+Domain, @Term) is semidet.
%!  literal(+Domain, @Term) is semidet.
%
%   As an argument, a stateful term is replaced by its value in the state. A literal one is ground
%   and has none in its arguments, so it names the same fluent or action in every state.

stateful(D, Term) :-
    callable(Term),
    ( Term = running(_) ; named(D, fluent, Term) ),
    !.

literal(D, Term) :-
    ground(Term),
    \+ ( compound(Term), arg(_, Term, Argument), subterm(Argument, Part), stateful(D, Part) ).

%!  evaluate_arguments(+Term, +Context, -Evaluated) is nondet.
%
%   Replaces the fluents in the arguments of Term by their values.

evaluate_arguments(Term, In, Evaluated) :-
    evaluate_arguments(Term, In, Evaluated0, Unbound),
    Evaluated = Evaluated0,
    all_bound(Unbound).

evaluate_arguments(Term, In, Evaluated, Unbound) :-
    evaluate_arguments(Term, In, Evaluated, Unbound, []).

evaluate_arguments(Term, In, Evaluated, Unbound0, Unbound) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        evaluate_all(Arguments, In, Values, Unbound0, Unbound),
        compound_name_arguments(Evaluated, Name, Values)
    ;   Evaluated = Term,
        Unbound0 = Unbound
    ).

evaluate_all([], _, [], Unbound, Unbound).
evaluate_all([Term|Terms], In, [Value|Values], Unbound0, Unbound) :-
    evaluate(Term, In, Value, Unbound0, Unbound1),
    evaluate_all(Terms, In, Values, Unbound1, Unbound).

% The last two arguments collect the fluents that stand for endlessly many instances at once. A goal
% may fail for all of those, but if it succeeds there is no telling for which.
evaluate(Term, In, Value, Unbound0, Unbound) :-
    In = in(D, state(_, Running, _), _, _),
    (   \+ callable(Term)
    ->  Value = Term,
        Unbound0 = Unbound
    ;   stands_for_value(D, Term)
    ->  fluent_evaluated(Term, In, Value, Unbound0, Unbound)
    ;   Term = running(A),
        durative_instances(D, A, Actions),
        Actions \== []
    ->  member(A, Actions),
        ( member(A, Running) *-> Value = true ; Value = false ),
        Unbound0 = Unbound
    ;   evaluate_arguments(Term, In, Value, Unbound0, Unbound)
    ).

fluent_evaluated(Term, In, Value, Unbound0, Unbound) :-
    In = in(D, state(_, _, Bits), _, _),
    fluent_reference(Term, In, F),
    (   ground(F)
    ->  fluent_value(D, Bits, F, Found),
        found_value(Found, D, F, Value),
        Unbound0 = Unbound
    ;   instances(D, fluent, F, [])
    ->  Value = F,
        Unbound0 = Unbound
    ;   known_instance(D, Bits, F),
        fluent_value(D, Bits, F, Found),
        found_value(Found, D, F, Value),
        Unbound0 = Unbound
    ;   any_instance(D, F, Value),
        Unbound0 = [F|Unbound]
    ).

any_instance(D, F, Value) :-
    (   open_default(D, F, Default)
    ->  Value = Default
    ;   instances(D, relational, F, Instances),
        \+ ground(Instances),
        Value = false
    ).

found_value(value(Value), _, _, Value).
found_value(unset, _, F, _) :-
    no_value(F).
found_value(undeclared, D, F, F) :-
    not_an_instance(D, F, F, fluent, "it stands for itself").

%!  not_an_instance(+Domain, +Written, +Term, +Kind, +Consequence) is det.
%
%   Warns once for each name, as a quantifier over pairs may well meet many that are not declared.

not_an_instance(D, Written, Term, Kind, Consequence) :-
    functor(Term, Name, Arity),
    (   first_time(D, not_an_instance(Name, Arity, Consequence))
    ->  warn(D, near(Written), "~w is not a declared instance of its ~w, so ~w~w",
             [Term, '$text'(Kind), '$text'(Consequence), '$hint'(Term, [Kind])])
    ;   true
    ).

all_bound([]).
all_bound([F|_]) :-
    mistake(near(F), "nothing says which instances of ~w there are: bind its arguments first, \c
                      or list them where it is declared", [F]).
