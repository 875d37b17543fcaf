:- module(gocos_bat,
          [ possible/3,                 % ?Action, +Context, -Event
            possible_exogenous/2,       % +Context, -Event
            possible_term/2,            % ?Term, +Context
            ground_event/2,             % +Domain, -Event
            preconditions/3,            % +Domain, +Action, -Conditions
            owner/3,                    % +Domain, +Event, -Owner
            durative/2,                 % +Domain, +Action
            durative_instances/3,       % +Domain, +Pattern, -Actions
            sensing/3,                  % +Domain, ?Action, -Finding
            written_for/5,              % +Domain, +Event, +Plain, +Declaration, -Answers
            progress/3                  % +Event, +Context, -State
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').

/** <module> The basic action theory: preconditions and progression
*/

%!  possible(?Action, +Context, -Event) is nondet.
%
%   A program can take Action here, which begins with Event. Binds Action's variables.

possible(Written, In, Event) :-
    In = in(D, state(_, Running, _), _, _),
    action_reference(Written, action, In, A),
    precondition_holds(D, A, In),
    must_be_ground(A),
    action_kind(D, A, Kind),
    first_event(Kind, A, Running, Event).

first_event(instant, A, _, act(A)).
first_event(durative, A, Running, start(A)) :-
    \+ memberchk(A, Running).

action_reference(Written, Kind, In, A) :-
    In = in(D, _, _, _),
    evaluate_arguments(Written, In, Evaluated),
    instances(D, Kind, Evaluated, Instances),
    (   Instances \== []
    ->  member(Evaluated, Instances),
        A = Evaluated
    ;   Evaluated \== Written,
        instances(D, Kind, Written, AsWritten),
        AsWritten \== []
    ->  member(Written, AsWritten),
        A = Written
    ;   instances(D, exogenous, Evaluated, []),
        warn(D, near(Written), "~w is not a declared instance of its action, so it is never \c
                                possible~w", [Evaluated, hint(Evaluated, [action])]),
        fail
    ).

precondition_holds(D, A, In) :-
    preconditions(D, A, Conditions),
    (   ground(A)
    ->  ( member(A-C, Conditions), holds(C, In) -> true )
    ;   member(A-C, Conditions),
        holds(C, In)
    ).

%!  preconditions(+Domain, +Action, -Conditions) is det.
%
%   Conditions holds `Action-C` for each `poss` that matches.

preconditions(D, A, Conditions) :-
    memo(D, poss(A), Conditions, findall(A-C, declared(D, poss(A, C), _), Conditions)).

must_be_ground(A) :-
    (   ground(A)
    ->  true
    ;   mistake(near(A), "nothing says which values the arguments of ~w can take: bind them in \c
                          a test or in its precondition, or give them a domain", [A])
    ).

action_kind(D, A, Kind) :-
    memo(D, kind(A), Kind, find_kind(D, A, Kind)).

find_kind(D, A, Kind) :-
    (   is_instance(D, exogenous, A)
    ->  Kind = exogenous
    ;   \+ is_instance(D, action, A)
    ->  Kind = undeclared
    ;   declared(D, duration(A, _, _), N)
    ->  (   member(Half, [start(A), end(A)]),
            ( is_instance(D, action, Half) ; is_instance(D, exogenous, Half) )
        ->  mistake(in(N, A), "~w cannot have a duration, as ~w is an action already", [A, Half])
        ;   Kind = durative
        )
    ;   Kind = instant
    ).

%!  durative(+Domain, +Action) is semidet.
%!  durative_instances(+Domain, +Pattern, -Actions) is det.

durative(D, A) :-
    (   ground(A)
    ->  action_kind(D, A, durative)
    ;   declares(D, duration(A, _, _)),
        \+ ( instances(D, exogenous, A, Exogenous), member(X, Exogenous), subsumes_term(X, A) )
    ).

durative_instances(D, Pattern, Actions) :-
    instances(D, action, Pattern, Instances),
    include(durative(D), Instances, Actions).

%!  possible_exogenous(+Context, -Event) is nondet.

possible_exogenous(In, act(A)) :-
    In = in(D, state(Left, _, _), _, _),
    Left \== 0,
    instances(D, exogenous, _, Actions),
    member(A, Actions),
    exogenous_precondition_holds(D, A, In).

exogenous_precondition_holds(D, A, In) :-
    (   preconditions(D, A, [])
    ->  true
    ;   precondition_holds(D, A, In)
    ),
    must_be_ground(A),
    action_kind(D, A, exogenous).

%!  possible_term(?Term, +Context) is nondet.
%
%   The condition `poss(Term)`.

possible_term(Term, In) :-
    In = in(D, state(_, Running, _), _, _),
    entering(poss(Term), In, In1),
    (   nonvar(Term),
        \+ named(D, action, Term),
        ( Term = start(A) ; Term = end(A) )
    ->  ( Term = start(_) -> possible(A, In1, Term) ; member(A, Running) )
    ;   ( var(Term) -> true ; named(D, action, Term) ),
        possible(Term, In1, _)
    ;   ( var(Term) -> true ; named(D, exogenous, Term) ),
        evaluate_arguments(Term, In1, A),
        instances(D, exogenous, A, Actions),
        member(A, Actions),
        exogenous_precondition_holds(D, A, In1)
    ).

%!  ground_event(+Domain, -Event) is nondet.
%
%   Every event there is, possible or not.

ground_event(D, Event) :-
    member(Kind, [action, exogenous]),
    instances(D, Kind, _, Actions),
    member(A, Actions),
    must_be_ground(A),
    (   durative(D, A)
    ->  ( Event = start(A) ; Event = end(A) )
    ;   Event = act(A)
    ).

%!  sensing(+Domain, ?Action, -Finding) is semidet.
%
%   Action senses or forgets a fluent, and Finding refuses it.

sensing(D, A, finding(near(A), Format, [A, Name])) :-
    sensing_declaration(A, Declaration),
    declared(D, Declaration, _),
    !,
    functor(Declaration, Name, _),
    Format = "~w is a sensing action (see ~w), and is not supported: a controller is told its \c
              world, so use unknown/2, or an env_action for each outcome".

%!  owner(+Domain, +Event, -Owner) is det.

owner(D, Event, Owner) :-
    memo(D, owner(Event), Owner, find_owner(D, Event, Owner)).

find_owner(D, Event, Owner) :-
    arg(1, Event, A),
    (   action_kind(D, A, exogenous)
    ->  Owner = exogenous
    ;   ( Event = end(_) ; declared(D, env_action(A), _) )
    ->  Owner = environment
    ;   Owner = controller
    ).

%!  written_for(+Domain, +Event, +Plain, +Declaration, -Answers) is det.
%
%   Answers holds `Clause-Answer` for the answers to Declaration that apply to Event, in the order
%   of the text. Its first argument is the action's place. One that names a durative action by
%   itself applies to its half Plain, which is `start` or `end`.

written_for(D, Event, Plain, Declaration, Answers) :-
    event_term(Event, Term),
    answers(D, Term, Declaration, Direct),
    (   Event =.. [Plain, A]
    ->  answers(D, A, Declaration, Others),
        findall(N-Answer, ( member(N-Answer, Others), \+ memberchk(N-_, Direct) ), All, Direct),
        keysort(All, Answers)
    ;   Answers = Direct
    ).

answers(D, Term, Declaration, Answers) :-
    findall(N-Declaration, ( arg(1, Declaration, Term), declared(D, Declaration, N) ), Answers).

%!  progress(+Event, +Context, -State) is det.
%
%   State follows Event. Every condition is read in the state before it.

progress(Event, In, state(Left, Running, Bits)) :-
    In = in(D, state(Left0, Running0, Bits0), _, _),
    findall(F-Change, change(Event, In, F, Change), Changes),
    keysort(Changes, Sorted),
    group_pairs_by_key(Sorted, Grouped),
    foldl(apply_changes(D, Event), Grouped, Bits0, Bits),
    running(Event, Running0, Running),
    (   integer(Left0),
        owner(D, Event, exogenous)
    ->  Left is max(0, Left0 - 1)
    ;   Left = Left0
    ).

running(act(_), Running, Running).
running(start(A), Running0, Running) :-
    sort([A|Running0], Running).
running(end(A), Running0, Running) :-
    exclude(==(A), Running0, Running).

% The changes come in order of precedence, so the first wins.
apply_changes(D, Event, F-[change(Source, V, N)|Others], Bits0, Bits) :-
    (   member(change(Other, W, M), Others),
        W \== V,
        Source-Other \== causes_true-causes_false
    ->  event_term(Event, A),
        (   first_time(D, conflict(N, M))
        ->  warn(D, in(M, _), "the effects of ~w disagree on ~w: ~w wins over ~w", [A, F, V, W])
        ;   true
        )
    ;   true
    ),
    assign(D, F-V, Bits0, Bits).

change(Event, In, F, change(ssa, V, N)) :-
    In = in(D, _, _, _),
    memo(D, axiomatised, Patterns, axiomatised(D, Patterns)),
    member(F, Patterns),
    event_term(Event, A),
    successor_value(F, A, In, V, N).
change(Event, In, F, change(Source, V, N)) :-
    In = in(D, _, _, _),
    memo(D, effects(Event), Effects, findall(Effect, effect(D, Event, Effect), Effects)),
    member(effect(Source, F, V, C, N), Effects),
    effect_applies(F, V, C, N, In),
    suits(D, F, V, N).

axiomatised(D, Patterns) :-
    findall(Pattern,
            ( entry(D, names(fluent), _, Name/Arity),
              functor(Pattern, Name, Arity),
              declares(D, ssa(Pattern, _, _))
            ),
            Patterns).

% An instance of an open fluent can be true next if it is now, or if its axiom proposes it.
successor_value(F, A, In, V, N) :-
    In = in(D, state(_, _, Bits), _, _),
    findall(F, ( known_instance(D, Bits, F) ; proposed(F, A, In) ), Candidates),
    sort(Candidates, Instances),
    member(F, Instances),
    findall(M-C, declared(D, ssa(F, A, C), M), Axioms),
    Axioms = [N-_|_],
    (   member(_-Condition, Axioms),
        holds(Condition, In)
    ->  V = true
    ;   V = false
    ).

proposed(F, A, In) :-
    In = in(D, _, _, _),
    instances(D, fluent, F, Instances),
    member(F, Instances),
    \+ ground(F),
    declared(D, ssa(F, A, C), N),
    relaxed(C, F, Relaxed),
    holds(Relaxed, In),
    (   ground(F)
    ->  is_instance(D, fluent, F)
    ;   unbound_effect(N, F)
    ).

effect(D, Event, effect(Source, F, V, C, N)) :-
    member(Source-Declaration-V,
           [ causes_val-causes_val(_, F, W, C)-W,
             causes_true-causes_true(_, F, C)-true,
             causes_false-causes_false(_, F, C)-false
           ]),
    findall(Answer,
            ( affected(D, Event, Declaration),
              written_for(D, Event, end, Declaration, Answers),
              member(Answer, Answers)
            ),
            All),
    keysort(All, Sorted),
    member(N-Declaration, Sorted).

% A rule's body may test the fluent's arguments, so it is asked about each instance in turn.
affected(D, Event, Declaration) :-
    arg(2, Declaration, F),
    findall(F-IsFact,
            ( ( event_term(Event, Term) ; Event = end(Term) ),
              arg(1, Declaration, Term),
              declared_clause(D, Declaration, _, IsFact)
            ),
            Heads),
    (   member(Head-false, Heads),
        \+ ground(Head)
    ->  findall(F, ( member(F-_, Heads), instances(D, fluent, F, Fs), member(F, Fs) ), Found),
        sort(Found, Instances),
        member(F, Instances)
    ;   Heads \== []
    ).

effect_applies(F, V, C, N, In) :-
    In = in(D, state(_, _, Bits), _, _),
    (   ground(F)
    ->  holds(C, In)
    ;   V == false,
        nonvar(F),
        named(D, relational, F)
    ->  true_instance(D, Bits, F),
        holds(C, In)
    ;   known_instance(D, Bits, F),
        holds(C, In)
    ;   instances(D, fluent, F, Instances),
        member(F, Instances),
        \+ ground(F),
        \+ ( open_default(D, F, Default), Default == V ),
        copy_term(F-C, Proposed-Condition),
        relaxed(Condition, Proposed, Relaxed),
        holds(Relaxed, In),
        (   ground(Proposed)
        ->  F = Proposed,
            holds(C, In)
        ;   F = Proposed,
            unbound_effect(N, F)
        )
    ).

unbound_effect(N, F) :-
    mistake(in(N, F), "nothing says which instances of ~w change: bind its arguments, or list \c
                       them where it is declared", [F]).

suits(D, F, V, N) :-
    (   \+ ground(V)
    ->  mistake(in(N, F), "nothing says which value ~w gets", [F])
    ;   \+ is_instance(D, fluent, F)
    ->  warn(D, in(N, F), "~w is not a declared fluent, so this effect is lost~w",
             [F, hint(F, [fluent])]),
        fail
    ;   V \== true, V \== false,
        is_instance(D, relational, F)
    ->  mistake(in(N, F), "the relational fluent ~w is true or false, and cannot be ~w", [F, V])
    ;   true
    ).
