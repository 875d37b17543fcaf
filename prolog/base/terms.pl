:- module(gocos_terms,
          [ subterm/2,                  % +Term, ?Part
            same_functor/2,             % +Term, ?Other
            map_arguments/3,            % :Goal, +Term, -Mapped
            among/2,                    % @Term, +Terms
            grouped/2,                  % +Pairs, -Groups
            set_bit/2,                  % +Bits, -Position
            bit_set/3,                  % ?Position, :Goal, -Bits
            with_bit/3                  % +Position, +Bits0, -Bits
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).

/** <module> Terms, lists and bit sets

library(occurs) and library(terms) have the like of the first three, but take too long to load.
*/

:- meta_predicate
    map_arguments(2, +, -),
    bit_set(?, 0, -).

%!  subterm(+Term, ?Part) is nondet.
%
%   Part is Term or lies in it, and is no variable.

subterm(Term, Part) :-
    nonvar(Term),
    (   Part = Term
    ;   compound(Term),
        arg(_, Term, Argument),
        subterm(Argument, Part)
    ).

%!  same_functor(+Term, ?Other) is semidet.
%
%   If Other is unbound, it becomes the most general term with the name and arity of Term.

same_functor(Term, Other) :-
    functor(Term, Name, Arity),
    functor(Other, Name, Arity).

%!  map_arguments(:Goal, +Term, -Mapped) is det.

map_arguments(Goal, Term, Mapped) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(Goal, Arguments, NewArguments),
        compound_name_arguments(Mapped, Name, NewArguments)
    ;   Mapped = Term
    ).

%!  among(@Term, +Terms) is semidet.

among(Term, Terms) :-
    member(Other, Terms),
    Other == Term,
    !.

%!  grouped(+Pairs, -Groups) is det.

grouped(Pairs, Groups) :-
    keysort(Pairs, Sorted),
    group_pairs_by_key(Sorted, Groups).

%!  set_bit(+Bits, -Position) is nondet.
%!  bit_set(?Position, :Goal, -Bits) is det.
%!  with_bit(+Position, +Bits0, -Bits) is det.
%
%   A set of numbers is an integer. set_bit/2 is its member/2, and bit_set/3 its findall/3.

set_bit(Bits, Position) :-
    Bits =\= 0,
    (   Position is lsb(Bits)
    ;   Rest is Bits /\ (Bits - 1),
        set_bit(Rest, Position)
    ).

bit_set(Position, Goal, Bits) :-
    findall(Position, Goal, Positions),
    foldl(with_bit, Positions, 0, Bits).

with_bit(Position, Bits0, Bits) :-
    Bits is Bits0 \/ (1 << Position).
