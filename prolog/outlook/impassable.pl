:- module(gocos_impassable,
          [ impassable/3                % +Domain, +Program, -Condition
          ]).
:- use_module('../theory/program').
:- use_module(symbolic).
:- use_module(values).

/** <module> The test at which a program must stop, for the cause of a loss

A sketch keeps nothing of a test that can never hold, so its words are looked up here.
*/

%!  impassable(+Domain, +Program, -Condition) is semidet.
%
%   Program cannot end unless Condition holds, and no values that the fluents can take make it hold.
%   Requires ground_theory/4.

impassable(D, Program, Condition) :-
    reading(D, no_events, R),
    unless_vague(( needed(Program, D, [], Condition), proposition(Condition, R, false) ), fail),
    !.

needed(test(C), _, _, C) :-
    ground(C).
needed(while(C, _), _, _, Exit) :-
    ground(C),
    ( C = neg(Exit) -> true ; Exit = neg(C) ).
needed(Program, D, Calls, C) :-
    ( Program = seq(P, Q) ; Program = conc(P, Q) ; Program = pconc(P, Q) ),
    ( needed(P, D, Calls, C) ; needed(Q, D, Calls, C) ).
needed(shared(N, _), D, Calls, C) :-
    shared_program(D, N, P),
    needed(P, D, Calls, C).
needed(call(Head), D, Calls, C) :-
    ground(Head),
    \+ memberchk(Head, Calls),
    findall(Body, called(D, Head, Body), [P]),
    needed(P, D, [Head|Calls], C).
