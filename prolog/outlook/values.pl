:- module(gocos_values,
          [ use_grounding/2,            % +Domain, +Grounding
            fine/1,                     % +Domain
            grounding/2,                % +Domain, -Grounding
            round/2,                    % +Domain, -Round
            next_round/2,               % +Domain, +Spent
            closed/1,                   % +Domain
            grow/1,                     % +Domain
            grown/1,                    % +Domain
            values/3,                   % +Domain, +Fluent, -Values
            add_value/3,                % +Domain, +Fluent, +Value
            make_quantity/2,            % +Domain, +Fluent
            may_be_any_term/2,          % +Domain, +Fluent
            always_integer/2,           % +Domain, +Fluent
            give_up_on/2,               % +Domain, +Fluent
            vague/0,
            unless_vague/2              % :Goal, :Otherwise
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../theory/state').

/** <module> The values that each fluent can ever have

They are collected in rounds, until a round adds nothing. A fluent whose values keep coming is a
*quantity*, and one whose effects cannot be read is given up.

A domain has two groundings, each with its own values and rounds. The `coarse` one soon takes a
number for a quantity, which is cheap, and says nothing false. The `fine` one is only for planning. It
lists a number for as long as it can, finds the instances of open declarations as they are reached,
and reads axioms in Reiter's style. It is right in ordinary domains, but no proof may rest on it.
*/

:- meta_predicate unless_vague(0, 0).

%!  vague
%!  unless_vague(:Goal, :Otherwise) is nondet.
%
%   vague/0 says that there is no telling. So does a mistake, which may lie in a state that no run has.

vague :-
    throw(gocos(mistake, vague)).

unless_vague(Goal, Otherwise) :-
    catch(Goal, gocos(mistake, _), Otherwise).

%!  use_grounding(+Domain, +Grounding) is det.
%!  grounding(+Domain, -Grounding) is det.
%!  fine(+Domain) is semidet.
%
%   All that follows is about this one, which is `coarse` or `fine`.

use_grounding(D, Grounding) :-
    remember(D, outlook_grounding, Grounding).

grounding(D, Grounding) :-
    ( recall(D, outlook_grounding, Known) -> Grounding = Known ; Grounding = coarse ).

fine(D) :-
    recall(D, outlook_grounding, fine).

%!  round(+Domain, -Round) is det.
%!  next_round(+Domain, +Spent) is det.
%!  closed(+Domain) is semidet.
%!  grow(+Domain) is det.
%!  grown(+Domain) is semidet.
%
%   grown/1 holds if this round has found something new, so that what it has read is out of date.
%   Counters can grow for ever. So once the rounds of the fine grounding have Spent many inferences,
%   it is closed/1: it makes do with the numbers and the instances that it has.

round(D, Round) :-
    grounding(D, G),
    recall(D, outlook_round(G), Round).

% No two rounds have the same number, even in different groundings.
next_round(D, Spent) :-
    ( fine(D), Spent > 12_000_000 -> remember(D, outlook_closed, true) ; true ),
    append_entry(D, outlook_rounds, true, Round),
    grounding(D, G),
    remember(D, outlook_round(G), Round).

closed(D) :-
    fine(D),
    recall(D, outlook_closed, true).

grown(D) :-
    round(D, Round),
    recall(D, outlook_grown, Round).

grow(D) :-
    round(D, Round),
    remember(D, outlook_grown, Round).

%!  values(+Domain, +Fluent, -Values) is det.
%
%   Values is a list or `quantity`. Fluent is a declared instance. To have no value is `'$unset'`.

values(D, F, Values) :-
    functor(F, Name, Arity),
    grounding(D, G),
    (   recall(D, outlook_unread(G, Name, Arity), _)
    ->  vague
    ;   memo(D, outlook_values(G, F), Known, initial_values(D, F, Known)),
        Values = Known
    ).

initial_values(D, F, Values) :-
    findall(V,
            ( relational(D, F), member(V, [false, true])
            ; fluent_value(D, 0, F, Initial), ( Initial = value(V) -> true ; V = '$unset' )
            ; entry(D, world, _, world(Assignment, _, _, _)), memberchk(F-V, Assignment)
            ),
            All),
    list_to_set(All, Values).

%!  add_value(+Domain, +Fluent, +Value) is semidet.
%!  make_quantity(+Domain, +Fluent) is det.
%!  give_up_on(+Domain, +Fluent) is det.
%
%   add_value/3 fails for a number that comes too late. give_up_on/2 concerns every fluent of that name.

add_value(D, F, V) :-
    values(D, F, Values),
    grounding(D, G),
    (   Values == quantity
    ->  ( integer(V) -> true ; may_be_any_term(D, F) )
    ;   memberchk(V, Values)
    ->  true
    ;   closed(D)
    ->  \+ number(V),
        make_quantity(D, F),
        add_value(D, F, V)
    ;   round(D, Round),
        memo(D, outlook_first_grown(G, F), First, First = Round),
        ( number(V) -> patience(G, number, Rounds, Most) ; patience(G, term, Rounds, Most) ),
        length(Values, Count),
        ( Round - First >= Rounds ; Count >= Most )
    ->  make_quantity(D, F),
        add_value(D, F, V)
    ;   append(Values, [V], More),
        grow(D),
        remember(D, outlook_values(G, F), More)
    ).

% For how many rounds the values of a fluent may grow, and to how many.
patience(coarse, number, 2, 200).
patience(coarse, term, 8, 200).
patience(fine, number, 64, 64).
patience(fine, term, 64, 1000).

make_quantity(D, F) :-
    values(D, F, Values),
    (   Values == quantity
    ->  true
    ;   ( maplist(integer, Values) -> true ; may_be_any_term(D, F) ),
        grow(D),
        grounding(D, G),
        remember(D, outlook_values(G, F), quantity)
    ).

give_up_on(D, F) :-
    functor(F, Name, Arity),
    grounding(D, G),
    ( first_time(D, outlook_unread(G, Name, Arity)) -> grow(D) ; true ).

%!  may_be_any_term(+Domain, +Fluent) is det.
%!  always_integer(+Domain, +Fluent) is semidet.
%
%   Note and ask whether a quantity can have other values than integers. Only among integers does
%   `=` mean the same as `=:=`, since 1 is not the term 1.0.

may_be_any_term(D, F) :-
    grounding(D, G),
    ( first_time(D, outlook_any_term(G, F)) -> grow(D) ; true ).

always_integer(D, F) :-
    grounding(D, G),
    \+ recall(D, outlook_any_term(G, F), _).
