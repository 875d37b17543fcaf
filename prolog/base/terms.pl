:- module(gocos_terms,
          [ subterm/2                   % +Term, ?Part
          ]).

/** <module> Looking into terms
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
