:- module(gocos_progress,
          [ work_left/3                 % +Domain, +Configuration, -Count
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../theory/front').
:- use_module('../theory/golog').
:- use_module('../theory/program').
:- use_module('../base/store').

/** <module> How far a program has come

Only the choice of a losing run rests on this, and never a verdict.
*/

%!  work_left(+Domain, +Configuration, -Count) is det.
%
%   The actions and tests that are written after the point which the program has reached. That is
%   past all that can end here, and within a loop that has to go round once more.

work_left(D, Number, Count) :-
    configuration(D, Number, _, Programs, In),
    catch(least(Left, ( member(P, Programs), left(P, In, Left) ), Count), gocos(mistake, _), fail),
    !.
work_left(_, _, 1_000_000).

left(P, In, Left) :-
    In = in(D, _, _, _),
    (   \+ \+ final(P, In)
    ->  Left = 0
    ;   P = seq(First, Rest)
    ->  (   passed(First, In)
        *-> left(Rest, In, Left)
        ;   left(First, In, Own),
            written(D, [], Rest, More),
            Left is Own + More
        )
    ;   ( P = conc(One, Other) ; P = pconc(One, Other) )
    ->  least(Own, left(One, In, Own), First),
        least(Own, left(Other, In, Own), Second),
        Left is First + Second
    ;   P = ndet(One, Other)
    ->  ( left(One, In, Left) ; left(Other, In, Left) )
    ;   entered(P, In, _, Part, In1, nil, Rest)
    *-> left(Part, In1, Own),
        written(D, [], Rest, More),
        Left is Own + More
    ;   Left = 1
    ).

least(Count, Goal, Least) :-
    findall(Count, Goal, Counts),
    min_list(Counts, Least).

% Of a choice the longer way counts, and a procedure counts once within itself.
written(_, _, nil, 0) :- !.
written(D, Calls, Program, Count) :-
    (   ( Program = ndet(P, Q) ; Program = if(_, P, Q) )
    ->  maplist(written(D, Calls), [P, Q], Counts),
        max_list(Counts, Count)
    ;   ( Program = seq(P, Q) ; Program = conc(P, Q) ; Program = pconc(P, Q) )
    ->  maplist(written(D, Calls), [P, Q], Counts),
        sum_list(Counts, Count)
    ;   short_key(Program, Key),
        memo(D, written_size(Key), Known,
             ( copy_term(Program, Copy), inner(Copy, D, Calls, Part, Calls1),
               written(D, Calls1, Part, Known) ))
    ->  Count = Known
    ;   Count = 1
    ).

inner(while(_, P),            _, Calls, P, Calls).
inner(gexec(_, P),            _, Calls, P, Calls).
inner(partial(P),             _, Calls, P, Calls).
inner(shared(N, _),           D, Calls, P, Calls) :- shared_program(D, N, P).
inner(pi(V, Domains, Source), D, Calls, P, Calls) :- picked(D, V, Domains, Source, P).
inner(call(Head),             D, Calls, P, [Name/Arity|Calls]) :-
    functor(Head, Name, Arity),
    \+ memberchk(Name/Arity, Calls),
    catch(called(D, Head, P), gocos(mistake, _), fail).
