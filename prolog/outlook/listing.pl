:- module(gocos_listing,
          [ listed/4,                   % +Domain, +Kind, ?Pattern, -Instances
            met/3,                      % +Domain, +Kind, +Instance
            listings_complete/1,        % +Domain
            lists_all_actions/1         % +Domain
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../reading/goals').
:- use_module('../reading/signature').
:- use_module(values).

/** <module> The instances that a pattern stands for

A declaration with a cut or an early test can accept an instance that it does not list. A run may
then hold that instance, so each list is checked against all that the outlook has met.
*/

%!  listed(+Domain, +Kind, ?Pattern, -Instances) is det.
%!  met(+Domain, +Kind, +Instance) is det.
%!  listings_complete(+Domain) is semidet.
%
%   Kind is `action` or `fluent`. listed/4 may be vague, and is right if listings_complete/1 holds.

listed(D, Kind, Pattern, Instances) :-
    instances(D, Kind, Pattern, Instances),
    ( ground(Instances) -> true ; vague ),
    (   ground(Pattern)
    ->  true
    ;   intern(D, outlook_listed, Kind-Pattern, _),
        round(D, Round),
        memo(D, outlook_complete(Round, Kind, Pattern), Complete,
             ( complete(D, Kind, Pattern) -> Complete = true ; Complete = false )),
        ( Complete == true -> true ; vague )
    ).

met(D, Kind, Instance) :-
    functor(Instance, Name, Arity),
    intern(D, outlook_met(Kind, Name, Arity), Instance, _).

listings_complete(D) :-
    round(D, Round),
    forall(( entry(D, outlook_listed, _, Kind-Pattern),
             recall(D, outlook_complete(Round, Kind, Pattern), true)
           ),
           complete(D, Kind, Pattern)).

complete(D, Kind, Pattern) :-
    nonvar(Pattern),
    functor(Pattern, Name, Arity),
    findall(Pattern,
            (   entry(D, outlook_met(Kind, Name, Arity), _, Pattern)
            ;   Kind == fluent,
                once(entry(D, world, _, world(Assignment, _, _, _))),
                member(Pattern-_, Assignment)
            ),
            Met),
    instances(D, Kind, Pattern, Instances),
    sort(Instances, Listed),
    append(Met, Instances, All),
    sort(All, Listed).

%!  lists_all_actions(+Domain) is semidet.
%
%   The rules for `prim_action` use only goals that list whatever they accept.

lists_all_actions(D) :-
    memo(D, outlook_lists_all, All, ( pure([prim_action(_)], D, []) -> All = true ; All = false )),
    All == true.

pure([], _, _).
pure([Goal|Goals], D, Seen) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    (   ( Goal = (A, B) ; Goal = (A ; B) )
    ->  pure([A, B|Goals], D, Seen)
    ;   memberchk(Name/Arity, Seen)
    ->  pure(Goals, D, Seen)
    ;   ( Goal = prim_action(_) ; defined(D, Goal) )
    ->  functor(Head, Name, Arity),
        findall(Body, ( entry(D, clause, _, clause(Head, Body, _, _)), Body \== true ), More, Goals),
        pure(More, D, [Name/Arity|Seen])
    ;   memberchk(Name/Arity, [true/0, (=)/2, member/2, between/3, (is)/2, (<)/2, (>)/2, (=<)/2,
                               (>=)/2, (=:=)/2, (=\=)/2]),
        pure(Goals, D, Seen)
    ).
