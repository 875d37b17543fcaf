:- module(gocos_values,
          [ round/2,                    % +Domain, -Round
            next_round/1,               % +Domain
            grown/1,                    % +Domain
            values/3,                   % +Domain, +Fluent, -Values
            add_value/3,                % +Domain, +Fluent, +Value
            make_quantity/2,            % +Domain, +Fluent
            give_up_on/2,               % +Domain, +Fluent
            vague/0,
            unless_vague/2              % :Goal, :Otherwise
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../theory/state').

/** <module> The values that each fluent can ever have

They are collected in rounds, until a round adds nothing. A fluent whose values keep coming is a
*quantity*, and one whose effects cannot be read is given up.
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

%!  round(+Domain, -Round) is det.
%!  next_round(+Domain) is det.
%!  grown(+Domain) is semidet.
%
%   grown/1 holds if this round has found something new, so that what it has read is out of date.

round(D, Round) :-
    recall(D, outlook_round, Round).

next_round(D) :-
    ( round(D, Last) -> Round is Last + 1 ; Round = 0 ),
    remember(D, outlook_round, Round).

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
    (   recall(D, outlook_unread(Name, Arity), _)
    ->  vague
    ;   memo(D, outlook_values(F), Known, initial_values(D, F, Known)),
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

%!  add_value(+Domain, +Fluent, +Value) is det.
%!  make_quantity(+Domain, +Fluent) is det.
%!  give_up_on(+Domain, +Fluent) is det.
%
%   give_up_on/2 concerns every fluent of that name.

add_value(D, F, V) :-
    values(D, F, Values),
    (   ( Values == quantity ; memberchk(V, Values) )
    ->  true
    ;   round(D, Round),
        memo(D, outlook_first_grown(F), First, First = Round),
        ( number(V) -> Patience = 2 ; Patience = 8 ),
        length(Values, Count),
        ( Round - First >= Patience ; Count >= 200 )
    ->  make_quantity(D, F)
    ;   append(Values, [V], More),
        grow(D),
        remember(D, outlook_values(F), More)
    ).

make_quantity(D, F) :-
    (   values(D, F, quantity)
    ->  true
    ;   grow(D),
        remember(D, outlook_values(F), quantity)
    ).

give_up_on(D, F) :-
    functor(F, Name, Arity),
    ( first_time(D, outlook_unread(Name, Arity)) -> grow(D) ; true ).
