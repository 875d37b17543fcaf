:- module(gocos_references,
          [ check_program/2,            % +Source, +Site
            check_condition/2,          % +Condition, +Site
            check_formula/2,            % +Formula, +Site
            check_fluent/2,             % ?Fluent, +Site
            check_event/3,              % ?Term, +Place, +Site
            step_of/3,                  % +Domain, +Term, -Action
            lasts/2,                    % +Domain, +Pattern
            check_pattern/2,            % ?Term, +Site
            check_arguments/4,          % ?Term, +Kind, +Use, +Site
            check_rules/3,              % +Domain, +Clause, +Severity
            reachable_use/5,            % +Domain, +Uses, +Visit, -Clause, -Use
            reached/2,                  % +Domain, +Action
            switchable/2,               % +Domain, +Fluent
            checking/2,                 % +Site, :Goal
            flag/4                      % +Site, +Culprit, +Format, +Arguments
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
:- use_module('../theory/program').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').
:- autoload(spelling, [suggestion/4]).
:- autoload(typos, [check_comparison/2, check_constant/4]).

/** <module> Finding the mistakes in all that a program or a formula can reach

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

% Each query is a round of its own, in which all that it reaches is checked afresh.
unvisited(D, Key) :-
    table_size(D, query, Round),
    first_time(D, Round-Key).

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

check_switched(F, Site) :-
    Site = site(D, _, _, _),
    (   callable(F),
        named(D, fluent, F)
    ->  functor(F, Name, Arity),
        remember(D, switched(Name, Arity), true),
        fluent_instance(F, Site)
    ;   check_fluent(F, Site),
        remember(D, switched(any), true)
    ).

%!  switchable(+Domain, +Fluent) is semidet.
%
%   The program may `set` or `unset` a fluent of that name.

switchable(D, F) :-
    functor(F, Name, Arity),
    ( recall(D, switched(Name, Arity), _) ; recall(D, switched(any), _) ),
    !.

no_instance(Term, Noun, Kind, Site) :-
    Site = site(D, N, Origin, _),
    Format = "~w is not a declared instance of its ~w~w",
    Arguments = [Term, text(Noun), hint(Term, [Kind])],
    (   compound(Term),
        \+ ( arg(_, Term, Argument), nonvar(Argument) )
    ->  true
    ;   Origin == written
    ->  flag(Site, Term, Format, Arguments)
    ;   argument_of(Term, Slip),
        atom(Slip),
        unvisited(D, derived(N, Kind)),
        suggestion(D, Term, [Kind], _)
    ->  warn(D, near(Slip), Format, Arguments)
    ;   true
    ).

argument_of(Term, Argument) :-
    compound(Term),
    arg(_, Term, Argument).

% What Term may become when the fluents in its arguments are replaced by their values.
pattern(Term, Site, Pattern) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        patterns(Arguments, Site, Patterns),
        compound_name_arguments(Pattern, Name, Patterns)
    ;   Pattern = Term
    ).

patterns([], _, []).
patterns([Term|Terms], Site, [Pattern|Patterns]) :-
    Site = site(D, _, _, _),
    (   callable(Term),
        named(D, fluent, Term)
    ->  ( defined(D, Term) -> true ; fluent_instance(Term, Site) )
    ;   subsumes_term(running(_), Term)
    ->  true
    ;   pattern(Term, Site, Pattern)
    ),
    patterns(Terms, Site, Patterns).

procedure(Call, Role, Site) :-
    Site = site(D, _, Origin, Severity),
    functor(Call, Name, Arity),
    functor(General, Name, Arity),
    (   \+ declares(D, proc(Call, _))
    ->  (   Origin == written
        ->  findall(General, declared_clause(D, proc(General, _), _, _), Heads),
            flag(Site, Call, "no clause of its procedure matches ~w~w",
                 [Call, hint(Call, [among(Heads)])])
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
    ;   connective(C, Parts)
    ->  forall(member(Part, Parts), condition(Part, Role, Site))
    ;   checking(Site, atomic_condition(C, Role, Site))
    ).

connective(true, []).
connective(false, []).
connective(and(C1, C2), [C1, C2]).
connective(or(C1, C2), [C1, C2]).
connective(impl(C1, C2), [C1, C2]).
connective(neg(C), [C]).
connective((C1, C2), [C1, C2]).
connective((C1 ; C2), [C1, C2]).
connective((C1 -> C2), [C1, C2]).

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
             [text(Operator), Side])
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

%!  check_fluent(?Fluent, +Site) is det.
%
%   Fluent stands where a declaration names one, so its arguments are not evaluated.

check_fluent(F, Site) :-
    Site = site(D, _, Origin, _),
    (   var(F)
    ->  true
    ;   \+ ( callable(F), named(D, fluent, F) )
    ->  flag(Site, F, "~w is not a declared fluent~w",
             [F, hint(F, [fluent, declared_by("rel_fluent or fun_fluent")])])
    ;   Origin == written,
        \+ recall(D, instance(fluent, F), _),
        argument_of(F, Argument),
        subterm(Argument, Inner),
        callable(Inner),
        named(D, fluent, Inner),
        \+ ( ground(Inner), \+ is_instance(D, fluent, Inner) ),
        ( unlisted(D, fluent, F) ; \+ has_instance(D, fluent, F) )
    ->  flag(Site, Inner, "in ~w, the fluent ~w is not replaced by its value: write a variable X \c
                           in its place, and the condition X = ~w", [F, Inner, Inner])
    ;   has_instance(D, fluent, F)
    ->  check_arguments(F, fluent, made, Site)
    ;   no_instance(F, "fluent", fluent, Site)
    ).

fluent_instance(F, Site) :-
    Site = site(D, _, _, _),
    check_arguments(F, fluent, read, Site),
    (   has_instance(D, fluent, F)
    ->  true
    ;   pattern(F, Site, Pattern),
        has_instance(D, fluent, Pattern)
    ->  true
    ;   no_instance(F, "fluent", fluent, Site)
    ).

%!  check_event(?Term, +Place, +Site) is det.
%
%   Term names an action, or a step of a durative one. Place is `occurs`, `ssa` or `effect`; only the
%   last gives a meaning to a durative action's own name.

check_event(Term, Place, Site) :-
    Site = site(D, N, _, _),
    (   var(Term)
    ->  true
    ;   callable(Term),
        member(Kind, [action, exogenous]),
        has_instance(D, Kind, Term)
    ->  (   ( Place == effect ; \+ lasts(D, Term) )
        ->  true
        ;   Place == occurs
        ->  flag(Site, occurs(Term), "~w is ambiguous, as ~w has a duration: write ~w or ~w",
                 [occurs(Term), Term, occurs(start(Term)), occurs(end(Term))])
        ;   warn(D, in(N, Term), "this axiom never sees ~w, which has a duration, but only ~w and ~w",
                 [Term, start(Term), end(Term)])
        )
    ;   switch(D, Term, F, _)
    ->  check_fluent(F, Site)
    ;   step_of(D, Term, A)
    ->  must_last(A, Term, Site),
        check_closing(Term, Site)
    ;   callable(Term),
        member(Kind, [action, exogenous]),
        named(D, Kind, Term)
    ->  no_instance(Term, "action", Kind, Site)
    ;   flag(Site, Term, "~w is not a declared action~w",
             [Term, hint(Term, [action, exogenous, declared_by("prim_action")])])
    ).

%!  step_of(+Domain, +Term, -Action) is semidet.
%
%   Term is meant as a step of Action, and not as an action of the domain that has such a name.

step_of(D, Term, A) :-
    part_of(Term, A),
    (   ( named(D, action, Term) ; named(D, exogenous, Term) )
    ->  callable(A),
        named(D, action, A)
    ;   true
    ).

check_closing(Term, site(D, N, Origin, _)) :-
    (   Origin == written,
        closed_by(Term, Declaration),
        \+ declares(D, Declaration)
    ->  functor(Declaration, Name, Arity),
        warn(D, in(N, Term), "~w never happens, as no ~w is declared for it", [Term, Name/Arity])
    ;   true
    ).

closed_by(end(A, _), senses(A, _)).
closed_by(failed(A), exog_failure(A, _)).
closed_by(cancel(A), cancellable(A, _)).

%!  check_pattern(?Term, +Site) is det.
%
%   Term is matched with the actions that happen, and their arguments have been evaluated by then.

check_pattern(Term, Site) :-
    Site = site(D, _, _, _),
    (   part_of(Term, A),
        \+ named(D, action, Term),
        \+ named(D, exogenous, Term)
    ->  check_pattern(A, Site)
    ;   unlisted(D, action, Term),
        argument_of(Term, F),
        callable(F),
        named(D, fluent, F)
    ->  flag(Site, F, "~w never matches, as the fluent ~w is replaced by its value when the action \c
                       is taken: write a variable there", [Term, F])
    ;   check_arguments(Term, action, read, Site)
    ).

%!  check_arguments(?Term, +Kind, +Use, +Site) is det.
%
%   Where Term is declared with unbound arguments, no list of instances shows a slip in them.

check_arguments(Term, Kind, Use, Site) :-
    Site = site(D, N, Origin, _),
    forall(( unlisted(D, Kind, Term),
             argument_of(Term, Constant),
             atom(Constant),
             \+ named(D, fluent, Constant),
             ( Origin == written -> true ; required_by_name(D, N, Constant) ),
             unvisited(D, constant(Constant, Use))
           ),
           check_constant(Constant, Term, Use, Site)).

% A constant that comes from elsewhere may go from there into the program too.
required_by_name(D, N, Constant) :-
    entry(D, clause, N, clause(Head, _, _, _)),
    ( Head = require(_) ; Head = forbid(_) ),
    contains(Head, Constant),
    !.

contains(Term, Part) :-
    ( Term == Part ; argument_of(Term, Argument), contains(Argument, Part) ).

unlisted(D, Kind, Term) :-
    compound(Term),
    functor(Term, Name, Arity),
    recall(D, open(Kind, Name, Arity), _),
    \+ recall(D, instance(Kind, Term), _).

must_last(A, Term, Site) :-
    Site = site(D, _, Origin, _),
    (   var(A)
    ->  true
    ;   \+ ( callable(A), has_instance(D, action, A) ),
        \+ part_of(A, _),
        \+ ( callable(A), has_instance(D, exogenous, A) )
    ->  check_event(A, effect, Site)
    ;   lasts(D, A)
    ->  true
    ;   Origin == derived, named(D, action, A), compound(A),
        functor(A, Name, Arity), functor(Other, Name, Arity), may_last(D, Other)
    ->  true
    ;   flag(Site, Term, "there is no ~w, as ~w has no duration~w", [Term, A, hint(duration, [])])
    ).

%!  lasts(+Domain, +Pattern) is semidet.
%
%   Some instance of Pattern is durative, or there is no telling.

lasts(D, A) :-
    may_last(D, A),
    (   ground(A)
    ->  durative(D, A)
    ;   few_answers(Actions, durative_instances(D, A, Actions), [Found])
    ->  Found \== []
    ;   true
    ).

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
