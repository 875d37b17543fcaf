:- module(gocos_front,
          [ front/3,                    % +Program, +Context, ?Next
            entered/7                   % +Program, +Context0, -Test, -Part, -Context, ?Part1, -Rest
          ]).
:- use_module(condition).
:- use_module(deepening).
:- use_module(golog).

/** <module> What a program can go on with, other than an action
*/

%!  front(+Program, +Context, ?Next) is nondet.
%
%   Program can go on with Next, which is `wait`, or `cut(Procedure)`. Priorities play no part.

front(wait, _, wait).
front(call(Head), In, cut(Procedure)) :-
    too_deep(Head, In, Procedure).
front(partial(P), In, cut(earlier)) :-
    \+ final(P, In).
front(seq(P, Q), In, Next) :-
    ( front(P, In, Next) ; passed(P, In), front(Q, In, Next) ).
front(ndet(P, Q), In, Next) :-
    ( front(P, In, Next) ; front(Q, In, Next) ).
front(conc(P, Q), In, Next) :-
    ( front(P, In, Next) ; front(Q, In, Next) ).
front(pconc(P, Q), In, Next) :-
    ( front(P, In, Next) ; front(Q, In, Next) ).
front(Program, In, Next) :-
    entered(Program, In, _, P, In1, _, _),
    front(P, In1, Next).

%!  entered(+Program, +Context0, -Test, -Part, -Context, ?Part1, -Rest) is nondet.
%
%   Test holds, so Program can go on as its one Part does. Where that leaves Part1, it leaves Rest.

entered(star(P), In, true, P, In, P1, seq(P1, star(P))).
entered(iconc(P), In, true, P, In, P1, conc(P1, iconc(P))).
entered(if(C, P, _), In, C, P, In, P1, P1) :-
    test_holds(C, In).
entered(if(C, _, Q), In, neg(C), Q, In, Q1, Q1) :-
    \+ test_holds(C, In).
entered(while(C, P), In, C, P, In, P1, seq(P1, while(C, P))) :-
    test_holds(C, In).
entered(gexec(C, P), In, true, P, In, P1, gexec(C, P1)) :-
    test_holds(C, In).
entered(partial(P), In, true, P, In, P1, partial(P1)).
entered(Program, In, true, P, In1, P1, P1) :-
    unfolded(Program, In, P, In1).
