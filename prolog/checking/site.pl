:- module(gocos_site,
          [ checking/2,                 % +Site, :Goal
            flag/4,                     % +Site, +Culprit, +Format, +Arguments
            unvisited/2                 % +Domain, +Key
          ]).
:- use_module('../base/diagnostics').
:- use_module('../base/store').

/** <module> Where a check stands, and how it reports

A Site is `site(Domain, Clause, Origin, Severity)`. Origin is `written` for the text of the clause,
and `derived` once arguments or a rule's answers have been filled in. A derived term may never be
reached, because of a test before it, so there only its names are held against it.
*/

:- meta_predicate checking(+, 0).

%!  checking(+Site, :Goal) is det.
%!  flag(+Site, +Culprit, +Format, +Arguments) is det.

checking(Site, Goal) :-
    \+ \+ ignore(catch(Goal, gocos(mistake, finding(Where, Format, Arguments)),
                       report(Site, Where, Format, Arguments))).

flag(Site, Culprit, Format, Arguments) :-
    Site = site(_, N, _, _),
    report(Site, in(N, Culprit), Format, Arguments).

% The text of a clause is checked first, and what is derived from it must not repeat its mistakes.
report(site(D, N, Origin, Severity), Where, Format, Arguments) :-
    (   Where = in(_, Culprit), callable(Culprit)
    ->  functor(Culprit, Name, _)
    ;   Name = []
    ),
    (   \+ unvisited(D, flagged(N, Format, Name)),
        Origin == derived
    ->  true
    ;   Severity == error
    ->  complain(D, Where, Format, Arguments)
    ;   warn(D, Where, Format, Arguments)
    ).

%!  unvisited(+Domain, +Key) is semidet.
%
%   Each query is a round of its own, in which all that it reaches is checked afresh.

unvisited(D, Key) :-
    table_size(D, query, Round),
    first_time(D, Round-Key).
