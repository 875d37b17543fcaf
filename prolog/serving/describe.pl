:- module(gocos_describe,
          [ fluents/3,                  % +Domain, +Configuration, -Pairs
            changes/4,                  % +Domain, +Before, +After, -Pairs
            remaining/3,                % +Domain, +Configuration, -Sources
            source/3                    % +Domain, +Program, -Source
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(arena).
:- use_module('../reading/signature').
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

%!  changes(+Domain, +Before, +After, -Pairs) is det.
%
%   `Fluent-Value` for those that differ between two configurations, found without a look at the
%   others. They come as declared, but those that have become false come last.

changes(D, Before, After, Pairs) :-
    configuration(D, Before, _, _, in(_, state(_, _, Old), _, _)),
    configuration(D, After, _, _, in(_, state(_, _, New), _, _)),
    Flipped is Old xor New,
    findall(rank(Gone, Name, Place)-(F-V),
            ( changed(D, Flipped, F),
              declared_place(D, F, Name, Place),
              fluent_value(D, New, F, value(V)),
              ( V == false, relational(D, F) -> Gone = 1 ; Gone = 0 )
            ),
            All),
    sort(All, Ranked),
    pairs_values(Ranked, Pairs).

declared_place(D, F, Number, Place) :-
    named(D, fluent, F),
    functor(F, Name, Arity),
    intern(D, names(fluent), Name/Arity, Number),
    functor(Any, Name, Arity),
    memo(D, placed(Any), true,
         ( instances(D, fluent, Any, All),
           forall(( ground(All), nth0(Index, All, One) ), remember(D, place(One), Index))
         )),
    ( recall(D, place(F), Place) -> true ; Place = unlisted ).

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
    (   subprograms(Program, Parts, Sources, Source)
    ->  maplist(source(D), Parts, Sources)
    ;   once(written(Program, Source))
    ).

written(act(A),             A).
written(end(A),             end(A)).
written(call(Head),         Head).
written(later(Source),      Source).
written(test(C),            ?(C)).
written(wait,               wait).
written(any,                star(pi(a, a))).
written(pi(V, [], P),       pi(V, P)).
written(pi(V, [Domain], P), pi(V, Domain, P)).
