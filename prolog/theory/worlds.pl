:- module(gocos_worlds,
          [ worlds/2,                   % +Domain, -Worlds
            setting/4                   % +Domain, +Name, +Default, -Value
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/goals').
:- use_module('../base/limits').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').
:- use_module(timing).

/** <module> The initial states
*/

%!  worlds(+Domain, -Worlds) is det.
%
%   Worlds holds `Assignment-State` for each assignment to the unknown fluents that satisfies the
%   assumptions.

worlds(D, Worlds) :-
    setting(D, exog_limit, inf, Left),
    findall(F-Values, unknown(D, F, Values), All),
    list_to_set(All, Unknowns),
    findall(C, declared(D, assume(C), _), Assumptions),
    foldl(times_values, Unknowns, 1, Assignments),
    (   limit(assignments, Most),
        Assignments > Most
    ->  limit_reached(near(unknown(_, _)), "unknown/2 allows more than ~w assignments", [Most])
    ;   true
    ),
    limit(worlds, Limit),
    TooMany is Limit + 1,
    once(findnsols(TooMany, World, world(D, Unknowns, Assumptions, Left, World), Worlds)),
    (   Worlds == []
    ->  mistake(near(assume(_)), "no initial state satisfies all that assume/1 asks", [])
    ;   length(Worlds, TooMany)
    ->  limit_reached(near(unknown(_, _)), "unknown/2 allows more than ~w worlds", [Limit])
    ;   true
    ).

times_values(_-Values, Count0, Count) :-
    length(Values, Length),
    Count is Count0 * Length.

world(D, Unknowns, Assumptions, Left, Assignment-State) :-
    foldl(choose_value(D), Unknowns, Assignment, 0, Bits),
    State = state(Left, [], Bits),
    context(D, State, In),
    forall(member(C, Assumptions), holds(C, In)).

choose_value(D, F-Values, F-V, Bits0, Bits) :-
    member(V, Values),
    assign(D, F-V, Bits0, Bits).

unknown(D, F, Values) :-
    each_declared(D, unknown(F, Domain), F, N),
    instances(D, fluent, F, Instances),
    (   Instances == []
    ->  mistake(in(N, F), "~w is not a declared fluent~w",
                [F, '$hint'(F, [fluent, declared_by("rel_fluent or fun_fluent")])])
    ;   \+ ground(Instances)
    ->  mistake(in(N, F), "nothing says which instances of ~w are unknown", [F])
    ;   member(F, Instances)
    ),
    domain_values(D, Domain, Listed),
    list_to_set(Listed, Values),
    (   ( Values == [] ; \+ ground(Values) )
    ->  mistake(in(N, Domain), "unknown/2 needs a list of the values that ~w may have", [F])
    ;   is_instance(D, relational, F),
        subtract(Values, [true, false], [V|_])
    ->  mistake(in(N, V), "the relational fluent ~w is true or false, and cannot be ~w", [F, V])
    ;   memo(D, unknown(F), First, First = Values),
        First \== Values
    ->  mistake(in(N, F), "unknown/2 gives ~w two different lists of values", [F])
    ;   true
    ).

%!  setting(+Domain, +Name, +Default, -Value) is det.
%
%   The one value of `exog_limit`, `objective` or `min_slack`.

setting(D, Name, Default, Value) :-
    Declaration =.. [Name, V],
    findall(N-Meant, ( declared(D, Declaration, N), setting_value(Name, D, N, V, Meant) ), Settings),
    (   Settings = [_-Value|Others]
    ->  (   member(N-Other, Others),
            Other \== Value
        ->  mistake(in(N, Other), "~w is declared both as ~w and as ~w", [Name, Value, Other])
        ;   true
        )
    ;   Value = Default
    ).

setting_value(exog_limit, D, N, V, Limit) :-
    (   ( integer(V), V >= 0 ; V == inf )
    ->  Limit = V
    ;   atom(V),
        recall(D, parameter, V),
        recall(D, parameter_at(N, limit), _)
    ->  remember(D, varied_limit, N-V),
        ( recall(D, parameter_value, Value) -> Limit = Value ; Limit = inf )
    ;   atom(V)
    ->  mistake(in(N, V), "exog_limit is a whole number from 0, and cannot be ~w: write one, or \c
                           let `gocos tighten --parameter ~w` find one", [V, V])
    ;   mistake(in(N, V), "exog_limit is a whole number from 0, and cannot be ~w", [V])
    ).
setting_value(objective, _, N, V, V) :-
    Objectives = [finish, safe, forever],
    (   atom(V),
        memberchk(V, Objectives)
    ->  true
    ;   mistake(in(N, V), "the objective is finish or safe for a program that ends, or else \c
                           forever, and cannot be ~w~w",
                [V, '$hint'(V, [among(Objectives)])])
    ).
setting_value(min_slack, D, N, V, Slack) :-
    time_constant(D, in(N, V), V, Slack).
