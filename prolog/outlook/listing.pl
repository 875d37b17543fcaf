:- module(gocos_listing,
          [ listed/4,                   % +Domain, +Kind, ?Pattern, -Instances
            is_open/3,                  % +Domain, +Kind, +Pattern
            reached/2,                  % +Domain, +Fluent
            met/3,                      % +Domain, +Kind, +Instance
            listings_complete/1,        % +Domain
            lists_all_actions/1         % +Domain
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/goals').
:- use_module('../reading/signature').
:- use_module('../theory/state').
:- use_module(values).

/** <module> The instances that a pattern stands for

A declaration can accept an instance that is not found when its instances are listed, as where it
leaves that to a library predicate. A run may then hold that instance, so each list is checked
against all that the outlook has met.
*/

%!  listed(+Domain, +Kind, ?Pattern, -Instances) is det.
%!  met(+Domain, +Kind, +Instance) is det.
%!  listings_complete(+Domain) is semidet.
%
%   Kind is `action` or `fluent`. listed/4 may be vague, and is right if listings_complete/1 holds.

listed(D, Kind, Pattern, Instances) :-
    is_open(D, Kind, Pattern),
    !,
    remember(D, outlook_listed_openly, true),
    functor(Pattern, Name, Arity),
    findall(Pattern,
            (   Kind == action
            ->  entry(D, outlook_met(action, Name, Arity), _, Pattern)
            ;   ( known_instance(D, 0, Pattern) ; entry(D, outlook_reached(Name, Arity), _, Pattern) )
            ),
            All),
    list_to_set(All, Instances).
listed(D, Kind, Pattern, Instances) :-
    instances(D, Kind, Pattern, Instances),
    ( ground(Instances) -> true ; vague ),
    (   ground(Pattern)
    ->  true
    ;   intern(D, outlook_listed, Kind-Pattern, _),
        round(D, Round),
        Key = outlook_complete(Round, Kind, Pattern),
        ( memo_test(D, Key, complete(D, Kind, Pattern)) -> true ; vague )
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

%!  is_open(+Domain, +Kind, +Pattern) is semidet.
%!  reached(+Domain, +Fluent) is det.
%
%   Where a declaration keeps a variable, the fine grounding lists the fluents that have a value at
%   the start or are given one, and the actions that it has met.

is_open(D, Kind, Pattern) :-
    fine(D),
    nonvar(Pattern),
    \+ ground(Pattern),
    instances(D, Kind, Pattern, Instances),
    \+ ground(Instances).

reached(D, F) :-
    functor(F, Name, Arity),
    functor(Any, Name, Arity),
    (   is_open(D, fluent, Any),
        \+ closed(D),
        first_time(D, outlook_reached(F))
    ->  append_entry(D, outlook_reached(Name, Arity), F, _),
        grow(D)
    ;   true
    ).

%!  lists_all_actions(+Domain) is semidet.
%
%   The rules for `prim_action` use only goals for which enumeration.pl finds all that they accept.

lists_all_actions(D) :-
    memo_test(D, outlook_lists_all, all_listed(D)).

all_listed(D) :-
    instances(D, action, _, _),
    \+ recall(D, unlistable(_, prim_action(_)), _),
    findall(Body, ( rule(D, prim_action(_), Body) ; rule(D, primitive_action(_), Body) ), Bodies),
    ( Bodies == [] -> true ; \+ recall(D, trusted, true), enumerable(Bodies, D, []) ).

rule(D, Goal, Body) :-
    same_functor(Goal, Head),
    entry(D, read, _, clause(Head, Body, _, _)),
    Body \== true.

enumerable([], _, _).
enumerable([Goal|Goals], D, Seen) :-
    callable(Goal),
    functor(Goal, Name, Arity),
    (   memberchk(Name/Arity, Seen)
    ->  enumerable(Goals, D, Seen)
    ;   defined(D, Goal)
    ->  findall(Body, rule(D, Goal, Body), More, Goals),
        enumerable(More, D, [Name/Arity|Seen])
    ;   ( Goal = (A, B) ; Goal = (A ; B) )
    ->  enumerable([A, B|Goals], D, Seen)
    ;   lists_what_it_accepts(Name/Arity)
    ->  enumerable(Goals, D, Seen)
    ;   \+ recall(D, tabled, _),                % enumeration.pl does not look into a tabled rule
        passed_over(Goal, Inner),
        append(Inner, Goals, More),
        enumerable(More, D, Seen)
    ).

lists_what_it_accepts(Indicator) :-
    memberchk(Indicator, [ true/0, fail/0, (=)/2, member/2, between/3, nth0/3, nth1/3, nextto/3,
                           (is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2 ]).

% These would hide instances from Prolog itself. The goals inside them must list theirs.
passed_over(!, []).
passed_over(memberchk(_, _), []).
passed_over(findall(_, _, _), []).
passed_over(\+ _, []).
passed_over(_ \= _, []).
passed_over(_ \== _, []).
passed_over(_ @< _, []).
passed_over(once(Goal), [Goal]).
passed_over((If -> Then), [If, Then]).
