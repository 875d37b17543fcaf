:- module(gocos_spelling,
          [ suggestion/4,               % +Domain, +Term, +Kinds, -Suggestion
            closest/3                   % +Name, +Candidates, -Closest
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../reading/signature').

/** <module> Did you mean
*/

%!  suggestion(+Domain, +Term, +Kinds, -Suggestion) is semidet.
%
%   Suggestion is a name of one of Kinds, or a declared instance, that Term may be a slip for.

suggestion(D, Term, Kinds, Suggestion) :-
    callable(Term),
    functor(Term, Name, Arity),
    (   member(Kind, Kinds),
        memberchk(Kind, [fluent, action, exogenous, clock]),
        named(D, Kind, Term)
    ->  functor(Pattern, Name, Arity),
        catch(instances(D, Kind, Pattern, Instances), gocos(mistake, _), fail),
        closest_instance(Term, Instances, Suggestion)
    ;   memberchk(connective, Kinds),
        synonym(Name, Ours)
    ->  Term =.. [_|Arguments],
        Suggestion =.. [Ours|Arguments]
    ;   member(among(Terms), Kinds)
    ->  closest_instance(Term, Terms, Suggestion)
    ;   findall(Other/Count, ( member(Kind, Kinds), name_of(Kind, D, Other/Count) ), Known),
        (   member(Name/Count, Known),
            Count \== Arity
        ->  Suggestion = Name/Count
        ;   findall(Other, member(Other/Arity, Known), Alike),
            closest(Name, Alike, Closest)
        ->  Term =.. [_|Arguments],
            Suggestion =.. [Closest|Arguments]
        ;   findall(Other, member(Other/_, Known), Names),
            closest(Name, Names, Closest),
            memberchk(Closest/Count, Known),
            Suggestion = Closest/Count
        )
    ).

synonym(implies, impl).
synonym(exists, some).
synonym(globally, always_incl).         % in LTL, the present counts
synonym(finally, eventually_incl).

% Only the arguments that differ are compared, or a long common name would make all look close.
closest_instance(Term, Instances, Closest) :-
    findall(Distance-Instance,
            ( member(Instance, Instances), slips(Term, Instance, Distance), Distance > 0 ),
            Scored),
    keysort(Scored, [_-Closest|_]).

slips(Term, Other, Distance) :-
    (   ( var(Term) ; var(Other) ; Term == Other )
    ->  Distance = 0
    ;   atom(Term), atom(Other)
    ->  near(Term, Other, Distance)
    ;   compound(Term), compound(Other),
        compound_name_arguments(Term, Name, Arguments),
        compound_name_arguments(Other, Name, Others),
        maplist(slips, Arguments, Others, Distances),
        sum_list(Distances, Distance)
    ).

name_of(predicate, D, Name/Arity) :- !,
    entry(D, clause, _, clause(Head, _, _, _)),
    functor(Head, Name, Arity),
    \+ sub_atom(Name, 0, _, _, $).
name_of(construct, _, Indicator) :- !,
    member(Indicator, [ ndet/2, conc/2, pconc/2, star/1, iconc/1, if/3, while/2, pi/2, pi/3,
                        search/1, interrupt/2, interrupt/3, prioritized_interrupts/1,
                        gexec/2, wait/0, set/1, unset/1 ]).
name_of(connective, _, Indicator) :- !,
    member(Indicator, [ and/2, or/2, neg/1, impl/2, some/2, some/3, all/3, poss/1, running/1,
                        occurs/1, true/0, false/0, until/3, release/3, eventually/2, always/2,
                        next/2, until_incl/3, eventually_incl/2, always_incl/2, until/2, release/2,
                        eventually/1, always/1, next/1, until_incl/2, eventually_incl/1,
                        always_incl/1, since/3, once/2, historically/2, previous/2 ]).
name_of(Kind, D, Indicator) :-
    atom(Kind),
    entry(D, names(Kind), _, Indicator).

%!  closest(+Name, +Candidates, -Closest) is semidet.
%
%   Closest differs from the atom Name, but by no more slips than its length makes likely.

closest(Name, Candidates, Closest) :-
    list_to_set(Candidates, Distinct),
    findall(Distance-Other,
            ( member(Other, Distinct), atom(Other), Other \== Name, near(Name, Other, Distance) ),
            Scored),
    keysort(Scored, [_-Closest|_]).

near(Name, Other, Distance) :-
    atom_length(Name, Length),
    atom_length(Other, OtherLength),
    Longer is max(Length, OtherLength),
    Longer >= 3,
    ( Longer =< 5 -> Allowed = 1 ; Allowed = 2 ),
    abs(Length - OtherLength) =< Allowed,
    atom_codes(Name, Codes),
    atom_codes(Other, OtherCodes),
    between(1, Allowed, Distance),
    within(Codes, OtherCodes, Distance),
    !,
    \+ means_otherwise(Name, Other).

% These differ on purpose, so to take one for the other would change the meaning.
means_otherwise(Name, Other) :-
    split_string(Name, "", "0123456789", [Stem]),
    split_string(Other, "", "0123456789", [Stem]).
means_otherwise(Name, Other) :-
    ( opposed(Left, Right) ; opposed(Right, Left) ),
    sub_atom(Name, Before, _, After, Left),
    sub_atom(Name, 0, Before, _, Start),
    ( Start == '' ; sub_atom(Start, _, 1, 0, '_') ),
    sub_atom(Name, _, After, 0, End),
    atomic_list_concat([Start, Right, End], Other).
means_otherwise(Name, Other) :-
    look_alike(Name, Other).

opposed(un, '').
opposed(de, '').
opposed(re, '').
opposed(in, '').
opposed(im, '').
opposed(in, de).
opposed(in, ex).
opposed(im, ex).
opposed(en, de).
opposed(up, un).
opposed(on, off).
opposed(min, max).
opposed(north, south).
opposed(east, west).

look_alike(start, star).
look_alike(nand, and).
look_alike(xor, or).
look_alike(nor, or).
look_alike(iff, if).
look_alike(wuntil, until).
look_alike(until_w, until).
look_alike(wnext, next).

% A slip drops, adds or changes a letter, or swaps two.
within([], [], _).
within([X|Xs], [X|Ys], Slips) :- !,
    within(Xs, Ys, Slips).
within(Xs, Ys, Slips) :-
    Slips > 0,
    Left is Slips - 1,
    (   Xs = [_|Xs1], Ys1 = Ys
    ;   Ys = [_|Ys1], Xs1 = Xs
    ;   Xs = [_|Xs1], Ys = [_|Ys1]
    ;   Xs = [A, B|Xs1], Ys = [B, A|Ys1]
    ),
    within(Xs1, Ys1, Left).
