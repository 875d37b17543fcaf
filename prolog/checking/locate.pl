:- module(gocos_locate,
          [ locate/3                    % +Domain, +Where, -Place
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../reading/reader').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Finding the text that a finding is about

Terms carry no positions, or equal programs would not meet. So we look for the culprit in the
clauses afterwards, and read that one clause again with its layout.
*/

%!  locate(+Domain, +Where, -Place) is semidet.
%
%   Place is `[File, Line, Column, Source]` or `[File]`. For Where, see diagnostics.pl.

locate(D, at(File, Offset), Place) :-
    place(D, File, Offset, Place).
locate(D, place(File, _, Start, _), Place) :-
    place(D, File, Start, Place).
locate(D, file(File), [Name]) :-
    entry(D, file, File, Name),
    \+ sub_string(Name, 0, _, _, "<").
locate(D, in(N, Culprit), Place) :-
    entry(D, clause, N, clause(_, _, _, place(File, _, Start, _))),
    (   nonvar(Culprit),
        member(Match, [exact, general, name]),
        offset(D, N, Match, Culprit, Offset)
    ->  place(D, File, Offset, Place)
    ;   place(D, File, Start, Place)
    ).
locate(D, near(Culprit), Place) :-
    nonvar(Culprit),
    member(Match-Part, [exact-use, general-use, name-use, general-any, name-any]),
    entry(D, clause, N, clause(Head, _, Uses, _)),
    searched(Part, Culprit, Head, Uses, Term),
    subterm(Term, Subterm),
    matches(Match, Subterm, Culprit),
    !,
    locate(D, in(N, Culprit), Place).

% A culprit is more likely where a name is used than where it is declared.
searched(any, _, Head, _, Head).
searched(use, Culprit, Head, Uses, Term) :-
    (   matches(name, Head, Culprit),
        \+ ( Head = proc(Own, _), Culprit = proc(Other, _), Own \= Other )
    ->  Term = Head
    ;   compound(Head),
        compound_name_arity(Head, Name, Arity),
        memberchk(Name, [ proc, poss, causes_val, causes_true, causes_false, ssa, resets, require,
                          forbid, maintenance, assume, '$program', '$query' ]),
        arg(Arity, Head, Term)
    ;   Head = deadline(Term, _)
    ;   member(Use, Uses),
        arg(1, Use, Term)
    ).

matches(exact, Written, Culprit) :-
    Written =@= Culprit.
matches(general, Written, Culprit) :-
    matches(name, Written, Culprit),
    alike(Written, Culprit).
matches(name, Written, Culprit) :-
    nonvar(Written),
    (   compound(Written), compound(Culprit)
    ->  compound_name_arity(Written, Name, Arity),
        compound_name_arity(Culprit, Name, Arity)
    ;   Written == Culprit
    ).

alike(Left, Right) :-
    (   ( var(Left) ; var(Right) ; Left = '$v'(_) ; Right = '$v'(_) )
    ->  true
    ;   compound(Left), compound(Right)
    ->  compound_name_arguments(Left, Name, Lefts),
        compound_name_arguments(Right, Name, Rights),
        maplist(alike, Lefts, Rights)
    ;   Left == Right
    ).

offset(D, N, Match, Culprit, Offset) :-
    entry(D, clause, N, clause(Head, _, _, place(File, _, Start, End))),
    recall(D, text(File), Text),
    Length is End - Start,
    sub_string(Text, Start, Length, _, Source),
    read_with_layout(D, Source, Written, Layout),
    (   recall(D, argument(N), _)
    ->  arg(1, Head, Term)
    ;   nonvar(Written), Written = (_ :- Body)
    ->  Term = (Head :- Body)
    ;   Term = Head
    ),
    laid_out(Term, Layout, Subterm, Relative),
    matches(Match, Subterm, Culprit),
    !,
    Offset is Start + Relative.

laid_out(Term, parentheses_term_position(_, _, Layout), Subterm, Offset) :- !,
    laid_out(Term, Layout, Subterm, Offset).
laid_out(Term, Layout, Term, Offset) :-
    arg(1, Layout, Offset).
laid_out(Term, term_position(_, _, _, _, Layouts), Subterm, Offset) :-
    compound(Term),
    nth1(Index, Layouts, Layout),
    arg(Index, Term, Argument),
    laid_out(Argument, Layout, Subterm, Offset).
laid_out(List, list_position(_, _, Layouts, _), Subterm, Offset) :-
    item(List, Layouts, Item, Layout),
    laid_out(Item, Layout, Subterm, Offset).

item(List, [Layout0|Layouts], Item, Layout) :-
    nonvar(List),
    List = [First|Rest],
    (   Item = First, Layout = Layout0
    ;   item(Rest, Layouts, Item, Layout)
    ).

place(D, File, Position, [Name, Line, Column, Source]) :-
    entry(D, file, File, Name),
    recall(D, text(File), Text),
    string_length(Text, Length),
    (   Position = after(Previous)
    ->  (   between(Previous, Length, Offset),
            sub_string(Text, Offset, 1, _, Character),
            \+ sub_string(" \t\n", _, _, _, Character)
        ->  true
        ;   Offset is min(Previous, Length)
        )
    ;   Offset is min(Position, Length)
    ),
    sub_string(Text, 0, Offset, _, Before),
    split_string(Before, "\n", "", Lines),
    length(Lines, Line),
    last(Lines, Left),
    string_length(Left, Width),
    Column is Width + 1,
    Ahead is min(Length - Offset, 500),
    sub_string(Text, Offset, Ahead, _, After),
    split_string(After, "\n", "", [Right|_]),
    string_concat(Left, Right, Source).
