:- module(gocos_windows,
          [ disjoint_windows/2          % +Conjuncts, -Windows
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).

/** <module> Taking a guard with `or` apart

The values of one clock are cut at each constant that it is compared with. Within such a piece, the
guard depends on the other clocks alone, and neighbours in which it does so alike are joined again.
*/

%!  disjoint_windows(+Conjuncts, -Windows) is det.
%
%   Each of Conjuncts is `bound(Clock, Relation, Time)` or `or(Conjuncts, Conjuncts)`. Windows are
%   disjoint lists of bounds that together allow the same. With one clock, no two of them touch.

disjoint_windows(Conjuncts, Windows) :-
    findall(X, bound_in(Conjuncts, bound(X, _, _)), All),
    sort(All, Clocks),
    windows(Clocks, Conjuncts, [], Windows).

bound_in(Conjuncts, Bound) :-
    member(Conjunct, Conjuncts),
    (   Conjunct = or(Left, Right)
    ->  ( bound_in(Left, Bound) ; bound_in(Right, Bound) )
    ;   Conjunct = Bound
    ).

windows([], Conjuncts, Values, Windows) :-
    ( allowed(Conjuncts, Values) -> Windows = [[]] ; Windows = [] ).
windows([X|Clocks], Conjuncts, Values, Windows) :-
    findall(Time, bound_in(Conjuncts, bound(X, _, Time)), Times),
    sort([0|Times], Constants),
    findall(span(Low, High, Inner),
            ( piece(Constants, X, Low, High, Sample),
              windows(Clocks, Conjuncts, [X-Sample|Values], Inner)
            ),
            Pieces),
    joined(Pieces, Spans),
    findall(Window,
            ( member(span(Low, High, Inner), Spans),
              member(Rest, Inner),
              append([Low, High, Rest], Window)
            ),
            Windows).

piece([Time|_], X, Low, [bound(X, =<, Time)], Time) :-
    ( Time =:= 0 -> Low = [] ; Low = [bound(X, >=, Time)] ).
piece([Time], X, [bound(X, >, Time)], [], Sample) :-
    Sample is Time + 1.
piece([Time, Next|_], X, [bound(X, >, Time)], [bound(X, <, Next)], Sample) :-
    Sample is (Time + Next) rdiv 2.
piece([_|Constants], X, Low, High, Sample) :-
    piece(Constants, X, Low, High, Sample).

joined([Span], [Span]) :- !.
joined([span(Low, _, Inner), span(_, High, Inner)|Pieces], Spans) :- !,
    joined([span(Low, High, Inner)|Pieces], Spans).
joined([Span|Pieces], [Span|Spans]) :-
    joined(Pieces, Spans).

allowed(Conjuncts, Values) :-
    maplist(met(Values), Conjuncts).

met(Values, or(Left, Right)) :-
    ( allowed(Left, Values) -> true ; allowed(Right, Values) ).
met(Values, bound(X, Relation, Time)) :-
    memberchk(X-Value, Values),
    ( Relation == (=) -> Value =:= Time ; call(Relation, Value, Time) ).
