:- module(gocos_threads,
          [ busy_threads/3,             % +Domain, +Configuration, -Threads
            endless_loop/3              % +Domain, +Configuration, -Loop
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module(describe).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../theory/golog', [trans/4, final/2]).
:- use_module('../theory/program').
:- use_module('../base/terms').

/** <module> What the arena does not show of a program: its threads, and a loop that never ends

Only remarks rest on this, and never a verdict. Where it cannot tell, it says less.
*/

%!  busy_threads(+Domain, +Configuration, -Threads) is det.
%
%   `Source-Actions` for each thread that is not final, whichever program remains. Actions are
%   those of its steps, priorities aside, each as `Action-Owner`.

busy_threads(D, Number, Threads) :-
    configuration(D, Number, _, Programs, In),
    maplist(parts(D, []), Programs, [Parts|Others]),
    findall(Source-Actions,
            ( member(Part, Parts),
              forall(member(Other, Others), ( member(Twin, Other), Twin =@= Part )),
              \+ final(Part, In),
              actions(Part, In, Actions),
              source(D, Part, Source)
            ),
            Threads).

actions(Program, In, Actions) :-
    In = in(D, _, _, _),
    findall(Action-Owner,
            ( trans(Program, In, Event, _), event_term(Event, Action), owner(D, Event, Owner) ),
            All),
    sort(All, Actions).

% A program that does not split stays whole, so that it keeps the name that the user gave it.
parts(D, Calls, Program, Parts) :-
    ( split(Program, D, Calls, Found) -> Parts = Found ; Parts = [Program] ).

split(conc(P, Q), D, Calls, Parts) :-
    maplist(parts(D, Calls), [P, Q], Both),
    append(Both, Parts).
split(pconc(P, Q), D, Calls, Parts) :-
    split(conc(P, Q), D, Calls, Parts).
split(seq(P, _), D, Calls, Parts) :-
    split(P, D, Calls, Parts).
split(shared(N, _), D, Calls, Parts) :-
    shared_program(D, N, P),
    split(P, D, Calls, Parts).
split(call(Head), D, Calls, Parts) :-
    bodies(D, Head, Calls, [Body]),
    split(Body, D, [Head|Calls], Parts).

% No procedure is entered twice, and none deep down, so that every descent is short.
bodies(D, Head, Calls, Bodies) :-
    ground(Head),
    length(Calls, Depth),
    Depth < 6,
    \+ ( member(Outer, Calls), same_functor(Outer, Head) ),
    catch(findall(Body, called(D, Head, Body), Bodies), gocos(mistake, _), fail).

%!  endless_loop(+Domain, +Configuration, -Loop) is semidet.
%
%   No program that may remain can ever be final, in any state. Loop is the source of one reason.

endless_loop(D, Number, Loop) :-
    configuration(D, Number, _, Programs, _),
    all_endless(Programs, D, [], Program),
    source(D, Program, Loop).

all_endless([First|Programs], D, Calls, Loop) :-
    once(endless(First, D, Calls, Loop)),
    forall(member(Program, Programs), endless(Program, D, Calls, _)).

endless(while(C, P), _, _, while(C, P)) :-
    C == true.
endless(Program, D, Calls, Loop) :-
    ( Program = seq(P, Q) ; Program = conc(P, Q) ; Program = pconc(P, Q) ),
    ( endless(P, D, Calls, Loop) ; endless(Q, D, Calls, Loop) ).
endless(Program, D, Calls, Loop) :-
    ( Program = ndet(P, Q) ; Program = if(_, P, Q) ),
    all_endless([P, Q], D, Calls, Loop).
endless(shared(N, _), D, Calls, Loop) :-
    shared_program(D, N, P),
    endless(P, D, Calls, Loop).
endless(call(Head), D, Calls, Loop) :-
    (   among(Head, Calls)
    ->  Loop = call(Head)
    ;   bodies(D, Head, Calls, Bodies),
        all_endless(Bodies, D, [Head|Calls], Loop)
    ).
