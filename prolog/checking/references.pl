:- module(gocos_references,
          [ check_program/2,            % +Source, +Site
            check_condition/2,          % +Condition, +Site
            check_formula/2,            % +Formula, +Site
            check_rules/3,              % +Domain, +Clause, +Severity
            reachable_use/5,            % +Domain, +Uses, +Visit, -Clause, -Use
            reached/2                   % +Domain, +Action
          ]).
:- use_module(library(lists)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../theory/durative').
:- use_module('../theory/formula').
:- use_module('../reading/goals').
:- use_module('../base/limits').
:- use_module(names).
:- use_module('../theory/program').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(site).
:- use_module('../base/store').
:- autoload(typos, [check_comparison/2]).

/** <module> Finding the mistakes in all that a program or a formula can reach
*/

%!  check_program(+Source, +Site) is det.

check_program(Source, Site) :-
    Site = site(D, _, _, _),
    (   nonvar(Source),
        Source = [First|Rest]
    ->  check_program(First, Site),
        check_program(Rest, Site)
    ;   checking(Site, ( construct(D, Source, Meaning), check_construct(Meaning, Source, Site) ))
    ).

check_construct(unbound, _, site(D, N, _, _)) :-
    remember(D, variable_program(N), true).
check_construct(mistake(Format, Arguments), Source, Site) :-
    flag(Site, Source, Format, Arguments).
check_construct(same(Meaning), Source, Site) :-
    Site = site(D, N, _, _),
    (   Source = interrupt(C, Body),
        C == true,
        \+ construct(D, Body, core(wait)),
        \+ recall(D, objective, forever)
    ->  warn(D, in(N, Source), "this interrupt is a loop whose condition always holds, so the \c
                                program never finishes, which suits only the objective forever", [])
    ;   true
    ),
    check_program(Meaning, Site).
check_construct(action, A, Site) :-
    taken(A, Site).
check_construct(procedure, Call, Site) :-
    procedure(Call, program, Site).
check_construct(both, Call, Site) :-
    taken(Call, Site),
    procedure(Call, program, Site).
check_construct(core(Core), _, Site) :-
    (   Core = pi(V, Domains, P)
    ->  open_scope(V, Domains, P, Site, Instance),
        ( var(Instance) -> taken(Instance, Site) ; check_program(Instance, Site) )
    ;   Core =.. [Name, C|Ps],
        memberchk(Name, [test, if, while, gexec])
    ->  check_condition(C, Site),
        forall(member(P, Ps), check_program(P, Site))
    ;   Core =.. [_|Ps],
        forall(member(P, Ps), check_program(P, Site))
    ).

%!  reached(+Domain, +Action) is semidet.
%
%   The program may take an action of that name.

reached(D, A) :-
    functor(A, Name, Arity),
    ( recall(D, reached(Name, Arity), _) ; recall(D, reached(any), _) ),
    !.

taken(A, Site) :-
    Site = site(D, _, _, _),
    switch(D, A, F, _),
    !,
    check_switched(F, Site).
taken(A, site(D, N, _, _)) :-
    var(A),
    !,
    remember(D, variable_program(N), true),
    remember(D, reached(any), true).
taken(Written, Site) :-
    Site = site(D, _, _, _),
    functor(Written, Name, Arity),
    remember(D, reached(Name, Arity), true),
    pattern(Written, Site, A),
    check_arguments(Written, action, made, Site),
    (   \+ has_instance(D, action, A),
        \+ has_instance(D, action, Written)
    ->  no_instance(Written, "action", action, Site)
    ;   ground(A),
        is_instance(D, exogenous, A)
    ->  flag(Site, A, "~w is exogenous, so a program cannot take it: declare it with prim_action \c
                       and env_action instead", [A])
    ;   few_answers(Finding, unsupported_sensing(D, A, Finding), [finding(_, Format, Arguments)|_]),
        unvisited(D, sensing(Name, Arity))
    ->  flag(Site, Written, Format, Arguments)
    ;   true
    ).

procedure(Call, Role, Site) :-
    Site = site(D, _, Origin, Severity),
    functor(Call, Name, Arity),
    functor(General, Name, Arity),
    (   \+ declares(D, proc(Call, _))
    ->  (   Origin == written
        ->  findall(General, declared_clause(D, proc(General, _), _, _), Heads),
            flag(Site, Call, "no clause of its procedure matches ~w~w",
                 [Call, '$hint'(Call, [among(Heads)])])
        ;   true
        )
    ;   General \=@= Call,
        ( table_size(D, visits(Name, Arity), Visits), Visits >= 100 ; \+ fits(Call, 10_000, _) )
    ->  procedure(General, Role, Site)
    ;   short_key(Call, Key),
        unvisited(D, visited(Role, Severity, Key))
    ->  append_entry(D, visits(Name, Arity), true, _),
        forall(declared_clause(D, proc(Call, _), N, _), procedure_clause(Call, N, Role, Site))
    ;   true
    ).

procedure_clause(Call, N, Role, site(D, _, _, Severity)) :-
    entry(D, clause, N, clause(proc(Head, Written), IsFact, _, _)),
    (   unvisited(D, visited_clause(Role, Severity, N))
    ->  check_rules(D, N, Severity),
        body(Role, Written, site(D, N, written, Severity))
    ;   true
    ),
    (   IsFact == true,
        Head =@= Call
    ->  true
    ;   few_answers(Body, declared(D, proc(Call, Body), N), Bodies)
    ->  ( atom(Call), var(Written) -> Origin = written ; Origin = derived ),
        forall(member(Body, Bodies), body(Role, Body, site(D, N, Origin, Severity)))
    ;   true
    ).

body(program, Source, Site) :- !,
    check_program(Source, Site).
body(Role, Source, Site) :-
    condition(Source, Role, Site).

open_scope(V, Domains, Scope, Site, Instance) :-
    Site = site(D, N, Origin, _),
    quantified(V, Domains, Scope, Ranges, Instance),
    ( member(_-[Open], Ranges), var(Open) -> remember(D, variable_domain, N) ; true ),
    forall(( member(_-[Domain], Ranges), nonvar(Domain), \+ is_list(Domain), Domain \= [_|_] ),
           checking(Site, domain(Domain, Site))),
    (   Origin == written,
        member(X-[], Ranges),
        first_use(Instance, X, Negation),
        Negation \== none
    ->  warn(D, in(N, Scope), "~w first appears under a negation, which binds nothing: it asks that \c
                               no value will do. Give it a domain, or bind it first", [V])
    ;   true
    ).

domain(Name, Site) :-
    Site = site(D, N, _, _),
    ( atom(Name) -> Goal =.. [Name, _], goal(Goal, quiet, Site) ; true ),
    catch(domain_values(D, Name, _),
          gocos(mistake, finding(near(Name), Format, Arguments)),
          mistake(in(N, Name), Format, Arguments)).

first_use(Term, X, Negation) :-
    (   Term == X
    ->  Negation = none
    ;   compound(Term),
        arg(Index, Term, Argument),
        first_use(Argument, X, Inner)
    ->  (   Index == 1,
            compound_name_arity(Term, Name, Arity),
            memberchk(Name/Arity, [neg/1, not/1, (\+)/1, impl/2])
        ->  Negation = Name
        ;   Negation = Inner
        )
    ).

%!  check_condition(+Condition, +Site) is det.
%!  check_formula(+Formula, +Site) is det.

check_condition(C, Site) :-
    condition(C, condition, Site).

check_formula(F, Site) :-
    condition(F, formula, Site).

condition(C, Role, Site) :-
    (   var(C)
    ->  Site = site(D, N, _, _),
        intern(D, variable_conditions, N, _)
    ;   subconditions(C, Parts)
    ->  forall(member(Part, Parts), condition(Part, Role, Site))
    ;   checking(Site, atomic_condition(C, Role, Site))
    ).

atomic_condition(C, Role, Site) :-
    Site = site(D, N, Origin, Severity),
    (   \+ callable(C)
    ->  flag(Site, C, "~w is not a condition", [C])
    ;   ( C = [_|_] ; C = ?(_) )
    ->  flag(Site, C, "~w is a program, not a condition", [C])
    ;   quantifier(C, Name, V, Domains, [Scope]),
        memberchk(Name, [some, all])
    ->  ( Name-Domains == all-[] -> Inner = site(D, N, derived, Severity) ; Inner = Site ),
        open_scope(V, Domains, Scope, Inner, Instance),
        condition(Instance, Role, Site)
    ;   C = poss(A)
    ->  ( var(A) -> true ; pattern(A, Site, Pattern), check_event(Pattern, effect, Site) ),
        taken_in_thought(A, D)
    ;   C = '$is'(_, A)
    ->  pattern(A, Site, Pattern),
        check_event(Pattern, ssa, Site),
        check_arguments(A, action, read, Site)
    ;   C = '$situation'(_, Goal, _)
    ->  goal(Goal, loud, Site)
    ;   operator(D, C, Kind),
        Kind \== modal
    ->  (   Role == condition
        ->  flag(Site, C, "~w belongs in a specification, not in a condition", [C])
        ;   C = occurs(A)
        ->  check_event(A, occurs, Site),
            check_pattern(A, Site)
        ;   temporal(C, _, _, Operands),
            forall(member(Operand, Operands), condition(Operand, Role, Site))
        )
    ;   named(D, fluent, C),
        \+ ( named(D, procedure, C), declares(D, proc(C, _)) ),
        \+ ( C = running(_), \+ has_instance(D, fluent, C) )
    ->  functor(C, Name, Arity),
        memo(D, tested_in(Name, Arity), First, First = N),
        ( defined(D, C) -> goal(C, loud, Site) ; fluent_instance(C, Site) )
    ;   named(D, procedure, C)
    ->  procedure(C, Role, Site)
    ;   C = running(A),
        \+ defined(D, C)
    ->  pattern(A, Site, Pattern),
        must_last(Pattern, C, Site),
        check_arguments(A, action, read, Site)
    ;   abbreviation(D, C, Meaning)
    ->  (   Role == formula, C = once(F), ground(F)
        ->  warn(D, in(N, C), "~w is Prolog's once/1, and reads the present: for the past, write ~w",
                 [C, once([0, inf], F)])
        ;   true
        ),
        condition(Meaning, Role, Site)
    ;   C =.. [Name|Operands],
        past(Name, Count),
        length(Operands, Count),
        Operands \= [[_|_]|_],
        \+ defined(D, C)
    ->  Timed =.. [Name, [0, inf]|Operands],
        flag(Site, C, "a past operator always has an interval: write ~w", [Timed])
    ;   ( C = findall(_, Inner, _) ; C = aggregate_all(_, Inner, _) ),
        \+ defined(D, C)
    ->  condition(Inner, Role, Site)
    ;   named(D, action, C),
        \+ defined(D, C),
        \+ vetted(D, none, C, _, [])
    ->  flag(Site, C, "~w is an action, not a condition; a specification can ask occurs(~w)", [C, C])
    ;   pattern(C, Site, Pattern),
        goal(C, loud, Site),
        ( comparison(C), ( Origin == written ; Pattern == C ) -> compared(C, Site) ; true )
    ).

taken_in_thought(A, D) :-
    (   var(A)
    ->  remember(D, reached(any), true)
    ;   functor(A, Name, Arity),
        remember(D, reached(Name, Arity), true)
    ).

comparison(C) :-
    functor(C, Name, 2),
    memberchk(Name, [=, \=, ==, \==, is, <, >, =<, >=, =:=, =\=]).

% Most comparisons hold only numbers, variables and fluents, and need no closer look.
compared(C, Site) :-
    Site = site(D, N, _, _),
    (   arg(_, C, Side),
        has_constant(D, Side)
    ->  check_comparison(C, Site)
    ;   C =.. [Operator|Sides],
        memberchk(Operator, [=, \=, ==, \==]),
        member(Side, Sides),
        is_sum(Side)
    ->  warn(D, in(N, Side), "~w takes ~w as a term, and does not compute it: write is, =:= or =\\=",
             ['$text'(Operator), Side])
    ;   true
    ).

% X-Y and 1-2 are more often pairs.
is_sum(Term) :-
    nonvar(Term),
    ( Term = _ + _ ; Term = _ * _ ; Term = Left - Right, number(Right), \+ number(Left) ),
    !.

has_constant(D, Term) :-
    callable(Term),
    \+ named(D, fluent, Term),
    (   Term =.. [Operator, Left, Right],
        memberchk(Operator, [+, -, *, /])
    ->  ( has_constant(D, Left) ; has_constant(D, Right) )
    ;   true
    ).

goal(Goal, Voice, Site) :-
    Site = site(D, _, _, Severity),
    vetted(D, none, Goal, _, Uses),
    forall(( member(Use, Uses), refusal(Use, Format, Arguments), Voice == loud ),
           ( arg(1, Use, Culprit), flag(Site, Culprit, Format, Arguments) )),
    check_uses(D, Uses, Severity).

%!  check_rules(+Domain, +Clause, +Severity) is det.
%
%   Reports the undefined and unsafe goals that the body of Clause can reach.

check_rules(D, N, Severity) :-
    entry(D, clause, N, clause(_, _, Uses, _)),
    forall(member(Use, Uses), check_use(D, N, Use, Severity)),
    check_uses(D, Uses, Severity).

check_uses(D, Uses, Severity) :-
    forall(( reachable_use(D, Uses, Severity, N, Use), N \== none ), check_use(D, N, Use, Severity)).

check_use(D, N, Use, Severity) :-
    (   refusal(Use, Format, Arguments),
        arg(1, Use, Goal),
        \+ vetted(D, none, Goal, _, [])
    ->  flag(site(D, N, written, Severity), Goal, Format, Arguments)
    ;   true
    ).

%!  reachable_use(+Domain, +Uses, +Visit, -Clause, -Use) is nondet.
%
%   Use is one of Uses, with Clause `none`, or is in a rule that they reach. No rule is entered twice
%   with the same Visit.

reachable_use(_, Uses, _, none, Use) :-
    member(Use, Uses).
reachable_use(D, Uses, Visit, Clause, Use) :-
    member(calls(Goal), Uses),
    unvisited(D, followed(Visit, Goal)),
    rule_for(D, Goal, N),
    entry(D, clause, N, clause(Head, _, Inner, _)),
    \+ Head \= Goal,
    unvisited(D, entered(Visit, N)),
    reachable_use(D, Inner, Visit, Found, Use),
    ( Found == none -> Clause = N ; Clause = Found ).
