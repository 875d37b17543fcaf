:- module(gocos_waiting,
          [ waits/2,                    % +Program, +Context
            woken/3                     % +Program, +Context, -Rest
          ]).
:- use_module(library(lists)).
:- use_module(front).
:- use_module(golog).

/** <module> When a program waits, and what an exogenous action does to `wait`
*/

%!  waits(+Program, +Context) is semidet.
%
%   Program owes no step: all that it can still do here is optional.

waits(P, In) :-
    (   ground(P),
        parts(P, In, Parts)
    ->  forall(member(Part-In1, Parts), waits(Part, In1))
    ;   \+ \+ final(P, In)
    ->  true
    ;   \+ has_step(P, In)
    ->  true
    ;   \+ ground(P),
        parts(P, In, Parts),
        forall(member(Part-In1, Parts), waits(Part, In1))
    ).

% Program waits if all Parts do. Where no variable ties them together, it waits only then.
parts(conc(P, Q), In, [P-In, Q-In]).
parts(pconc(P, Q), In, [P-In, Q-In]).
parts(seq(P, Q), In, Parts) :-
    (   \+ final(P, In)
    ->  Parts = [P-In]
    ;   \+ has_step(P, In),
        findall(Q-In, passed(P, In), Parts)
    ).
parts(Program, In, [P-In1]) :-
    Program \= pi(_, _, _),
    findall(Body-Inner, unfolded(Program, In, Body, Inner), [P-In1]).

%!  woken(+Program, +Context, -Rest) is multi.
%
%   Rest may remain of Program after an `exog_action` that happens in Context.

woken(P, In, Rest) :-
    ( ended(P, In, Rest) ; unwoken(P, In, Rest) ).

unwoken(P, In, Rest) :-
    ( listens(P, In) -> alternative(P, In, Rest) ; Rest = P ).

listens(P, In) :-
    \+ \+ front(P, In, wait).

% As trans/4 with `wait` for the action, but in all threads at once.
ended(wait, _, nil).
ended(seq(P, Q), In, seq(P1, Q)) :-
    ended(P, In, P1).
ended(seq(P, Q), In, Q1) :-
    passed(P, In),
    ended(Q, In, Q1).
ended(ndet(P, Q), In, Rest) :-
    ( ended(P, In, Rest) ; ended(Q, In, Rest) ).
ended(conc(P, Q), In, conc(P1, Q1)) :-
    either_ended(P, Q, In, P1, Q1).
ended(pconc(P, Q), In, pconc(P1, Q1)) :-
    either_ended(P, Q, In, P1, Q1).
ended(Program, In, Rest) :-
    entered(Program, In, _, P, In1, P1, Rest),
    ended(P, In1, P1).

either_ended(P, Q, In, P1, Q1) :-
    (   ended(P, In, P1), woken(Q, In, Q1)
    ;   unwoken(P, In, P1), ended(Q, In, Q1)
    ).

% What remains if the program takes a branch that does not begin with `wait`. The tests that lead
% into that branch are kept, as they are read only when its step is taken.
alternative(seq(P, Q), In, seq(P1, Q)) :-
    kept(P, In, P1).
alternative(seq(P, Q), In, seq(P, Q1)) :-
    passed(P, In),
    kept(Q, In, Q1).
alternative(ndet(P, Q), In, Rest) :-
    ( kept(P, In, Rest) ; kept(Q, In, Rest) ).
alternative(conc(P, Q), In, conc(P1, Q1)) :-
    unwoken(P, In, P1),
    unwoken(Q, In, Q1).
alternative(pconc(P, Q), In, pconc(P1, Q1)) :-
    unwoken(P, In, P1),
    unwoken(Q, In, Q1).
alternative(Program, In, seq(test(C), Rest)) :-
    entered(Program, In, C, P, In1, P1, Rest),
    kept(P, In1, P1).

kept(P, In, Rest) :-
    (   listens(P, In)
    ->  alternative(P, In, Rest)
    ;   has_step(P, In),
        Rest = P
    ).
