:- module(gocos_trends,
          [ resource_reader/5,          % +Domain, +Resources, +Parts, -Trend, -Reader
            program_part/3              % +Domain, +Program, -Part
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../reading/domain').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(condition).
:- use_module(program).
:- use_module(reads).

/** <module> Whether more of a resource makes a condition easier or harder to meet

Resources is a list of patterns of fluents. The trend of a condition is `more` if it stays true when
they grow, `less` if it stays true when they shrink, and `mixed` if the text does not show either. A
condition has one trend for each comparison in it, and none if it reads no resource.
gocos_pl/synthesis/monotonicity.py has the argument that rests on this.
*/

%!  resource_reader(+Domain, +Resources, +Parts, -Trend, -Reader) is nondet.
%
%   Reader is `atom(Index)` of the specification, or a declaration or a test as a user would write it.
%   Only an atom, or the precondition of an action of the controller, has a Trend other than `mixed`.
%   An effect that keeps the order of a resource's values is no reader. Parts are those of the program.

resource_reader(D, Resources, Parts, Trend, Reader) :-
    R = resources(Resources, scope(D, [], [], [])),
    (   entry(D, atoms(main), Index, C),
        trend_or_mixed(trend(C, R), Trend),
        ( Trend == mixed -> Reader = C ; Reader = atom(Index) )
    ;   member(Reader-C, [deadline(C, _)-C, assume(C)-C]),
        declared(D, Reader, _),
        trend_or_mixed(read_by(condition_read(C), R), Trend)
    ;   Reader = ssa(_, _, C),
        declared_clause(D, Reader, _, _),
        trend_or_mixed(read_by(condition_read(C), R), Trend)
    ;   instance_of(D, exogenous, A),
        step_reader(opening, A, exogenous, R, Trend, Reader)
    ;   member(Part, Parts),
        part_reader(Part, R, Trend, Reader)
    ).

part_reader(unknown(Source), _, mixed, Source).
part_reader(test(C), R, Trend, ?(C)) :-
    trend_or_mixed(read_by(condition_read(C), R), Trend).
part_reader(act(Written), R, Trend, Reader) :-
    R = resources(_, scope(D, _, _, _)),
    (   Reader = Written,
        trend_or_mixed(read_by(written_read(Written), R), Trend)
    ;   generalised(D, Written, A),
        ( declares(D, env_action(A)) -> Owner = environment ; Owner = controller ),
        member(Steps, [opening, closing]),
        step_reader(Steps, A, Owner, R, Trend, Reader)
    ).

step_reader(Steps, A, Owner, resources(Resources, scope(D, _, _, _)), Trend, Reader) :-
    step_condition(Steps, D, A, Use, C, Unbound),
    R = resources(Resources, scope(D, [], Unbound, [])),
    (   Use == poss
    ->  Reader = poss(A, C),
        (   Owner == controller
        ->  trend_or_mixed(trend(C, R), Trend)
        ;   trend_or_mixed(read_by(condition_read(C), R), Trend)
        )
    ;   Use = effect(F, V)
    ->  Reader = causes_val(A, F, V, C),
        trend_or_mixed(effect_trend(F, V, C, R), Trend)
    ;   Reader = C,
        trend_or_mixed(read_by(condition_read(C), R), Trend)
    ).

:- meta_predicate trend_or_mixed(1, -), read_by(2, +, -).

trend_or_mixed(Goal, Trend) :-
    catch(findall(One, call(Goal, One), All), gocos(mistake, _), All = [mixed]),
    sort(All, Trends),
    member(Trend, Trends).

read_by(Reads, resources(Resources, Scope), mixed) :-
    \+ \+ ( call(Reads, Scope, F), memberchk(F, Resources) ).

% A resource may get a value that grows with the old ones, under a condition that reads none. If
% the value is bound already, `is` tests it for equality.
effect_trend(F, V, C, R, mixed) :-
    R = resources(Resources, scope(_, _, Unbound, _)),
    conjunct_of(C, Part),
    (   member(Resource, Resources),
        subsumes_term(Resource, F),
        var(V),
        subsumes_term(_ is _, Part),
        Part = (Result is Amount),
        Result == V,
        shares_variable(V, Unbound)
    ->  amount_trend(Amount, R, Trend),
        Trend \== more
    ;   read_by(condition_read(Part), R, _)
    ).

trend(C, R, Trend) :-
    R = resources(Resources, Scope),
    Scope = scope(D, _, _, _),
    (   \+ read_by(condition_read(C), R, _)
    ->  fail
    ;   signed_parts(C, Parts)
    ->  member(Sign-Part, Parts),
        trend(Part, R, Own),
        signed(Sign, Own, Trend)
    ;   quantifier(C, Name, Binder, Domains, [Text]),
        ( Name == some ; Name == all, Domains \== [] )
    ->  instance(D, Binder, Domains, Text, Instance),
        trend(Instance, R, Trend)
    ;   condition_role(D, C, comparison),
        C =.. [Relation, Left, Right],
        memberchk(Relation-Difference, [(>=)-(Left - Right), (>)-(Left - Right),
                                        (=<)-(Right - Left), (<)-(Right - Left)])
    ->  amount_trend(Difference, R, Trend)
    ;   condition_role(D, C, procedure),
        \+ memberchk(C, [all(_, _), poss(_)])
    ->  entered(C, Scope, Inner, Earlier),
        (   Earlier == none
        ->  body(D, C, Body),
            trend(Body, resources(Resources, Inner), Trend)
        ;   Trend = mixed
        )
    ;   Trend = mixed
    ).

signed_parts(and(P, Q),  [1-P, 1-Q]).
signed_parts((P, Q),     [1-P, 1-Q]).
signed_parts(or(P, Q),   [1-P, 1-Q]).
signed_parts((P ; Q),    [1-P, 1-Q]).   % a condition before `->` is mixed
signed_parts(impl(P, Q), [-1-P, 1-Q]).
signed_parts(neg(P),     [-1-P]).

amount_trend(Amount, R, Trend) :-
    R = resources(_, scope(D, _, _, _)),
    (   \+ read_by(term_read(Amount), R, _)
    ->  fail
    ;   var(Amount)
    ->  Trend = mixed
    ;   named(D, fluent, Amount)
    ->  ( read_by(argument_read(Amount), R, _) -> Trend = mixed ; Trend = more )
    ;   signed_terms(Amount, Parts)
    ->  member(Sign-Part, Parts),
        amount_trend(Part, R, Own),
        signed(Sign, Own, Trend)
    ;   Trend = mixed
    ).

signed_terms(X + Y,     [1-X, 1-Y]).
signed_terms(X - Y,     [1-X, -1-Y]).
signed_terms(-X,        [-1-X]).
signed_terms(min(X, Y), [1-X, 1-Y]).
signed_terms(max(X, Y), [1-X, 1-Y]).
signed_terms(X * Y,     [Sign-Other]) :-
    member(Sign-Other, [X-Y, Y-X]),
    number(Sign),
    Sign =\= 0.

signed(Sign, Own, Trend) :-
    (   ( Sign > 0 ; Own == mixed )
    ->  Trend = Own
    ;   memberchk(Own-Trend, [more-less, less-more])
    ).

%!  program_part(+Domain, +Program, -Part) is nondet.
%
%   Part is each `test(C)`, `act(A)`, `wait` and `pconc` that Program may come to, or
%   `unknown(Source)` where the text does not tell.

program_part(D, Program, Part) :-
    setup_call_cleanup(trie_new(Seen),
                       findall(One, part(Program, scope(D, [], [], []), Seen, One), Parts),
                       trie_destroy(Seen)),
    member(Part, Parts).

part(Program, Scope, Seen, Part) :-
    Scope = scope(D, _, _, _),
    short_key(Program, Key),
    trie_insert(Seen, Key),
    (   memberchk(Program, [act(_), test(_), wait])
    ->  Part = Program
    ;   Program = shared(N, _)
    ->  shared_program(D, N, P),
        part(P, Scope, Seen, Part)
    ;   unfolding(Program, Scope, Source, Body, Inner, Goal)
    ->  catch(findall(Body-Inner, ( call(Goal), told(Body) ), Bodies),
              gocos(mistake, _),
              Bodies = untold),
        (   Bodies == untold
        ->  Part = unknown(Source)
        ;   member(P-Within, Bodies),
            part(P, Within, Seen, Part)
        )
    ;   Program =.. [Name|Arguments],
        (   memberchk(Name, [if, while, gexec])
        ->  Arguments = [C|Programs],
            member(P, [test(C)|Programs])
        ;   member(P, Arguments)
        ),
        ( part(P, Scope, Seen, Part) ; Name == pconc, Part = pconc )
    ).

unfolding(later(Source), Scope, Source, P, Scope, program(D, Source, P)) :-
    Scope = scope(D, _, _, _).
unfolding(pi(V, Domains, Source), Scope, pi(V, Source), P, Scope,
          picked_program(D, V, Domains, Source, P)) :-
    Scope = scope(D, _, _, _).
unfolding(call(Head), Scope, Head, P, Inner,
          ( entered(Head, Scope, Inner, _), body(D, Head, Text), program(D, Text, P) )) :-
    Scope = scope(D, _, _, _).

told(Program) :-
    ( Program = later(_) -> no_telling ; true ).
