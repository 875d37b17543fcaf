:- module(gocos_check,
          [ check_domain/2              % +Domain, +Programs
          ]).
:- use_module(library(lists)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../theory/durative').
:- use_module('../theory/formula').
:- use_module('../reading/goals').
:- use_module(ignored).
:- use_module(names).
:- use_module(references).
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(site).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/timing').
:- autoload(spelling, [suggestion/4]).
:- autoload(typos, [check_stray/3, check_yielded/2]).

/** <module> Finding the mistakes in declarations

Every name in a declaration must be declared. What else is wrong with the axioms of an action that
the program never takes is only worth a warning.
*/

%!  check_domain(+Domain, ?Programs) is det.
%
%   Programs holds `Clause-Source` for the main program and then the maintenance programs. It is
%   unbound if the main program could not be read.

check_domain(D, Programs) :-
    ( few_answers(x, declared(D, exog_limit(0), _), [_|_]) -> remember(D, undisturbed, true) ; true ),
    (   nonvar(Programs)
    ->  Programs = [Clause-Main|_],
        noting_mistakes(D, check_main(D, Clause, Main))
    ;   true
    ),
    forall(declared_clause(D, maintenance(P), N, IsFact),
           check_declaration(D, maintenance(P), N, IsFact)),
    forall(( declaration(Head), \+ checked_elsewhere(Head), declared_clause(D, Head, N, IsFact) ),
           check_declaration(D, Head, N, IsFact)),
    forall(entry(D, atoms(main), Index, Atom), check_atom(D, Index, Atom)),
    forall(entry(D, own, _, N-Indicator), check_stray(D, N, Indicator)),
    check_ignored(D),
    forall(( yielding(Name/Arity), recall(D, ordinary(Name, Arity), _) ),
           check_yielded(D, Name/Arity)),
    forall(entry(D, singleton, _, N-Variable), check_singleton(D, N, Variable)),
    forall(entry(D, directive, _, Goal-Place), check_not_declaration(D, Goal, Place)),
    (   recall(D, trusted, true)
    ->  true
    ;   forall(entry(D, directive, _, Goal-Place), check_directive(D, Goal, Place))
    ).

checked_elsewhere(proc(_, _)).
checked_elsewhere(maintenance(_)).
checked_elsewhere(Head) :-
    knowledge_declaration(_, Head).

check_main(D, N, Main) :-
    (   callable(Main),
        (   named(D, procedure, Main)
        ->  \+ declares(D, proc(Main, _))
        ;   Main == main,
            \+ named(D, action, Main)
        )
    ->  findall(Head, program_head(D, Head), All),
        list_to_set(All, Heads),
        (   Heads == []
        ->  mistake(file(0), "there is no program ~w: add proc(~w, Program)~w",
                    [Main, Main, '$hint'(proc, [])])
        ;   mistake(file(0), "there is no program ~w~w (--program names another; there are ~w)",
                    [Main, '$hint'(Main, [among(Heads)]), '$terms'(Heads)])
        )
    ;   check_program(Main, site(D, N, written, error))
    ).

program_head(D, Head) :-
    declared_clause(D, proc(Head, Body), _, _),
    nonvar(Head),
    \+ is_condition(D, Body).

is_condition(D, Body) :-
    callable(Body),
    (   functor(Body, Name, _),
        memberchk(Name, [and, or, neg, impl, some, all, =, <, >, =<, >=, '$situation'])
    ;   named(D, fluent, Body)
    ;   operator(D, Body, _)
    ),
    !.

% A rule is checked as it is written, and then for each answer that it can give unprompted.
check_declaration(D, Head, N, IsFact) :-
    ( unreached(D, Head) -> Severity = warning ; Severity = error ),
    Site = site(D, N, written, Severity),
    check_rules(D, N, Severity),
    checking(Site, parts(Head, IsFact, Site)),
    (   IsFact == false,
        answers_matter(Head),
        few_answers(Head, declared(D, Head, N), Answers)
    ->  Derived = site(D, N, derived, Severity),
        forall(member(Answer, Answers), checking(Derived, parts(Answer, true, Derived)))
    ;   true
    ).

answers_matter(Head) :-
    functor(Head, Name, _),
    \+ memberchk(Name, [prim_fluent, fun_fluent, rel_fluent, prim_action, exog_action, require,
                        forbid]).

unreached(D, Head) :-
    functor(Head, Name, _),
    arg(1, Head, Written),
    (   recall(D, undisturbed, true),
        ( Name == exog_failure ; about_action(Name), disturbance(D, Written) )
    ->  true
    ;   memberchk(Name, [poss, causes_val, causes_true, causes_false]),
        callable(Written),
        ( part_of(Written, A), \+ named(D, action, Written) -> true ; A = Written ),
        callable(A),
        \+ named(D, exogenous, A),
        (   named(D, action, A)
        ->  \+ reached(D, A)
        ;   Name == poss,
            \+ switch(D, A, _, _),
            \+ stands_in_for_poss(D, A)
        )
    ).

about_action(Name) :-
    memberchk(Name, [poss, causes_val, causes_true, causes_false, guard, resets]).

disturbance(D, Term) :-
    callable(Term),
    (   named(D, exogenous, Term)
    ->  \+ ( reached(D, Term), named(D, action, Term), \+ has_instance(D, exogenous, Term) )
    ;   Term = failed(_),
        \+ named(D, action, Term)
    ).

% Slip is close to an action that has no poss, and so is never possible, or always if exogenous.
stands_in_for_poss(D, Slip) :-
    suggestion(D, Slip, [action, exogenous], Meant),
    ( Meant = Name/Arity -> functor(A, Name, Arity) ; A = Meant ),
    \+ declares(D, poss(A, _)).

parts(poss(A, C), IsFact, Site) :-
    action(whole, A, Site),
    (   IsFact == true, var(C), \+ shares_variable(C, A)
    ->  flag(Site, _, "a precondition cannot be a variable: write poss(~w, true)", [A])
    ;   true
    ),
    check_condition(C, Site).
parts(causes_val(A, F, V, C), _, Site) :-
    effect(A, F, C, Site),
    value(F, V, Site).
parts(causes_true(A, F, C), _, Site) :-
    effect(A, F, C, Site).
parts(causes_false(A, F, C), _, Site) :-
    effect(A, F, C, Site).
parts(ssa(F, A, C), _, Site) :-
    check_fluent(F, Site),
    check_event(A, ssa, Site),
    check_condition(C, Site).
parts(initially(F, V), _, Site) :-
    check_fluent(F, Site),
    value(F, V, Site).
parts(prim_action(A), _, site(D, N, _, _)) :-
    forall(( ( nonvar(A) -> Action = A ; listed_name(D, action, Action) ),
             callable(Action),
             \+ declares(D, poss(Action, _)),
             \+ named(D, exogenous, Action)
           ),
           warn(D, in(N, Action), "~w has no poss, so it is never possible", [Action])).
parts(env_action(A), _, Site) :-
    action(ends, A, Site).
parts(clock(X), IsFact, Site) :-
    (   IsFact == true, \+ ground(X)
    ->  flag(Site, X, "nothing says which clocks ~w stands for", [X])
    ;   true
    ).
parts(guard(A, G), _, Site) :-
    action(halves, A, Site),
    timing_bounds(guard, G, Site).
parts(resets(A, X, C), _, Site) :-
    action(halves, A, Site),
    check_condition(C, Site),
    check_action_tests(A, C, Site),
    Site = site(D, _, _, _),
    (   ( var(X) ; has_instance(D, clock, X) )
    ->  true
    ;   flag(Site, X, "~w is not a declared clock~w", [X, '$hint'(X, [clock])])
    ).
parts(deadline(C, G), _, Site) :-
    check_condition(C, Site),
    timing_bounds(deadline, G, Site).
parts(duration(A, Min, Max), _, Site) :-
    action(own, A, Site),
    Site = site(D, N, _, _),
    (   ground(Min-Max)
    ->  duration_bounds(D, N, duration(A, Min, Max), _, _)
    ;   true
    ).
parts(duration(A, Min, Max, C), IsFact, Site) :-
    check_condition(C, Site),
    parts(duration(A, Min, Max), IsFact, Site),
    (   IsFact == true,
        member(Bound, [Min, Max]),
        var(Bound),
        \+ shares_variable(Bound, A-C)
    ->  flag(Site, _, "a bound of this duration is a variable that nothing binds", [])
    ;   true
    ).
parts(exog_failure(A, C), _, Site) :-
    interruptible(A, C, "fail", Site).
parts(cancellable(A, C), _, Site) :-
    interruptible(A, C, "be cancelled", Site).
parts(senses(A, F), _, Site) :-
    Site = site(D, N, _, _),
    (   callable(A),
        \+ named(D, action, A),
        \+ named(D, exogenous, A),
        called_anywhere(D, senses/2)
    ->  true
    ;   action(own, A, Site),
        check_fluent(F, Site),
        (   callable(A), reached(D, A), callable(F), has_instance(D, fluent, F)
        ->  must_be_readable(D, N, F)
        ;   true
        )
    ).
parts(sensed_value(F, V, C), _, Site) :-
    check_fluent(F, Site),
    value(F, V, Site),
    check_condition(C, Site).
parts(unknown(F, _), _, Site) :-
    check_fluent(F, Site).
parts(assume(C), _, Site) :-
    check_condition(C, Site).
parts(maintenance(P), _, Site) :-
    check_program(P, Site).
parts(require(F), _, Site) :-
    check_formula(F, Site).
parts(forbid(F), _, Site) :-
    check_formula(F, Site).

interruptible(A, C, Verb, Site) :-
    Site = site(D, _, Origin, _),
    action(own, A, Site),
    check_condition(C, Site),
    (   Origin == written, callable(A), has_instance(D, action, A), \+ lasts(D, A)
    ->  flag(Site, A, "~w has no duration, so it cannot ~w: add duration(~w, Min, Max)",
             [A, '$text'(Verb), A])
    ;   true
    ).

listed_name(D, Kind, Pattern) :-
    entry(D, names(Kind), _, Name/Arity),
    functor(Pattern, Name, Arity).

effect(A, F, C, Site) :-
    action(halves, A, Site),
    Site = site(D, N, Origin, _),
    check_fluent(F, site(D, N, Origin, error)),
    check_condition(C, Site),
    check_action_tests(A, C, Site).

% An effect of any action A under the condition `A = open` no longer applies once `open` has a
% duration, as A is then `end(open)`. That earns a warning.
check_action_tests(A, C, Site) :-
    Site = site(D, _, _, _),
    forall(( var(A), compared_with(C, A, Other), callable(Other), named(D, action, Other) ),
           check_event(Other, ssa, Site)).

compared_with(C, A, Other) :-
    compound(C),
    compound_name_arguments(C, Name, Arguments),
    (   memberchk(Name, [=, \=, ==, \==])
    ->  Arguments = [Left, Right],
        ( Left == A, Other = Right ; Right == A, Other = Left )
    ;   member(Argument, Arguments),
        compared_with(Argument, A, Other)
    ).

% Place says what may stand there: the program's `own` actions, those and their `ends`, any `whole`
% action, or also the `halves` of one.
action(Place, A, Site) :-
    Site = site(D, _, _, _),
    ( Place == whole -> true ; check_pattern(A, Site) ),
    (   ( Place == halves ; Place == ends, subsumes_term(end(_), A) )
    ->  check_event(A, effect, Site)
    ;   switch(D, A, _, _)
    ->  flag(Site, A, "~w is built in, and only guards, resets and effects can name it", [A])
    ;   part_of(A, Whole),
        \+ named(D, action, A),
        \+ named(D, exogenous, A)
    ->  flag(Site, A, "only guards, resets and effects can name ~w; write ~w here", [A, Whole])
    ;   Place \== whole,
        callable(A),
        named(D, exogenous, A),
        \+ has_instance(D, action, A)
    ->  flag(Site, A, "~w is exogenous, and this declaration is for a prim_action", [A])
    ;   check_event(A, effect, Site)
    ).

value(F, V, Site) :-
    Site = site(D, N, _, _),
    (   callable(F), nonvar(V), V \== true, V \== false,
        named(D, relational, F),
        has_instance(D, relational, F)
    ->  flag(Site, V, "the relational fluent ~w is true or false, and cannot be ~w", [F, V])
    ;   callable(V),
        stands_for_value(D, V),
        ( atom(V) ; has_instance(D, fluent, V) )
    ->  warn(D, in(N, V), "~w gets the name ~w, not its value: write a variable X there, and the \c
                           condition X = ~w", [F, V, V])
    ;   compound(V),
        V =.. [Operator, Left, Right],
        memberchk(Operator, [+, -, *, /]),
        member(Operand, [Left, Right]),
        callable(Operand),
        named(D, fluent, Operand)
    ->  warn(D, in(N, V), "~w gets the term ~w, not its value: write a variable N there, and the \c
                           condition N is ~w", [F, V, V])
    ;   true
    ).

timing_bounds(Kind, Guard, Site) :-
    Site = site(D, N, _, _),
    (   ground(Guard)
    ->  bounds(D, N, Kind, Guard, _)
    ;   nonvar(Guard),
        ( Guard = and(G1, G2) ; Guard = or(G1, G2) ; Guard = (G1, G2) ; Guard = (G1 ; G2) )
    ->  timing_bounds(Kind, G1, Site),
        timing_bounds(Kind, G2, Site)
    ;   compound(Guard),
        arg(1, Guard, X),
        callable(X),
        \+ named(D, clock, X),
        \+ ( X =.. [Operator, _, _], memberchk(Operator, [+, -, *, /]) )
    ->  flag(Site, X, "~w is not a declared clock~w", [X, '$hint'(X, [clock])])
    ;   true
    ).

check_atom(D, Index, Atom) :-
    recall(D, atom_clause(main, Index), N),
    Site = site(D, N, derived, error),
    checking(Site, check_formula(Atom, Site)),
    (   \+ mentions(D, occurs, Atom),
        findall(F, read_by(D, Atom, F), Fluents),
        Fluents \== [],
        \+ ( member(F, Fluents), varies(D, F) )
    ->  warn(D, in(N, Atom), "no action changes ~w", [Atom])
    ;   true
    ).

read_by(D, Atom, F) :-
    subterm(Atom, F),
    callable(F),
    once(( stateful(D, F) ; named(D, procedure, F) ; F = poss(_) )).

varies(D, Written) :-
    (   named(D, fluent, Written)
    ->  (   recall(D, instance(fluent, Written), _)
        ->  F = Written
        ;   same_functor(Written, F)
        ),
        member(Axiom, [ causes_true(_, F, _), causes_false(_, F, _), causes_val(_, F, _, _),
                        ssa(F, _, _), unknown(F, _), senses(_, F) ]),
        ( declares(D, Axiom) ; switchable(D, F) )
    ;   true
    ).

% Classic files are full of harmless singleton variables. So one earns a warning only in a
% specification, or if it is the name of an action with a capital.
check_singleton(D, N, Variable) :-
    downcase_atom(Variable, Name),
    (   (   entry(D, clause, N, clause(Head, _, _, _)),
            ( Head = require(_) ; Head = forbid(_) )
        ;   atom_length(Name, Length),
            Length > 2,
            named(D, action, Name)
        )
    ->  warn(D, in(N, _), "~w begins with a capital, so it is a variable and matches anything",
             ['$text'(Variable)])
    ;   true
    ).

% Prolog has a directive require/1 of its own, which takes a list.
check_not_declaration(D, Goal, Place) :-
    (   declaration(Goal),
        \+ subsumes_term(require([_|_]), Goal),
        ground(Goal)
    ->  complain(D, Place, "~w is a declaration: write it without :-", [Goal])
    ;   true
    ).

% A directive that only computes has no effect, so it need not run.
check_directive(D, Goal, Place) :-
    vetted(D, none, Goal, _, Uses),
    findall(Use, reachable_use(D, Uses, directive(Place), _, Use), Faults),
    (   member(undefined(Starter), Faults),
        functor(Starter, Name, _),
        memberchk(Name, [indigolog, do])
    ->  warn(D, Place, "this directive is skipped: it starts the interpreter", [])
    ;   memberchk(unsafe(Unsafe), Faults)
    ->  refusal(unsafe(Unsafe), Format, Arguments),
        complain(D, Place, Format, Arguments)
    ;   memberchk(undefined(Unknown), Faults)
    ->  warn(D, Place, "this directive is skipped: ~w is not defined", [Unknown])
    ;   true
    ).
