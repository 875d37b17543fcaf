:- module(gocos_bat,
          [ possible/3,                 % ?Action, +Context, -Event
            possible_exogenous/2,       % +Context, -Event
            disturbable/1,              % +Context
            possible_term/2,            % ?Term, +Context
            switch/4,                   % +Domain, +Action, -Fluent, -Value
            ground_event/2,             % +Context, -Event
            preconditions/3,            % +Domain, +Action, -Conditions
            owner/3,                    % +Domain, +Event, -Owner
            durative/2,                 % +Domain, +Action
            durative_instances/3,       % +Domain, +Pattern, -Actions
            written_for/5,              % +Domain, +Event, +Plain, +Declaration, -Answers
            effect_of/3,                % +Domain, +Event, -Effect
            axiomatised/2,              % +Domain, -Pattern
            progress/3                  % +Event, +Context, -State
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(candidates).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module(durative).
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module(timing).

/** <module> The basic action theory: preconditions and progression
*/

%!  possible(?Action, +Context, -Event) is nondet.
%
%   A program can take Action here, which begins with Event. Binds Action's variables.

possible(Written, In, Event) :-
    In = in(D, state(_, Running, _), _, _),
    (   ground(Written),
        recall(D, literal(Written), Kind-Conditions)
    ->  may_begin(Event, Written),
        some_precondition(Conditions, In),
        first_event(Kind, Written, Running, Event)
    ;   switch(D, Written, _, _)
    ->  switched(Written, In, A),
        Event = act(A)
    ;   action_reference(Written, action, In, A),
        may_begin(Event, A),
        precondition_holds(D, A, In),
        must_be_ground(A),
        action_kind(D, A, Kind),
        note_literal(D, A, Kind),
        first_event(Kind, A, Running, Event)
    ).

% Where one event is asked for, the preconditions of other actions need not be read.
may_begin(Event, A) :-
    ( var(Event) -> true ; \+ \+ arg(1, Event, A) ).

% An action with no fluent in its arguments stands for itself in every state.
note_literal(D, A, Kind) :-
    (   first_time(D, noted(A)),
        literal(D, A)
    ->  preconditions(D, A, Conditions),
        remember(D, literal(A), Kind-Conditions)
    ;   true
    ).

some_precondition([_-C|Conditions], In) :-
    ( ( C == true ; holds(C, In) ) -> true ; some_precondition(Conditions, In) ).

first_event(instant, A, _, act(A)).
first_event(durative, A, Running, start(A)) :-
    \+ memberchk(A, Running).

%!  switch(+Domain, +Action, -Fluent, -Value) is semidet.
%
%   Action is IndiGolog's `set` or `unset`, and not the domain's own.

switch(D, A, F, V) :-
    nonvar(A),
    ( A = set(F) -> V = true ; A = unset(F), V = false ),
    \+ named(D, action, A),
    \+ named(D, exogenous, A),
    \+ named(D, procedure, A).

switched(Switch, In, A) :-
    In = in(D, _, _, _),
    Switch =.. [Name, Written],
    (   nonvar(Written),
        fluent_reference(Written, In, F),
        instance_of(D, fluent, F)
    *-> A =.. [Name, F],
        must_be_ground(A)
    ;   mistake(near(Switch), "only a declared fluent can be set or unset, and ~w is none~w",
                [Written, '$hint'(Written, [fluent])])
    ).

action_reference(Written, Kind, In, A) :-
    In = in(D, _, _, _),
    evaluate_arguments(Written, In, Evaluated),
    instances(D, Kind, Evaluated, Instances),
    (   Instances \== []
    ->  (   Kind == action
        ->  candidate(instances(Evaluated), Instances, preconditions, In, Evaluated)
        ;   member(Evaluated, Instances)
        ),
        A = Evaluated
    ;   Evaluated \== Written,
        instances(D, Kind, Written, AsWritten),
        AsWritten \== []
    ->  member(Written, AsWritten),
        A = Written
    ;   instances(D, exogenous, Evaluated, []),
        not_an_instance(D, Written, Evaluated, action, "it is never possible"),
        fail
    ).

precondition_holds(D, A, In) :-
    preconditions(D, A, Conditions),
    (   ground(A)
    ->  some_precondition(Conditions, In)
    ;   member(A-C, Conditions),
        holds(C, In)
    ).

%!  preconditions(+Domain, +Action, -Conditions) is det.
%
%   Conditions holds `Action-C` for each `poss` that matches.

preconditions(D, A, Conditions) :-
    memo_all(D, poss(A), A-C, each_declared(D, poss(A, C), A, _), Conditions).

must_be_ground(A) :-
    (   ground(A)
    ->  true
    ;   mistake(near(A), "nothing says which values the arguments of ~w can take: bind them in \c
                          a test or in its precondition, or give them a domain", [A])
    ).

action_kind(D, A, Kind) :-
    memo(D, kind(A), Found, find_kind(D, A, Found)),
    Kind = Found.

find_kind(D, A, Kind) :-
    (   is_instance(D, exogenous, A)
    ->  Kind = exogenous
    ;   \+ is_instance(D, action, A)
    ->  Kind = undeclared
    ;   lasting(D, A, N)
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
    ;   may_last(D, A),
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
    unhindered(D, A, In),
    must_be_ground(A),
    action_kind(D, A, exogenous).

unhindered(D, A, In) :-
    (   preconditions(D, A, [])
    ->  true
    ;   precondition_holds(D, A, In)
    ).

%!  disturbable(+Context) is semidet.
%
%   An `exog_action` is possible, `exog_limit` aside.

disturbable(In) :-
    In = in(D, _, _, _),
    instance_of(D, exogenous, A),
    unhindered(D, A, In),
    ( ground(A) -> is_instance(D, exogenous, A) ; true ),
    !.

%!  possible_term(?Term, +Context) is nondet.
%
%   The condition `poss(Term)`.

possible_term(Term, In) :-
    In = in(D, state(_, Running, _), _, _),
    entering(poss(Term), In, In1),
    (   part_of(Term, A),
        \+ named(D, action, Term),
        \+ named(D, exogenous, Term)
    ->  (   Term = start(_)
        ->  possible(A, In1, start(_))
        ;   member(Action, Running),
            holds('$is'(Action, A), In1),       % which evaluates the fluents in its arguments
            Term =.. [Name, _|Reading],
            Step =.. [Name, Action|Reading],
            must_not_read_limit(D, Step),
            ( Step = end(_) -> true ; closing(Action, In1, Step) )
        )
    ;   ( ( var(Term) ; named(D, action, Term) ; switch(D, Term, _, _) ) -> true ),
        possible(Term, In1, _)
    ;   ( var(Term) -> true ; named(D, exogenous, Term) ),
        evaluate_arguments(Term, In1, A),
        instance_of(D, exogenous, A),
        exogenous_precondition_holds(D, A, In1)
    ).

% `poss(failed(A))` shows whether `exog_limit` is used up, so `tighten` cannot vary that. A rule can
% build this condition, which is why it is caught where it is read.
must_not_read_limit(D, Term) :-
    (   Term = failed(A),
        recall(D, varied_limit, N-Name),
        declares(D, exog_failure(A, _))
    ->  mistake(in(N, Name), "the verdict need not be monotone in ~w: the condition ~w asks whether \c
                              an action can still fail, and so reads the limit", [Name, poss(Term)])
    ;   true
    ).

%!  ground_event(+Context, -Event) is nondet.
%
%   Every event there is, possible or not. A `set` or `unset` counts if some program names it.

ground_event(In, Event) :-
    In = in(D, _, _, _),
    member(Kind, [action, exogenous]),
    instance_of(D, Kind, A),
    must_be_ground(A),
    (   durative(D, A)
    ->  ( Event = start(A) ; conceivable_closing(A, In, Event) )
    ;   Event = act(A)
    ).
ground_event(in(D, _, _, _), act(A)) :-
    memo_all(D, switches, Switch, written_switch(D, Switch), Switches),
    member(A, Switches).

written_switch(D, A) :-
    ( declared_clause(D, proc(_, Program), _, _) ; declared_clause(D, maintenance(Program), _, _) ),
    subterm(Program, Written),
    switch(D, Written, Fluent, _),
    callable(Fluent),
    ( ground(Fluent), is_instance(D, fluent, Fluent) -> F = Fluent ; same_functor(Fluent, F) ),
    instance_of(D, fluent, F),
    must_be_ground(F),
    functor(Written, Name, 1),
    A =.. [Name, F].

%!  owner(+Domain, +Event, -Owner) is det.

owner(D, Event, Owner) :-
    memo(D, owner(Event), Found, find_owner(D, Event, Found)),
    Owner = Found.

find_owner(_, end(_), environment) :- !.
find_owner(_, end(_, _), environment) :- !.
find_owner(_, failed(_), exogenous) :- !.
find_owner(_, cancel(_), controller) :- !.
find_owner(D, Event, Owner) :-
    arg(1, Event, A),
    (   action_kind(D, A, exogenous)
    ->  Owner = exogenous
    ;   \+ switch(D, A, _, _),
        declared(D, env_action(A), _)
    ->  Owner = environment
    ;   Owner = controller
    ).

%!  written_for(+Domain, +Event, +Plain, +Declaration, -Answers) is det.
%
%   Answers holds `Clause-Answer` for the answers to Declaration that apply to Event, in the order
%   of the text. Its first argument is the action's place. One that names a durative action by
%   itself applies to its half Plain, which is `start` or `end`. An end with a reading gets all that
%   the end without it would.

written_for(D, end(A, V), Plain, Declaration, Answers) :- !,
    answers(D, end(A, V), Declaration, Own),
    written_for(D, end(A), Plain, Declaration, Shared),
    append(Own, Shared, All),
    keysort(All, Answers).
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
    findall(N-Declaration, ( arg(1, Declaration, Term), answer(D, Declaration, N) ), Answers).

answer(D, Declaration, N) :-
    (   Declaration = guard(_, _)
    ->  declared(D, Declaration, N)
    ;   arg(2, Declaration, FluentOrClock),
        each_declared(D, Declaration, FluentOrClock, N)
    ).

%!  progress(+Event, +Context, -State) is det.
%
%   State follows Event. Every condition is read in the state before it.

progress(Event, In, state(Left, Running, Bits)) :-
    In = in(D, state(Left0, Running0, Bits0), _, _),
    (   recall(D, fixed_changes(Event), Fixed)
    ->  Changes = Fixed
    ;   changes(Event, In, Changes),
        (   first_time(D, progressed(Event)),
            unconditional(D, Event)
        ->  remember(D, fixed_changes(Event), Changes)
        ;   true
        )
    ),
    foldl(assign(D), Changes, Bits0, Bits),
    running(Event, Running0, Running),
    (   integer(Left0),
        owner(D, Event, exogenous)
    ->  Left is max(0, Left0 - 1)
    ;   Left = Left0
    ).

changes(Event, In, Changes) :-
    In = in(D, _, _, _),
    findall(F-Change, change(Event, In, F, Change), All),
    grouped(All, Grouped),
    maplist(winner(D, Event), Grouped, Written),
    findall(Change, imposed(Event, In, Change), Imposed),
    append(Written, Imposed, Changes).

unconditional(D, Event) :-
    \+ axiomatised(D, _),
    forall(effect_of(D, Event, effect(_, F, _, C, _)), ( C == true, ground(F) )),
    \+ timed_by_state(D, Event).

running(act(_), Running, Running) :- !.
running(start(A), Running0, Running) :- !,
    sort([A|Running0], Running).
running(Closing, Running0, Running) :-
    arg(1, Closing, A),
    ( selectchk(A, Running0, Others) -> Running = Others ; Running = Running0 ).

% What an event does by its very kind, whatever the axioms say.
imposed(act(A), in(D, _, _, _), F-V) :-
    switch(D, A, F, V).
imposed(end(A, V), in(D, _, _, _), F-V) :-
    sensed(D, A, F).
imposed(Event, In, Change) :-
    duration_change(Event, In, Change).

% The changes come in order of precedence, so the first wins.
winner(D, Event, F-[change(Source, V, N)|Others], F-V) :-
    (   member(change(Other, W, M), Others),
        W \== V,
        Source-Other \== causes_true-causes_false
    ->  event_term(Event, A),
        (   first_time(D, conflict(N, M))
        ->  warn(D, in(M, _), "the effects of ~w disagree on ~w: ~w wins over ~w", [A, F, V, W])
        ;   true
        )
    ;   true
    ).

change(Event, In, F, change(ssa, V, N)) :-
    In = in(D, _, _, _),
    axiomatised(D, F),
    event_term(Event, A),
    successor_value(F, A, In, V, N).
change(Event, In, F, change(Source, V, N)) :-
    In = in(D, _, _, _),
    effect_of(D, Event, effect(Source, F, V, C, N)),
    effect_applies(F, V, C, N, In),
    suits(D, F, V, N).

%!  effect_of(+Domain, +Event, -Effect) is nondet.
%!  axiomatised(+Domain, -Pattern) is nondet.
%
%   Effect is `effect(Declaration, Fluent, Value, Condition, Clause)`. There is one Pattern for each
%   name of a fluent with an `ssa`.

effect_of(D, Event, Effect) :-
    memo_all(D, effects(Event), Each, effect(D, Event, Each), Effects),
    member(Effect, Effects).

axiomatised(D, Pattern) :-
    memo_all(D, axiomatised, F,
             ( entry(D, names(fluent), _, Name/Arity),
               functor(F, Name, Arity),
               declares(D, ssa(F, _, _))
             ),
             Patterns),
    member(Pattern, Patterns).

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
    instance_of(D, fluent, F),
    \+ ground(F),
    each_declared(D, ssa(F, A, C), F, N),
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
            ( effects_named(Event, Term),
              arg(1, Declaration, Term),
              declared_clause(D, Declaration, _, IsFact)
            ),
            Heads),
    (   member(Head-false, Heads),
        \+ ground(Head)
    ->  findall(F, ( member(F-_, Heads), instance_of(D, fluent, F) ), Found),
        sort(Found, Instances),
        member(F, Instances)
    ;   Heads \== []
    ).

effects_named(Event, Term) :-
    event_term(Event, Term).
effects_named(end(A), A).
effects_named(end(A, _), Term) :-
    effects_named(end(A), Term).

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
    ;   instance_of(D, fluent, F),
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
    ->  first_time(D, lost_effect(N)),
        warn(D, in(N, F), "~w is not a declared fluent, so this effect is lost~w",
             [F, '$hint'(F, [fluent])]),
        fail
    ;   must_suit(D, N, F, V)
    ).
