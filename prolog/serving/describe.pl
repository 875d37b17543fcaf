:- module(gocos_describe,
          [ fluents/3,                  % +Domain, +Configuration, -Pairs
            remaining/3,                % +Domain, +Configuration, -Sources
            source/3                    % +Domain, +Program, -Source
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../theory/program').
:- use_module('../theory/state').
:- use_module('../base/store').

/** <module> A configuration in the user's terms
*/

%!  fluents(+Domain, +Configuration, -Pairs) is det.
%
%   `Fluent-Value` for all that have a value, but for the relational ones that are false.

fluents(D, Number, Pairs) :-
    configuration(D, Number, _, _, in(_, state(_, Running, Bits), _, _)),
    findall(F-V, shown_fluent(D, Bits, F, V), All),
    list_to_set(All, Declared),
    findall(running(A)-true, member(A, Running), Durative),
    append(Declared, Durative, Pairs).

shown_fluent(D, Bits, F, V) :-
    entry(D, names(fluent), _, Name/Arity),
    functor(F, Name, Arity),
    known_instance(D, Bits, F),
    fluent_value(D, Bits, F, value(V)),
    \+ ( V == false, relational(D, F) ).

%!  remaining(+Domain, +Configuration, -Sources) is det.

remaining(D, Number, Sources) :-
    configuration(D, Number, _, Programs, _),
    maplist(source(D), Programs, Sources).

%!  source(+Domain, +Program, -Source) is det.

source(D, Program, Source) :-
    items(Program, D, Items, []),
    ( Items = [Only] -> Source = Only ; Source = Items ).

items(nil, _, Items, Items) :- !.
items(shared(N, _), D, Items0, Items) :- !,
    shared_program(D, N, Program),
    items(Program, D, Items0, Items).
items(partial(P), D, Items0, Items) :- !,
    items(P, D, Items0, Items).
items(seq(P, Q), D, Items0, Items) :- !,
    items(P, D, Items0, Items1),
    items(Q, D, Items1, Items).
items(Program, D, [Source|Items], Items) :-
    written(Program, Source, Parts, Sources),
    !,
    maplist(source(D), Parts, Sources).

written(act(A),             A,                [],     []).
written(end(A),             end(A),           [],     []).
written(call(Head),         Head,             [],     []).
written(later(Source),      Source,           [],     []).
written(test(C),            ?(C),             [],     []).
written(wait,               wait,             [],     []).
written(gexec(C, P),        gexec(C, P1),     [P],    [P1]).
written(any,                star(pi(a, a)),   [],     []).
written(pi(V, [], P),       pi(V, P),         [],     []).
written(pi(V, [Domain], P), pi(V, Domain, P), [],     []).
written(ndet(P, Q),         ndet(P1, Q1),     [P, Q], [P1, Q1]).
written(conc(P, Q),         conc(P1, Q1),     [P, Q], [P1, Q1]).
written(pconc(P, Q),        pconc(P1, Q1),    [P, Q], [P1, Q1]).
written(if(C, P, Q),        if(C, P1, Q1),    [P, Q], [P1, Q1]).
written(while(C, P),        while(C, P1),     [P],    [P1]).
written(star(P),            star(P1),         [P],    [P1]).
written(iconc(P),           iconc(P1),        [P],    [P1]).
