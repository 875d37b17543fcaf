:- module(gocos_timing,
          [ guard/3,                    % +Domain, +Event, -Bounds
            resets/3,                   % +Event, +Context, -Clocks
            deadlines/2,                % +Context, -Bounds
            duration_bounds/5,          % +Domain, +Clause, +Duration, -Min, -Max
            bounds/5,                   % +Domain, +Clause, +Kind, +Guard, -Bounds
            time_constant/4             % +Domain, +Where, +Term, -Time
          ]).
:- use_module(library(lists)).
:- use_module(bat).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module('../base/store').

/** <module> Guards, resets, deadlines and durations

A bound is `bound(Clock, Relation, Time)`. A clock is `clock(X)` if it is declared, and `action(A)`
if it times the durative action A. Time is an integer or a rational.
*/

%!  guard(+Domain, +Event, -Bounds) is det.

guard(D, Event, Bounds) :-
    memo(D, guard(Event), Bounds,
         ( findall(Bound, guard_bound(D, Event, Bound), All), list_to_set(All, Bounds) )).

guard_bound(D, Event, Bound) :-
    written_for(D, Event, start, guard(_, _), Guards),
    member(N-guard(_, Guard), Guards),
    bounds(D, N, guard, Guard, Bounds),
    member(Bound, Bounds).
guard_bound(D, end(A), Bound) :-
    duration(D, A, Min, Max),
    (   Min > 0,
        Bound = bound(action(A), >=, Min)
    ;   Max \== inf,
        Bound = bound(action(A), =<, Max)
    ).

duration(D, A, Min, Max) :-
    memo(D, duration(A), Min-Max,
         ( declared(D, duration(A, Low, High), N),
           duration_bounds(D, N, duration(A, Low, High), Min, Max)
         )).

%!  duration_bounds(+Domain, +Clause, +Duration, -Min, -Max) is det.

duration_bounds(D, N, duration(A, Low, High), Min, Max) :-
    time_constant(D, in(N, Low), Low, Min),
    (   High == inf
    ->  Max = inf
    ;   time_constant(D, in(N, High), High, Max),
        (   Min =< Max
        ->  true
        ;   mistake(in(N, Low), "the least duration of ~w, ~w, is above its greatest, ~w",
                    [A, Low, High])
        )
    ).

%!  resets(+Event, +Context, -Clocks) is det.

resets(Event, In, Clocks) :-
    In = in(D, _, _, _),
    memo(D, resets(Event), Resets, written_for(D, Event, end, resets(_, _, _), Resets)),
    findall(Clock, reset(Resets, Event, In, Clock), All),
    sort(All, Clocks).

reset(_, start(A), _, action(A)).
reset(Resets, _, In, clock(X)) :-
    In = in(D, _, _, _),
    member(N-resets(_, X, C), Resets),
    instances(D, clock, X, Clocks),
    (   Clocks == []
    ->  undeclared_clock(N, X)
    ;   member(X, Clocks),
        holds(C, In)
    ).

%!  deadlines(+Context, -Bounds) is det.

deadlines(In, Bounds) :-
    findall(Bound, deadline(In, Bound), All),
    sort(All, Bounds).

deadline(In, Bound) :-
    In = in(D, _, _, _),
    memo(D, deadlines, Deadlines, findall(N-C-G, declared(D, deadline(C, G), N), Deadlines)),
    member(N-C-G, Deadlines),
    holds(C, In),
    bounds(D, N, deadline, G, Bounds),
    member(Bound, Bounds).
deadline(in(D, state(_, Running, _), _, _), bound(action(A), =<, Max)) :-
    member(A, Running),
    duration(D, A, _, Max),
    Max \== inf.

%!  bounds(+Domain, +Clause, +Kind, +Guard, -Bounds) is det.
%
%   Kind is `guard`, or `deadline` if only upper bounds are allowed.

bounds(D, N, Kind, Guard, Bounds) :-
    phrase(bounds(Guard, D, N, Kind), Bounds).

bounds(Guard, _, _, _) -->
    { Guard == true },
    !.
bounds(Guard, D, N, Kind) -->
    { nonvar(Guard), ( Guard = and(G1, G2) ; Guard = (G1, G2) ) },
    !,
    bounds(G1, D, N, Kind),
    bounds(G2, D, N, Kind).
bounds(Guard, D, N, Kind) -->
    { compound(Guard),
      compound_name_arguments(Guard, Written, [Left, Right]),
      converse(Written, Converse)
    },
    !,
    {   \+ is_clock(D, Left),
        ( is_clock(D, Right) ; number(Left) )
    ->  X = Right, Relation = Converse, Term = Left
    ;   X = Left, Relation = Written, Term = Right
    },
    { is_clock(D, X) -> true ; undeclared_clock(N, X) },
    (   { Term == inf, upper(Relation) }
    ->  []
    ;   { Kind == deadline, \+ upper(Relation) }
    ->  { mistake(in(N, Guard), "a deadline is an upper bound, with < or =<, and ~w is not",
                  [Guard]) }
    ;   { time_constant(D, in(N, Term), Term, Time) },
        [bound(clock(X), Relation, Time)]
    ).
bounds(Guard, _, N, Kind) -->
    { mistake(in(N, Guard), "~w is not a ~w: compare clocks with constants, using <, =<, =, >= \c
                             or >, and join the bounds with and/2", [Guard, Kind]) }.

is_clock(D, X) :-
    ground(X),
    is_instance(D, clock, X).

converse(<, >).
converse(=<, >=).
converse(=, =).
converse(>=, =<).
converse(>, <).

upper(<).
upper(=<).

undeclared_clock(N, X) :-
    mistake(in(N, X), "~w is not a declared clock~w", [X, hint(X, [clock])]).

%!  time_constant(+Domain, +Where, +Term, -Time) is det.

time_constant(D, Where, Term, Time) :-
    (   exact(Term, D, Where, Time0)
    ->  (   Time0 >= 0
        ->  Time = Time0
        ;   mistake(Where, "a time cannot be negative, and ~w is", [Term])
        )
    ;   mistake(Where, "~w is not a time: write a constant such as 2, 0.1 or 1/3", [Term])
    ).

exact(Term, _, _, Term) :-
    rational(Term),
    !.
exact(Term, D, Where, Time) :-
    float(Term),
    !,
    abs(Term) < inf,
    decimal(Term, D, Where, Time).
exact(Term, D, Where, Time) :-
    compound(Term),
    compound_name_arguments(Term, Operator, [Left, Right]),
    exact(Left, D, Where, X),
    exact(Right, D, Where, Y),
    operation(Operator, X, Y, Time).

operation(+, X, Y, Z) :- Z is X + Y.
operation(-, X, Y, Z) :- Z is X - Y.
operation(*, X, Y, Z) :- Z is X * Y.
operation(/, X, Y, Z) :- Y =\= 0, Z is X rdiv Y.

% Any decimal of up to 15 digits survives being read as a float. A float that needs more has been
% rounded, by the reader or by is/2, and we say what we make of it.
decimal(Float, D, Where, Time) :-
    format(string(Text), "~14e", [Float]),
    split_string(Text, ".e", "", [Units, Decimals, Power]),
    string_concat(Units, Decimals, Digits),
    number_string(Mantissa, Digits),
    number_string(Exponent, Power),
    Shift is Exponent - 14,
    Rounded is Mantissa * 10^max(0, Shift) rdiv 10^max(0, -Shift),
    (   number_string(Float, Text)
    ->  Time = Rounded
    ;   Simplest is rationalize(Float),
        ( denominator(Simplest) =< 1_000_000 -> Time = Simplest ; Time = Rounded ),
        rational(Time, Numerator, Denominator),
        warn(D, Where, "the float ~w is not exact, and is read as ~w: write the fraction, \c
                        without is/2", [Float, Numerator/Denominator])
    ).
