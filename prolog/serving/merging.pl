:- module(gocos_merging,
          [ merged/3,                   % +Domain, +Description, -Merged
            representative/3            % +Domain, +Number, -Representative
          ]).
:- use_module(library(apply)).
:- use_module(arena).
:- use_module('../base/store').
:- autoload('../theory/liveness', [always_live/2, live/3, dead_bits/3]).

/** <module> Configurations that differ only in dead fluents are one to a search

The first one that is met stands for the others. It is a configuration that some run reaches, so no
condition is ever read in a state that cannot be. docs/dead-fluents.md has the argument.
*/

%!  merged(+Domain, +Description, -Merged) is det.
%
%   As a description from outline/3, with each target's representative. Its status gains 8 if that
%   changes a target.

merged(D, [State, Status0, Timing|Steps0], [State, Status, Timing|Steps]) :-
    (   table_size(D, bit, 0)
    ->  Steps = Steps0
    ;   maplist(merged_step(D), Steps0, Steps)
    ),
    ( Steps == Steps0 -> Status = Status0 ; Status is Status0 + 8 ).

merged_step(D, [Label, Target, Letter], [Label, Representative, Letter]) :-
    ( Target < 0 -> Representative = Target ; representative(D, Target, Representative) ).

%!  representative(+Domain, +Number, -Representative) is det.
%
%   Both configurations have the same future. A query reads the state at its end, so its
%   configurations stand for themselves.

representative(D, Number, Representative) :-
    memo(D, representative(Number), Found, find_representative(D, Number, Found)),
    Representative = Found.

% Where the programs determine the state, as in a schedule, nothing needs to be analysed.
find_representative(D, Number, Representative) :-
    entry(D, configuration, Number, c(Arena, Members, State)),
    entry(D, state, State, state(Left, _, _)),
    term_hash(Left-Members, Hash),
    (   Arena == main,
        memo(D, first_with_hash(Hash), First, First = Number),
        First \== Number,
        dead_in(D, Number, Dead),
        Dead =\= 0
    ->  ( entry(D, configuration, First, c(_, Members, _)) -> first_alike(D, First, Dead, _) ; true ),
        first_alike(D, Number, Dead, Representative)
    ;   Representative = Number
    ).

first_alike(D, Number, Dead, First) :-
    entry(D, configuration, Number, c(_, Members, State)),
    entry(D, state, State, state(Left, Running, Bits)),
    Live is Bits /\ \Dead,
    intern(D, live_part, c(Members, Left, Running, Live), Class),
    memo(D, first_of_class(Class), First, First = Number).

% The analysis has an allowance that grows with the arena. Where that runs out, it keeps what it has
% found out, and rests until the arena has doubled.
dead_in(D, Number, Dead) :-
    table_size(D, configuration, Size),
    \+ ( recall(D, liveness_failed_at, Earlier), Size < 2 * Earlier + 100 ),
    Allowance is 300_000 + 500 * Size,
    call_with_inference_limit(analysed(D, Number, Dead), Allowance, Result),
    !,
    ( Result == inference_limit_exceeded -> remember(D, liveness_failed_at, Size), fail ; true ).

analysed(D, Number, Dead) :-
    always_live(D, Always),
    (   dead_bits(D, Always, 0)
    ->  Dead = 0
    ;   configuration(D, Number, _, Programs, _),
        live(D, Programs, Live),
        dead_bits(D, Live, Dead)
    ).
