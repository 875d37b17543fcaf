:- module(gocos_describe,
          [ fluents/3,                  % +Domain, +Configuration, -Pairs
            remaining/3,                % +Domain, +Configuration, -Sources
            source/3,                   % +Domain, +Program, -Source
            blocked/3,                  % +Domain, +Configuration, -Findings
            why_not/4                   % +Domain, +Configuration, +Text, -Finding
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../theory/golog', except([front/3])).
:- use_module('../theory/program').
:- use_module('../reading/reader').
:- use_module('../reading/signature').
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

%!  blocked(+Domain, +Configuration, -Findings) is det.
%
%   The tests and preconditions that fail at the front of the remaining programs.

blocked(D, Number, Findings) :-
    configuration(D, Number, _, Programs, In),
    findall(Finding, ( member(P, Programs), obstacle(P, In, Finding) ), All),
    list_to_set(All, Findings).

obstacle(P, In, Finding) :-
    front(P, In, Front),
    In = in(D, _, _, _),
    (   Front = test(C)
    ->  \+ holds(C, In),
        Finding = finding(near(?(C)), "the test ~w fails", [?(C)])
    ;   Front = act(A)
    ->  \+ possible(A, In, _),
        impossible(A, In, Finding)
    ;   Front = call(Head),
        \+ called(D, Head, _),
        Finding = finding(near(Head), "no clause of its procedure matches ~w", [Head])
    ).

% The actions, tests and calls that a step of P could begin with.
front(act(A), _, act(A)).
front(test(C), _, test(C)).
front(seq(P, Q), In, Front) :-
    ( front(P, In, Front) ; final(P, In), front(Q, In, Front) ).
front(Program, In, Front) :-
    ( Program = ndet(P, Q) ; Program = conc(P, Q) ; Program = pconc(P, Q) ),
    ( front(P, In, Front) ; front(Q, In, Front) ).
front(Program, In, Front) :-
    ( Program = star(P) ; Program = iconc(P) ),
    front(P, In, Front).
front(if(C, P, Q), In, Front) :-
    ( holds(C, In) *-> front(P, In, Front) ; front(Q, In, Front) ).
front(while(C, P), In, Front) :-
    holds(C, In),
    (   front(P, In, Front)
    ;   \+ trans(P, In, _, _),
        final(P, In),
        Front = test(neg(C))
    ).
front(pi(V, Domains, Source), In, Front) :-
    In = in(D, _, _, _),
    picked(D, V, Domains, Source, P),
    front(P, In, Front).
front(call(Head), In, Front) :-
    In = in(D, _, _, _),
    entering(Head, In, In1),
    ( called(D, Head, P) *-> front(P, In1, Front) ; Front = call(Head) ).
front(shared(N, _), In, Front) :-
    In = in(D, _, _, _),
    shared_program(D, N, P),
    front(P, In, Front).
front(later(Source), In, Front) :-
    In = in(D, _, _, _),
    program(D, Source, P),
    P \= later(_),
    front(P, In, Front).

impossible(Written, In, finding(near(Written), Format, Arguments)) :-
    In = in(D, state(_, Running, _), _, _),
    ( ground(Written), evaluate_arguments(Written, In, A) -> true ; A = Written ),
    (   instances(D, action, A, []),
        instances(D, exogenous, A, [])
    ->  Format = "~w is not a declared action~w", Arguments = [A, hint(A, [action, exogenous])]
    ;   ground(A), memberchk(A, Running)
    ->  Format = "~w cannot start while it runs", Arguments = [A]
    ;   catch(preconditions(D, A, Conditions), gocos(mistake, _), fail),
        findall(C, member(_-C, Conditions), Cs)
    ->  (   Cs == []
        ->  Format = "~w is never possible: it has no poss", Arguments = [A]
        ;   Format = "~w is not possible: its precondition ~w fails", Arguments = [A, terms(Cs)]
        )
    ;   Format = "no instance of ~w is possible", Arguments = [A]
    ).

%!  why_not(+Domain, +Configuration, +Text, -Finding) is det.
%
%   Why the action written Text is no step of Configuration.

why_not(D, Number, Text, Finding) :-
    configuration(D, Number, _, _, In),
    (   read_with_layout(D, Text, Term, _),
        ground(Term),
        callable(Term)
    ->  reason(Term, In, Format, Arguments)
    ;   Format = "~w is not a ground action", Arguments = [text(Text)]
    ),
    Finding = finding(nowhere, Format, Arguments).

reason(Term, In, Format, Arguments) :-
    In = in(D, state(Left, Running, _), _, _),
    (   is_instance(D, exogenous, Term)
    ->  (   Left == 0
        ->  Format = "~w would pass exog_limit", Arguments = [Term]
        ;   impossible(Term, In, finding(_, Format, Arguments))
        )
    ;   durative(D, Term)
    ->  Format = "~w has a duration, so its steps are ~w and ~w",
        Arguments = [Term, start(Term), end(Term)]
    ;   \+ is_instance(D, action, Term),
        ( Term = start(A) ; Term = end(A) ),
        callable(A)
    ->  (   is_instance(D, action, A), \+ durative(D, A)
        ->  Format = "~w has no duration, so it has no start or end", Arguments = [A]
        ;   Term = end(_), durative(D, A)
        ->  (   memberchk(A, Running)
            ->  not_offered(Term, Format, Arguments)
            ;   Format = "~w is not possible: ~w is not running", Arguments = [Term, A]
            )
        ;   program_reason(A, Term, In, Format, Arguments)
        )
    ;   program_reason(Term, Term, In, Format, Arguments)
    ).

program_reason(A, Term, In, Format, Arguments) :-
    In = in(D, _, _, _),
    (   is_instance(D, action, A),
        possible(A, In, _)
    ->  not_offered(Term, Format, Arguments)
    ;   impossible(A, In, finding(_, Format, Arguments))
    ).

not_offered(Term, "~w is possible, but the program does not offer it here", [Term]).
