:- module(gocos_timing,
          [ windows/3,                  % +Event, +Context, -Windows
            written_windows/3,          % +Domain, +Event, -Windows
            usual_duration/4,           % +Domain, +Action, -Min, -Max
            timed_by_state/2,           % +Domain, +Event
            fixed_timing/2,             % +Domain, +Event
            duration_change/3,          % +Event, +Context, -Change
            resets/3,                   % +Event, +Context, -Clocks
            deadlines/2,                % +Context, -Bounds
            running_deadline/3,         % +Action, +Context, -Bounds
            duration_bounds/5,          % +Domain, +Clause, +Duration, -Min, -Max
            bounds/5,                   % +Domain, +Clause, +Kind, +Guard, -Bounds
            converse/2,                 % ?Relation, ?Converse
            side/2,                     % ?Relation, ?Side
            time_constant/4             % +Domain, +Where, +Term, -Time
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(bat).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/store').
:- use_module('../base/terms').
:- autoload(windows, [disjoint_windows/2]).

/** <module> Guards, resets, deadlines and durations

A bound is `bound(Clock, Relation, Time)`. A clock is `clock(X)` if it is declared, and `action(A)`
if it times the durative action A. Time is an integer or a rational.
*/

%!  windows(+Event, +Context, -Windows) is det.
%
%   Event can happen where the bounds of one of Windows hold. They are disjoint, and at least one.

windows(Event, In, Windows) :-
    In = in(D, _, _, _),
    memo(D, windows(Event), Written, written_windows(D, Event, Written)),
    (   timed_by_state(D, Event)
    ->  arg(1, Event, A),
        ( Event = start(_) -> must_have_duration(A, In) ; true ),
        duration(A, In, Min, Max),
        findall(Bound, duration_bound(Event, Min, Max, Bound), Bounds),
        maplist(append(Bounds), Written, Windows)
    ;   Windows = Written
    ).

%!  written_windows(+Domain, +Event, -Windows) is det.
%
%   As windows/3, but without a duration that varies.

written_windows(D, Event, Windows) :-
    conjuncts(D, Event, Conjuncts),
    (   \+ memberchk(or(_, _), Conjuncts)
    ->  Windows = [Conjuncts]
    ;   disjoint_windows(Conjuncts, Windows),
        Windows \== []
    ->  true
    ;   once(subterm(Conjuncts, bound(X, _, _))),
        Windows = [[bound(X, <, 0)]]
    ).

conjuncts(D, Event, Conjuncts) :-
    memo(D, guard(Event), Conjuncts,
         ( findall(Conjunct, conjunct(D, Event, Conjunct), All), list_to_set(All, Conjuncts) )).

conjunct(D, Event, Conjunct) :-
    written_for(D, Event, start, guard(_, _), Guards),
    member(N-guard(_, Guard), Guards),
    bounds(D, N, guard, Guard, Conjuncts),
    member(Conjunct, Conjuncts).
conjunct(D, Event, Bound) :-
    part_of(Event, A),
    fixed_duration(D, A, Min, Max),
    duration_bound(Event, Min, Max, Bound).

duration_bound(end(A), Min, _, bound(action(A), >=, Min)) :-
    Min > 0.
duration_bound(end(A), _, Max, bound(action(A), =<, Max)) :-
    Max \== inf.
duration_bound(end(A, _), Min, Max, Bound) :-
    duration_bound(end(A), Min, Max, Bound).
duration_bound(failed(A), _, Max, Bound) :-
    duration_bound(end(A), 0, Max, Bound).

% The durative action A takes that long in every state.
fixed_duration(D, A, Min, Max) :-
    \+ varies(D, A),
    usual_duration(D, A, Min, Max).

%!  timed_by_state(+Domain, +Event) is semidet.
%!  fixed_timing(+Domain, +Event) is semidet.
%
%   Event is a step of an action whose duration varies; or its windows and resets never do.

timed_by_state(D, Event) :-
    part_of(Event, A),
    varies(D, A).

fixed_timing(D, Event) :-
    \+ timed_by_state(D, Event),
    written_resets(D, Event, Resets),
    forall(member(_-resets(_, _, C), Resets), C == true).

varies(D, A) :-
    conditional_durations(D, A, [_|_]).

conditional_durations(D, A, Durations) :-
    Duration = duration(A, _, _, _),
    memo_all(D, durations(A), N-Duration, declared(D, Duration, N), Durations).

%!  usual_duration(+Domain, +Action, -Min, -Max) is semidet.
%
%   The one that applies where no `duration/4` does.

usual_duration(D, A, Min, Max) :-
    memo(D, duration(A), Min-Max,
         (   declared(D, duration(A, Low, High), N)
         ->  duration_bounds(D, N, duration(A, Low, High), Min, Max)
         ;   declared(D, senses(A, _), _),
             Min-Max = 0-0
         )).

starting_duration(A, In, Min, Max) :-
    In = in(D, _, _, _),
    conditional_durations(D, A, Durations),
    (   member(N-duration(_, Low, High, C), Durations),
        holds(C, In)
    ->  duration_bounds(D, N, duration(A, Low, High), Min, Max)
    ;   usual_duration(D, A, Min, Max)
    ).

must_have_duration(A, In) :-
    (   starting_duration(A, In, _, _)
    ->  true
    ;   In = in(D, _, _, _),
        conditional_durations(D, A, [N-_|_]),
        mistake(in(N, A), "~w can start where none of its durations applies: add \c
                           duration(~w, Min, Max) for those states", [A, A])
    ).

% Only `box` starts an action where it has no duration.
duration(A, in(D, state(_, _, Bits), _, _), Min, Max) :-
    (   fixed_duration(D, A, Min, Max)
    ->  true
    ;   fluent_value(D, Bits, '$duration'(A), value(Min-Max))
    ->  true
    ;   Min-Max = 0-inf
    ).

%!  duration_change(+Event, +Context, -Change) is semidet.
%
%   A duration that varies is read at the start, so the state keeps it until the action closes.

duration_change(Event, In, '$duration'(A)-Kept) :-
    In = in(D, _, _, _),
    timed_by_state(D, Event),
    arg(1, Event, A),
    (   Event = start(_)
    ->  starting_duration(A, In, Min, Max),
        Kept = Min-Max
    ;   Kept = none
    ).

%!  duration_bounds(+Domain, +Clause, +Duration, -Min, -Max) is det.

duration_bounds(D, N, duration(A, Low, High), Min, Max) :-
    ( bound_time(D, N, min, Low, Least) -> Min = Least ; Min = 0 ),
    (   High \== inf,
        bound_time(D, N, max, High, Most)
    ->  Max = Most,
        (   Min =< Max
        ->  true
        ;   mistake(in(N, Low), "the least duration of ~w, ~w, is above its greatest, ~w",
                    [A, Low, High])
        )
    ;   Max = inf
    ).

% Fails for the parameter while it has no value, so that its bound is left out.
bound_time(D, N, Role, Term, Time) :-
    (   atom(Term),
        recall(D, parameter, Term),
        recall(D, parameter_at(N, Role), _)
    ->  recall(D, parameter_value, Time)
    ;   time_constant(D, in(N, Term), Term, Time)
    ).

%!  resets(+Event, +Context, -Clocks) is det.

resets(Event, In, Clocks) :-
    In = in(D, _, _, _),
    written_resets(D, Event, Resets),
    findall(Clock, reset(Resets, Event, In, Clock), All),
    sort(All, Clocks).

written_resets(D, Event, Resets) :-
    memo(D, resets(Event), Resets, written_for(D, Event, end, resets(_, _, _), Resets)).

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
%!  running_deadline(+Action, +Context, -Bounds) is det.
%
%   The declared deadlines that are in force, and the one that an action's duration sets.

deadlines(In, Bounds) :-
    In = in(D, _, _, _),
    memo_all(D, deadlines, N-C-G, declared(D, deadline(C, G), N), Deadlines),
    findall(Bound,
            ( member(N-C-G, Deadlines),
              holds(C, In),
              bounds(D, N, deadline, G, Own),
              member(Bound, Own)
            ),
            All),
    sort(All, Bounds).

running_deadline(A, In, Bounds) :-
    duration(A, In, _, Max),
    findall(Bound, duration_bound(end(A), 0, Max, Bound), Bounds).

%!  bounds(+Domain, +Clause, +Kind, +Guard, -Bounds) is det.
%
%   Kind is `deadline`, which allows only upper bounds, or `guard`. Each `or` in a guard is one item
%   `or(Bounds, Bounds)`.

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
    { nonvar(Guard), ( Guard = or(G1, G2) ; Guard = (G1 ; G2) ) },
    !,
    (   { Kind == guard }
    ->  { bounds(D, N, Kind, G1, Left), bounds(D, N, Kind, G2, Right) },
        [or(Left, Right)]
    ;   { mistake(in(N, Guard), "a deadline joins its bounds with and/2 alone: only a guard \c
                                 can have several windows", []) }
    ).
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
    (   { Term == inf, side(Relation, upper) }
    ->  []
    ;   { Kind == deadline, \+ side(Relation, upper) }
    ->  { mistake(in(N, Guard), "a deadline is an upper bound, with < or =<, and ~w is not",
                  [Guard]) }
    ;   { side(Relation, Side), bound_time(D, N, Side, Term, Time) }
    ->  [bound(clock(X), Relation, Time)]
    ;   []
    ).
bounds(Guard, _, N, Kind) -->
    { ( Kind == guard -> Joints = "and/2 and or/2" ; Joints = "and/2" ),
      mistake(in(N, Guard), "~w is not a ~w: compare clocks with constants, using <, =<, =, >= \c
                             or >, and join the bounds with ~w", [Guard, Kind, '$text'(Joints)])
    }.

is_clock(D, X) :-
    ground(X),
    is_instance(D, clock, X).

%!  converse(?Relation, ?Converse) is nondet.
%!  side(?Relation, ?Side) is nondet.

converse(<, >).
converse(=<, >=).
converse(=, =).
converse(>=, =<).
converse(>, <).

side(<, upper).
side(=<, upper).
side(=, equal).
side(>=, lower).
side(>, lower).

undeclared_clock(N, X) :-
    mistake(in(N, X), "~w is not a declared clock~w", [X, '$hint'(X, [clock])]).

%!  time_constant(+Domain, +Where, +Term, -Time) is det.

time_constant(D, Where, Term, Time) :-
    (   exact(Term, D, Where, Time0)
    ->  (   Time0 >= 0
        ->  Time = Time0
        ;   mistake(Where, "a time cannot be negative, and ~w is", [Term])
        )
    ;   no_time(D, Term, Advice, Arguments),
        string_concat("~w is not a time: ", Advice, Format),
        mistake(Where, Format, [Term|Arguments])
    ).

no_time(D, Term, Advice, Arguments) :-
    (   subterm(Term, Name), atom(Name), recall(D, parameter, Name)
    ->  Advice = "the parameter ~w must stand alone, at an end of an interval, as a bound of a \c
                  duration, or in a guard",
        Arguments = [Name]
    ;   subterm(Term, F), callable(F), named(D, fluent, F)
    ->  Advice = "it reads the fluent ~w. Only a duration can depend on the state, as in \c
                  duration(A, 0, Max, Max is ~w)",
        Arguments = [F, Term]
    ;   atom(Term), Term \== inf
    ->  Advice = "write a constant such as 2, 0.1 or 1/3, or let `gocos tighten --parameter ~w` \c
                  find one",
        Arguments = [Term]
    ;   Advice = "write a constant such as 2, 0.1 or 1/3",
        Arguments = []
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
