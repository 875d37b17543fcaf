:- module(gocos_durative,
          [ may_last/2,                 % +Domain, +Pattern
            lasting/3,                  % +Domain, +Action, -Clause
            closing/3,                  % +Action, +Context, ?Event
            closes/1,                   % +Event
            ways_to_close/3,            % +Domain, +Action, -Ways
            conceivable_closing/3,      % +Action, +Context, -Event
            sensed/3,                   % +Domain, +Action, -Fluent
            must_be_readable/3,         % +Domain, +Clause, +Fluent
            unsupported_sensing/3       % +Domain, ?Action, -Finding
          ]).
:- use_module(library(lists)).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> How a durative action closes: it ends, with a reading or without, fails, or is cancelled
*/

%!  may_last(+Domain, +Pattern) is semidet.
%!  lasting(+Domain, +Action, -Clause) is semidet.
%
%   Clause makes Action durative. One that senses is so even without a duration, which is then 0.
%   may_last/2 looks at the heads of the clauses alone.

may_last(D, A) :-
    making_last(A, Declaration),
    declares(D, Declaration),
    !.

lasting(D, A, N) :-
    making_last(A, Declaration),
    declared(D, Declaration, N),
    !.

making_last(A, duration(A, _, _)).
making_last(A, duration(A, _, _, _)).
making_last(A, senses(A, _)).

%!  closing(+Action, +Context, ?Event) is nondet.
%
%   Event can close the running Action here.

closing(A, In, Event) :-
    In = in(D, _, _, _),
    ways_to_close(D, A, Ways),
    member(Way, Ways),
    offered(Way, A, In, Event).

offered(end, A, _, end(A)).
offered(reading(F, Readings), A, In, end(A, V)) :-
    findall(W, ( member(reading(W, C, N), Readings), holds(C, In), readable(In, N, F, W) ), All),
    list_to_set(All, Values),
    member(V, Values).
offered(cancel(Conditions), A, In, cancel(A)) :-
    some_holds(Conditions, In).
offered(failed(Conditions), A, In, failed(A)) :-
    In = in(_, state(Left, _, _), _, _),
    Left \== 0,
    some_holds(Conditions, In).

some_holds(Conditions, In) :-
    member(C, Conditions),
    holds(C, In),
    !.

readable(in(D, _, _, _), N, F, V) :-
    (   \+ ground(V)
    ->  mistake(in(N, F), "nothing says which values ~w can be read as", [F])
    ;   must_suit(D, N, F, V)
    ).

%!  closes(+Event) is semidet.

closes(end(_)).
closes(end(_, _)).
closes(failed(_)).
closes(cancel(_)).

%!  conceivable_closing(+Action, +Context, -Event) is nondet.
%
%   As closing/3, but whatever the conditions say, unless one is needed to bind a reading.

conceivable_closing(A, In, Event) :-
    In = in(D, _, _, _),
    ways_to_close(D, A, Ways),
    member(Way, Ways),
    (   Way = reading(F, Readings)
    ->  member(reading(V, C, N), Readings),
        ( ground(V) -> true ; holds(C, In) ),
        readable(In, N, F, V),
        Event = end(A, V)
    ;   functor(Way, Name, _),
        Event =.. [Name, A]
    ).

%!  ways_to_close(+Domain, +Action, -Ways) is det.
%
%   Ways begins with `end`, or with `reading(Fluent, Readings)`, where each of Readings is
%   `reading(Value, Condition, Clause)`. Then `cancel(Conditions)` and `failed(Conditions)` may
%   follow.

ways_to_close(D, A, Ways) :-
    memo_all(D, ways_to_close(A), Way, way(D, A, Way), Ways).

way(D, A, Way) :-
    (   sensing(D, A, F, N)
    ->  must_not_be_action(D, N, end(A, _)),
        must_be_readable(D, N, F),
        findall(reading(V, C, M), declared(D, sensed_value(F, V, C), M), Declared),
        (   Declared == []
        ->  Way = reading(F, [reading(true, true, N), reading(false, true, N)])
        ;   Way = reading(F, Declared)
        )
    ;   Way = end
    ).
way(D, A, Way) :-
    member(Name-Declaration, [cancel-cancellable(A, C), failed-exog_failure(A, C)]),
    findall(C, declared(D, Declaration, _), Conditions),
    once(declared(D, Declaration, N)),
    Step =.. [Name, A],
    must_not_be_action(D, N, Step),
    Way =.. [Name, Conditions].

% Steps are told apart by their text.
must_not_be_action(D, N, Step) :-
    (   member(Kind, [action, exogenous]),
        instances(D, Kind, Step, [_|_])
    ->  mistake(in(N, _), "this would add the step ~w, which is an action already", [Step])
    ;   true
    ).

%!  sensed(+Domain, +Action, -Fluent) is semidet.

sensed(D, A, F) :-
    ways_to_close(D, A, [reading(F, _)|_]).

sensing(D, A, F, N) :-
    findall(M-G, declared(D, senses(A, G), M), [N-F|Others]),
    (   \+ ( ground(F), is_instance(D, fluent, F) )
    ->  mistake(in(N, F), "~w senses ~w, which is not one declared fluent~w",
                [A, F, '$hint'(F, [fluent])])
    ;   member(M-G, Others),
        G \== F
    ->  mistake(in(M, G), "~w senses both ~w and ~w, but it ends with one reading", [A, F, G])
    ;   true
    ).

%!  must_be_readable(+Domain, +Clause, +Fluent) is det.
%
%   Something says which values Fluent, which Clause senses, can be read as.

must_be_readable(D, N, F) :-
    (   (   relational(D, F)
        ;   ground(F) -> \+ \+ declared(D, sensed_value(F, _, _), _)
        ;   declares(D, sensed_value(F, _, _))
        )
    ->  true
    ;   same_functor(F, Any),
        findall(V, written_value(D, Any, V), All),
        sort(All, Known),
        ( Known = [_, _|_] -> Values = Known ; Values = ['$VAR'('...')] ),
        mistake(in(N, F), "~w is not relational, so say which values can be read: add \c
                           sensed_value(~w, V, true) :- member(V, ~w).", [F, Any, Values])
    ).

written_value(D, F, V) :-
    ( declared_clause(D, initially(F, V), _, _) ; declared_clause(D, causes_val(_, F, V, _), _, _) ),
    ground(V).

%!  unsupported_sensing(+Domain, ?Action, -Finding) is semidet.
%
%   Action narrows or forgets what is known of a fluent, and Finding refuses it.

unsupported_sensing(D, A, finding(near(A), Format, [A, Name/Arity])) :-
    knowledge_declaration(A, Declaration),
    declared(D, Declaration, _),
    !,
    functor(Declaration, Name, Arity),
    Format = "~w is a sensing action by ~w, which is not supported, as a fluent has one value \c
              here: use senses/2 and sensed_value/3".
