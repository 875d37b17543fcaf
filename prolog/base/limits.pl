:- module(gocos_limits,
          [ limit/2,                    % ?Name, ?Value
            limit_reached/3,            % +Where, +Format, +Arguments
            grown_past/2,               % +Name, +Size
            too_large/1,                % @Term
            fits/3,                     % @Term, +Room0, -Room
            with_growth_limits/2,       % +Boolean, :Goal
            while_searching/4,          % +Domain, +Key, ?Value, :Goal
            bounded/2,                  % +Name, :Goal
            arguments_grow/1,           % +Call
            no_calls/1,                 % -Calls
            deeper/3                    % +Call, +Calls0, -Calls
          ]).
:- use_module(library(lists)).
:- use_module(diagnostics).
:- use_module(store).

/** <module> The limits that turn an endless computation into an answer
*/

:- meta_predicate
    with_growth_limits(+, 0),
    while_searching(+, +, ?, 0),
    bounded(+, 0).

%!  limit(?Name, ?Value) is nondet.

limit(values,          10_000).         % of one fluent
limit(instances,       20_000).         % of one fluent's name that ever change
limit(cells,           10_000).         % in one value, or one call that remains to be made
limit(calls,           20_000).         % different calls of one procedure
limit(weight,          10_000).         % that a remaining program may gain; see program.pl
limit(programs,        10_000).         % that remain in one configuration
limit(configurations,  500_000).
limit(recursion,       2_000).          % nested calls with no action between them
limit(step,            20_000_000).     % inferences for one configuration or declaration
limit(load,            300_000_000).    % inferences for one phase of loading
limit(worlds,          10_000).
limit(assignments,     1_048_576).      % to the unknown fluents, before assume/1 is asked
limit(clauses,         300_000).        % in all files
limit(nesting,         5_000).          % of a term in a file
limit(formula_nesting, 100).
limit(formula_size,    200_000).        % operators, with all abbreviations written out
limit(atoms,           10_000).
limit(text,            100_000).        % characters in an atom that a rule builds

%!  limit_reached(+Where, +Format, +Arguments)
%
%   Throws `gocos(limit, Finding)`.

limit_reached(Where, Format, Arguments) :-
    throw(gocos(limit, finding(Where, Format, Arguments))).

%!  grown_past(+Name, +Size) is semidet.
%!  too_large(@Term) is semidet.
%
%   A limit on growth is in force, and is passed.

grown_past(Name, Size) :-
    limit(Name, Limit),
    Size > Limit,
    \+ nb_current(gocos_growth_limits, false).

too_large(Term) :-
    limit(cells, Limit),
    \+ ( '$term_size'(Term, Limit, _), fits(Term, Limit, _) ),
    \+ nb_current(gocos_growth_limits, false).

%!  fits(@Term, +Room0, -Room) is semidet.
%
%   Written out, Term has at most Room0 cells. A shared part counts each time that it occurs, since
%   a term built by nesting f(X, X) takes little memory and yet is too large to go through.

fits(Term, Room0, Room) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, _, Arguments),
        Room1 is Room0 - 1,
        all_fit(Arguments, Room1, Room)
    ;   Room = Room0
    ).

all_fit([], Room, Room).
all_fit([Term|Terms], Room0, Room) :-
    Room0 > 0,
    Room1 is Room0 - 1,
    fits(Term, Room1, Room2),
    all_fit(Terms, Room2, Room).

%!  with_growth_limits(+Boolean, :Goal) is semidet.

with_growth_limits(InForce, Goal) :-
    b_setval(gocos_growth_limits, InForce),
    once(Goal),
    b_setval(gocos_growth_limits, true).

%!  while_searching(+Domain, +Key, ?Value, :Goal) is semidet.
%
%   As memo/4, but keeps nothing while one run is followed, which seldom meets a state again.

while_searching(D, Key, Value, Goal) :-
    (   nb_current(gocos_growth_limits, false)
    ->  once(Goal)
    ;   memo(D, Key, Value, Goal)
    ).

%!  bounded(+Name, :Goal) is semidet.
%
%   Runs Goal once, within the inferences that limit Name allows.

bounded(Name, Goal) :-
    limit(Name, Limit),
    call_with_inference_limit(Goal, Limit, Result),
    !,
    (   Result == inference_limit_exceeded
    ->  limit_reached(nowhere, "the limit of ~w inferences for one ~w was reached", [Limit, Name])
    ;   true
    ).

%!  no_calls(-Calls) is det.
%!  deeper(+Call, +Calls0, -Calls) is det.
%
%   Calls stands for the procedures entered since the last action. Call is compared with just one of
%   them, replaced at each power of two, which is enough to notice any cycle (Brent's method).

no_calls(calls(0, [], [])).

deeper(Call, calls(Depth0, Kept0, Entered), calls(Depth, Kept, [Call|Entered])) :-
    Depth is Depth0 + 1,
    (   Call =@= Kept0
    ->  mistake(near(proc(Call, _)),
                "the procedure ~w calls itself before any action is taken", [Call])
    ;   between(8, 64, Depth),          % arguments that double at each call are huge by then
        \+ fits(Call, 300_000, _)
    ->  arguments_grow(Call)
    ;   limit(recursion, Limit),
        Depth > Limit
    ->  most_entered(Entered, Name/Arity),
        functor(Head, Name, Arity),
        limit_reached(near(proc(Head, _)),
                      "the procedure ~w recurses more than ~w deep without an action",
                      [Name/Arity, Limit])
    ;   Depth /\ Depth0 =:= 0
    ->  copy_term(Call, Kept)
    ;   Kept = Kept0
    ).

%!  arguments_grow(+Call)
%
%   Throws the limit.

arguments_grow(Call) :-
    functor(Call, Name, Arity),
    functor(Head, Name, Arity),
    limit_reached(near(proc(Head, _)),
                  "the arguments of the procedure ~w seem to grow without bound", [Name/Arity]).

% The call that passes the limit may be a mere helper of the one that recurses.
most_entered(Calls, Indicator) :-
    findall(Name/Arity, ( member(Call, Calls), functor(Call, Name, Arity) ), All),
    msort(All, Sorted),
    clumped(Sorted, Counts),
    sort(2, @>=, Counts, [Indicator-_|_]).
