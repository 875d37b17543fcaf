:- module(gocos_query,
          [ read_query/4,               % +Domain, +Text, -Id, -Query
            query_holds/5,              % +Domain, +Id, +Condition, +State, -Truth
            enter/6                     % +Domain, +Id, +Program, +State, -Configuration, -Letter
          ]).
:- use_module(library(apply)).
:- use_module(arena).
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module('../theory/formula').
:- use_module('../base/limits').
:- use_module(problem).
:- use_module('../theory/program').
:- use_module('../checking/references').
:- use_module('../base/store').

/** <module> Reading queries

A query becomes a tree of lists: `[condition, Index, Text]`, `[neg, Q]`, `[and|Qs]`, `[or|Qs]`,
`[after, Program, Q, Text]` or `[along, Program, Formula, Text]`. Conditions and programs are
numbered for each query.
*/

%!  read_query(+Domain, +Text, -Id, -Query) is det.
%
%   Mistakes are recorded, or thrown.

read_query(D, Text, Id, Query) :-
    append_entry(D, query, true, Id),
    argument_clause(D, "<query>", '$query', Text, Source, N),
    limit(formula_nesting, Room),
    translate(D, Id, site(D, N, written, error), Room, Source, Query).

translate(D, Id, Site, Room, Source, Query) :-
    Site = site(_, N, _, _),
    Inner is Room - 1,
    (   var(Source)
    ->  mistake(in(N, _), "a variable stands where a query should", [])
    ;   Room =< 0
    ->  limit(formula_nesting, Limit),
        mistake(in(N, _), "this query nests more than ~w deep", [Limit])
    ;   operator(D, Source, modal)
    ->  Source =.. [_|Parts],
        must_not_share(N, Parts),
        shown(Source, Text),
        modality(Source, D, Id, Site, Inner, Text, Query)
    ;   \+ mentions(D, modal, Source)
    ->  check_condition(Source, Site),
        intern(D, conditions(Id), Source, Index),
        shown(Source, Text),
        Query = [condition, Index, Text]
    ;   boolean(D, Source, Connective, Operands)
    ->  must_not_share(N, Operands),
        (   memberchk(Source, [and(_, _), or(_, _), neg(_), impl(_, _)])
        ->  Site1 = Site
        ;   Site1 = site(D, N, derived, error)
        ),
        maplist(translate(D, Id, Site1, Inner), Operands, Queries),
        Query = [Connective|Queries]
    ;   mistake(in(N, Source), "after, along and box can stand only under connectives, and under \c
                                quantifiers that have a domain; ~w is neither", [Source])
    ).

modality(after(P, F), D, Id, Site, Room, Text, [after, Program, Query, Text]) :-
    program_number(D, Id, Site, P, Program),
    translate(D, Id, Site, Room, F, Query).
modality(box(F), D, Id, Site, Room, Text, [after, Program, Query, Text]) :-
    intern(D, programs(Id), any, Program),
    translate(D, Id, Site, Room, F, Query).
modality(along(P, F), D, Id, Site, _, Text, [along, Program, Formula, Text]) :-
    program_number(D, Id, Site, P, Program),
    Site = site(_, N, _, _),
    check_formula(F, Site),
    formula(D, query(Id), N, F, Formula),
    forall(entry(D, atoms(query(Id)), _, Atom), check_formula(Atom, site(D, N, derived, error))).

program_number(D, Id, Site, Source, Number) :-
    check_program(Source, Site),
    program(D, Source, Program),
    intern(D, programs(Id), Program, Number).

%!  query_holds(+Domain, +Id, +Condition, +State, -Truth) is det.

query_holds(D, Id, Index, Number, Truth) :-
    entry(D, conditions(Id), Index, Condition),
    entry(D, state, Number, State),
    context(D, State, In),
    ( holds(Condition, In) -> Truth = true ; Truth = false ).

%!  enter(+Domain, +Id, +Program, +State, -Configuration, -Letter) is det.

enter(D, Id, Index, State, Number, Letter) :-
    entry(D, programs(Id), Index, Program),
    start(D, query(Id), Program, State, Number, Letter).
