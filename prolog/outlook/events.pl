:- module(gocos_events,
          [ action_event/3,             % +Domain, +Action, -Number
            note_exogenous/1,           % +Domain
            described_events/2          % +Domain, -Descriptions
          ]).
:- use_module(library(apply)).
:- use_module(library(assoc)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../theory/durative').
:- use_module('../theory/timing').
:- use_module(listing).
:- use_module(symbolic).
:- use_module(values).

/** <module> The ground events that can happen, with their preconditions, effects and timing

This mirrors bat.pl. What cannot be read is left open: a fluent with such an effect is given up.
*/

%!  action_event(+Domain, +Action, -Number) is det.
%!  note_exogenous(+Domain) is det.
%
%   Numbers the first event of a ground action. note_exogenous/1 may be vague.

action_event(D, A, N) :-
    met(D, action, A),
    ( durative(D, A) -> event_number(D, start(A), N) ; event_number(D, act(A), N) ).

note_exogenous(D) :-
    instances(D, exogenous, _, Declared),
    (   ground(Declared)
    ->  Actions = Declared
    ;   fine(D)
    ->  reading(D, no_events, R),
        findall(A, ( member(A, Declared), ( ground(A) -> true ; action_case(A, exogenous, R, _) ) ),
                Actions)
    ;   vague
    ),
    forall(member(A, Actions), event_number(D, act(A), _)).

event_number(D, Event, N) :-
    memo(D, outlook_event(Event), Known, appended(D, Event, Known)),
    N = Known.

% A limit may have struck between the two writes, and an event must have one number.
appended(D, Event, N) :-
    (   table_size(D, outlook_events, Size),
        Last is Size - 1,
        entry(D, outlook_events, Last, Event)
    ->  N = Last
    ;   append_entry(D, outlook_events, Event, N)
    ).

%!  described_events(+Domain, -Descriptions) is det.
%
%   Each is `event(Event, Owner, Precondition, Effects, Windows, Resets, Durations)`, in the order of
%   their numbers. An effect is `Fluent-Value-Proposition`, a reset `Clock-Proposition`, and a
%   duration `Min-Max-Proposition`, of which the first that holds applies. Adds the closings of each
%   start, and the values that the effects bring. May be vague.

described_events(D, Descriptions) :-
    reading(D, no_events, R),
    forall(( entry(D, outlook_events, _, start(A)), closing_case(D, R, A, Closing, _) ),
           event_number(D, Closing, _)),
    findall(Description,
            ( entry(D, outlook_events, _, Event), description(D, R, Event, Description) ),
            Descriptions).

description(D, R, Event, event(Event, Owner, Precondition, Effects, Windows, Resets, Durations)) :-
    owner(D, Event, Owner),
    precondition(Event, D, R, Owner, Precondition),
    findall(Effect, effect(D, R, Event, Precondition, Effect), Effects),
    written_windows(D, Event, Written),
    maplist(exclude(subsumes_term(bound(action(_), _, _))), Written, Windows),
    findall(Reset, reset(D, R, Event, Reset), Resets),
    ( Event = start(A) -> durations(D, R, A, Durations) ; Durations = [] ),
    !.

% exog_limit may rule an exogenous step out, so it is never certain. Of a failure, the proofs need the
% condition alone.
precondition(Event, D, R, Owner, P) :-
    arg(1, Event, A),
    (   closes(Event)
    ->  findall(Case, closing_case(D, R, A, Event, Case), Cases),
        Running = runs(A)
    ;   switch(D, A, _, _)
    ->  Cases = [true],
        Running = true
    ;   preconditions(D, A, Conditions),
        (   Conditions == [],
            Owner == exogenous
        ->  Cases = [true]
        ;   findall(Case, ( member(A-C, Conditions), proposition(C, R, Case) ), Cases)
        ),
        ( Event = start(_) -> Running = not(runs(A)) ; Running = true )
    ),
    junction(or, Cases, Possible),
    ( Owner == exogenous, Event \= failed(_) -> Allowed = unknown ; Allowed = true ),
    junction(and, [Running, Possible, Allowed], P).

closing_case(D, R, A, Event, P) :-
    ways_to_close(D, A, Ways),
    member(Way, Ways),
    (   Way == end
    ->  Event = end(A),
        P = true
    ;   Way = reading(_, Readings)
    ->  remember(D, outlook_senses, true),
        member(reading(V, C, _), Readings),
        ( ground(V) -> proposition(C, R, P) ; case(C, R, P) ),
        ( plain(V) -> Event = end(A, V) ; vague )
    ;   Way =.. [Name, Conditions],
        Event =.. [Name, A],
        member(C, Conditions),
        proposition(C, R, P)
    ).

plain(V) :-
    ground(V),
    \+ has_quantity(V).

effect(D, R, Event, Precondition, F-V-P) :-
    change(D, R, Event, Fluent, Goal, F, V, P),
    unless_vague(( findall(F-V-P, Goal, Cases),
                   reachable(D, Precondition, Cases, Reachable),
                   findall(F-V-P, ( member(F-V-P, Reachable), noted(D, F, V) ), Found)
                 ),
                 ( ( var(Fluent) -> vague ; give_up_on(D, Fluent) ), Found = [] )),
    member(F-V-P, Found).

% It is mostly a precondition that keeps a number within bounds, so the fine grounding must ask.
% Both can have a case for each pair of values, so the cases that agree on a value share the work.
reachable(D, Precondition, Cases, Reachable) :-
    (   fine(D),
        compound(Precondition)
    ->  length(Cases, Count),
        findall(Literals-(N-Case),
                ( nth0(N, Cases, Case),
                  Case = _-_-When,
                  (   Count =< 64, brings_nothing_new(D, Case)
                  ->  Literals = []
                  ;   findall(is(F, V), conjunct(When, is(F, V)), Literals)
                  )
                ),
                Keyed),
        findall(Numbered, compatible(Keyed, Precondition, Numbered), Kept),
        keysort(Kept, Ordered),
        pairs_values(Ordered, Reachable)
    ;   Reachable = Cases
    ).

brings_nothing_new(D, F-V-_) :-
    ground(V),
    values(D, F, Values),
    Values \== quantity,
    memberchk(V, Values).

compatible(Keyed, _, Case) :-
    member([]-Case, Keyed).
compatible(Keyed, P, Case) :-
    findall(F-(V-(Others-One)), member([is(F, V)|Others]-One, Keyed), Pairs),
    grouped(Pairs, Fluents),
    member(F-ByValue, Fluents),
    alternatives(P, F, Index, Elsewhere),
    grouped(ByValue, Groups),
    member(V-Group, Groups),
    ( get_assoc(V, Index, Own) -> append(Own, Elsewhere, Parts) ; Parts = Elsewhere ),
    given(F, V, or(Parts), Rest),
    Rest \== false,
    compatible(Group, Rest, Case).

% The disjuncts of P by the value that they need F to have, and those that need none.
alternatives(P, F, Index, Elsewhere) :-
    ( P = or(Parts) -> true ; Parts = [P] ),
    findall(V-Part, ( member(Part, Parts), once(conjunct(Part, is(F, V))) ), Pairs),
    findall(Part, ( member(Part, Parts), \+ conjunct(Part, is(F, _)) ), Elsewhere),
    grouped(Pairs, Groups),
    ord_list_to_assoc(Groups, Index).

conjunct(P, P).
conjunct(and(Parts), P) :-
    member(Part, Parts),
    conjunct(Part, P).

% What is left of the proposition where the fluent has that value.
given(F, V, is(Same, Value), Rest) :-
    Same == F,
    !,
    ( Value == V -> Rest = true ; Rest = false ).
given(F, V, not(P), Rest) :- !,
    given(F, V, P, Positive),
    negation(Positive, Rest).
given(F, V, P, Rest) :-
    ( P = and(Parts), Connective = and ; P = or(Parts), Connective = or ),
    !,
    maplist(given(F, V), Parts, Rests),
    junction(Connective, Rests, Rest).
given(_, _, P, P).

% Each solution of Goal is an effect on an instance F of Fluent. The one that wins comes first.
change(D, _, Event, F, true, F, V, true) :-
    ( Event = act(A), switch(D, A, F, V) ; Event = end(A, V), sensed(D, A, F) ).
change(D, R, Event, Fluent, ( Affected, met(D, fluent, F), \+ Axiom, case(C, R, P) ), F, V, P) :-
    event_term(Event, A),
    Axiom = declared(D, ssa(F, A, _), _),       % which would win
    effect_of(D, Event, effect(_, Fluent, V, C, _)),
    (   V == false, compound(Fluent), \+ ground(Fluent), named(D, relational, Fluent)
    ->  Affected = ( instance(D, Fluent, F), must_be_boolean(D, F) )    % only true ones are tried
    ;   is_open(D, fluent, Fluent)
    ->  Affected = proposed(D, R, Fluent, [Fluent-C], F)
    ;   Affected = instance(D, Fluent, F)
    ).
change(D, R, Event, Fluent, ( Affected, successor(D, R, F, A, V, P) ), F, V, P) :-
    axiomatised(D, Fluent),
    event_term(Event, A),
    (   is_open(D, fluent, Fluent)
    ->  findall(Fluent-Loose, ( declared(D, ssa(Fluent, A, C), _), relaxed(C, Fluent, Loose) ), Axioms),
        Affected = proposed(D, R, Fluent, Axioms, F)
    ;   Affected = instance(D, Fluent, F)
    ).

instance(D, F, F) :-
    listed(D, fluent, F, Instances),
    member(F, Instances).

% Of an open fluent: those that are listed, and those to which a condition can bind it.
proposed(D, R, F, Conditions, F) :-
    findall(F,
            (   instance(D, F, F)
            ;   member(F-C, Conditions),
                b_setval(gocos_sought, F),
                case(C, R, _),
                ground(F),
                is_instance(D, fluent, F)
            ),
            All),
    sort(All, Instances),
    member(F, Instances).

must_be_boolean(D, F) :-
    ( boolean(D, F) -> true ; vague ).

boolean(D, F) :-
    values(D, F, [false, true]).

% An axiom that only keeps F as it is has no effect, unless F can be `fail`, which becomes `false`.
successor(D, R, F, A, V, P) :-
    next(D, R, F, A, Next),
    \+ ( Next == is(F, true), boolean(D, F) ),
    (   Next \== false, V = true, P = Next
    ;   Next \== true, V = false, ( Next == false -> P = true ; P = not(Next) )
    ).

% In Reiter's style all fluents are relational, so a later round can only find more instances.
next(D, R, F, A, Next) :-
    (   fine(D),
        recall(D, outlook_next(F, A), Known)
    ->  Next = Known
    ;   remember(D, outlook_listed_openly, false),
        findall(Case, ( declared(D, ssa(F, A, C), _), proposition(C, R, Case) ), [First|Cases]),
        junction(or, [First|Cases], Next),
        (   fine(D),
            \+ stands_for_value(D, F),
            recall(D, outlook_listed_openly, false)
        ->  remember(D, outlook_next(F, A), Next)
        ;   true
        )
    ).

noted(D, F, V) :-
    met(D, fluent, F),
    ( V == false -> true ; reached(D, F) ),
    (   \+ ground(V)
    ->  vague
    ;   plain(V)
    ->  add_value(D, F, V)
    ;   make_quantity(D, F),
        ( V = '$quantity'(Same, _), Same == F -> true ; may_be_any_term(D, F) )
    ).

reset(D, R, Event, X-P) :-
    written_for(D, Event, end, resets(_, _, _), Resets),
    member(_-resets(_, X, C), Resets),
    instance_of(D, clock, X),
    proposition(C, R, P).

% Where the durations cannot be read, both extremes are allowed for: that the action has to end at
% once, and that it never ends.
durations(D, R, A, Durations) :-
    unless_vague(findall(Duration, duration(D, R, A, Duration), Durations),
                 Durations = [0-0-unknown, 0-inf-true]).

duration(D, R, A, Min-Max-P) :-
    declared(D, duration(A, Low, High, C), N),
    term_variables(Low-High, Computed),
    case(C, R, P),
    ( member(Time, Computed), float(Time) -> vague ; true ),    % or it might earn a warning
    duration_bounds(D, N, duration(A, Low, High), Min, Max).
duration(D, _, A, Min-Max-true) :-
    usual_duration(D, A, Min, Max).
