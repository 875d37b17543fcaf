:- module(gocos_terms,
          [ subterm/2,                  % +Term, ?Part
            set_bit/2                   % +Bits, -Position
          ]).

/** <module> Looking into terms and bit sets
*/

%!  subterm(+Term, ?Part) is nondet.
%
%   Part is Term or lies in it, and is no variable. library(occurs) takes too long to load.

subterm(Term, Part) :-
    nonvar(Term),
    (   Part = Term
    ;   compound(Term),
        arg(_, Term, Argument),
        subterm(Argument, Part)
    ).

%!  set_bit(+Bits, -Position) is nondet.

set_bit(Bits, Position) :-
    Bits =\= 0,
    (   Position is lsb(Bits)
    ;   Rest is Bits /\ (Bits - 1),
        set_bit(Rest, Position)
    ).
