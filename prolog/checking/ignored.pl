:- module(gocos_ignored,
          [ check_ignored/1             % +Domain
          ]).
:- use_module(library(lists)).
:- use_module('../reading/axioms').
:- use_module('../reading/builtins').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/fluents').
:- use_module('../reading/goals').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Clauses that define something, and that nothing would read

Prolog or a Golog interpreter would obey them, or their author expects so. To pass over one would
change the problem without a word.
*/

%!  check_ignored(+Domain) is det.

check_ignored(D) :-
    forall(( entry(D, own, _, N-Name/Arity),
             functor(Head, Name, Arity),
             once(ignored(D, N, Head, Where, Format, Arguments))
           ),
           complain(D, Where, Format, Arguments)),
    (   recall(D, situations, true)
    ->  forall(entry(D, names(fluent), _, Indicator), check_declared(D, Indicator)),
        forall(( declaration_of(D, F, _), is_derived(D, F) ), check_derived(D, F))
    ;   true
    ).

% N is the first clause of the predicate Head.
ignored(D, N, Head, in(N, _), "~w is a fluent, so conditions would never read this clause: give its \c
                               first value with initially/2, or define it with proc(~w, Condition) \c
                               alone", [Name/Arity, Own]) :-
    named(D, fluent, Head),
    \+ named(D, procedure, Head),
    functor(Head, Name, Arity),
    written(D, Head, Own, _, _),
    has_instance(D, fluent, Own),
    \+ in_a_rule(D, Head),
    \+ ( Arity == 1, is_domain(D, Name) ).
ignored(D, N, Head, in(N, _), "the procedure ~w defines this condition, so this clause would never \c
                               be read: make it a clause of proc/2 too", [Name/Arity]) :-
    named(D, procedure, Head),
    functor(Head, Name, Arity),
    \+ \+ ( written(D, proc(Head, _), proc(_, Body), _, _),
            callable(Body),
            ( is_connective(Body) ; named(D, fluent, Body) )
          ),
    \+ in_a_rule(D, Head).
ignored(D, _, Head, Where, "~w is no declaration here: write exog_action(~w)", [Name/1, A]) :-
    Head =.. [Name, _],
    memberchk(Name, [exogenous, exogenous_action, exogAction, exo_action, exoAction, natural]),
    written(D, Head, Own, _, Where),
    arg(1, Own, A),
    callable(A),
    \+ named(D, exogenous, A),
    \+ called_anywhere(D, Name/1),
    entry(D, read, _, clause(Other, Body, _, _)),
    Other \= Head,
    subterm((Other :- Body), A).
ignored(D, _, Head, Where, "~w is not supported, and would have changed ~w: write out what it makes",
        [Name/2, Term]) :-
    Head =.. [Name, _, _],
    memberchk(Name, [term_expansion, goal_expansion]),
    written(D, Head, Hook, Body, Where),
    Hook =.. [_, Term, Result],
    term_singletons(Hook-Body, Singletons),
    \+ among(Result, Singletons),
    entry(D, read, _, clause(Other, Rule, _, _)),
    Other \= Head,
    (   Name == term_expansion
    ->  ( Rule == true -> Term = Other ; Term = (Other :- Rule) )
    ;   goal_in(Rule, Term)
    ).
ignored(D, _, Head, Where, "~w belongs to an interpreter, and we do not run it: ~w",
        [Name/Arity, '$text'(Advice)]) :-
    extension(Head, Position, Kinds, Advice),
    functor(Head, Name, Arity),
    written(D, Head, Own, _, Where),
    arg(Position, Own, Subject),
    callable(Subject),
    member(Kind, Kinds),
    named(D, Kind, Subject),
    \+ ( Head = holds(_, _), filed(D, in_holds, Subject, _) ),
    \+ ( memberchk(Kind, [action, procedure]), interpreters_own(Subject) ),
    ( has_own_interpreter(D) -> true ; \+ called_anywhere(D, Name/Arity) ).

% A clause of one of these that names a fluent or an action of the domain extends the interpreter.
extension(has_val(_, _, _), 1, [fluent], "use initially/2, causes_val/4 or proc/2").
extension(sets_val(_, _, _, _), 2, [fluent], "use causes_val/4").
extension(holds(_, _), 1, [relational], "define the condition with proc/2").
extension(trans(_, _, _, _), 1, [action, procedure], "say it with poss/2 or proc/2").
extension(do(_, _, _), 1, [action, procedure], "say it with poss/2 or proc/2").

interpreters_own(Program) :-
    functor(Program, Name, _),
    memberchk(Name, [interrupt, prioritized_interrupts, search, if, while, wait, sim]).

has_own_interpreter(D) :-
    entry(D, read, _, clause(Head, _, _, _)),
    ( Head = trans(Program, _, _, _) ; Head = do(Program, _, _) ),
    subsumes_term(star(_), Program),
    !.

written(D, General, Head, Body, Place) :-
    entry(D, read, _, clause(Head, Body, _, Place)),
    subsumes_term(General, Head).

in_a_rule(D, General) :-
    entry(D, clause, _, clause(_, false, Uses, _)),
    member(calls(Goal), Uses),
    subsumes_term(General, Goal),
    !.

is_domain(D, Name) :-
    entry(D, read, _, clause(Head, Body, _, _)),
    subterm(Head-Body, Term),
    compound(Term),
    arg(2, Term, Domain),
    Domain == Name,
    !.

% A declared fluent is replaced by its value in arguments, but a derived one would stay a mere name.
check_derived(D, F) :-
    (   entry(D, clause, N, clause(Head, _, _, _)),
        declaration(Head),
        \+ subterm(Head, '$situation'(_, _, _)),
        subterm(Head, Term),
        compound(Term),
        ( builtin(Term, Kind), Kind \= meta(_) ; named(D, action, Term) ),
        arg(_, Term, Argument),
        subterm(Argument, F)
    ->  complain(D, in(N, Term), "~w is derived, so it can stand as a condition, but not for a \c
                                  value in ~w", [F, Term])
    ;   true
    ).

% A fluent that the axioms speak of in a way that we did not recognise would stay false.
check_declared(D, Name/Arity) :-
    functor(F, Name, Arity),
    (   filed(D, stored, F, _)
    ->  Goal = '$unlisted'(F, s0),
        ( defined(D, Goal) -> noting_mistakes(D, solve(D, Goal)) ; true )
    ;   \+ named(D, procedure, F),
        \+ given_by(D, F, _, _),
        entry(D, read, _, clause(Head, _, _, Place)),
        \+ declaration(Head),
        restoration(D, F, Head, Clause)
    ->  complain(D, Place, "this axiom is not connected with the declared fluent ~w: add ~w",
                 [Name/Arity, Clause])
    ;   true
    ).

restoration(D, F, Head, restoreSitArg(F, S, Goal)) :-
    compound(Head),
    compound_name_arguments(Head, Name, Written),
    F =.. [Fluent|Own],
    (   Name == Fluent,
        same_length([_|Own], Written)
    ->  Others = Own
    ;   Written = [_, _],
        member(Inner, Written),
        subsumes_term(F, Inner)
    ->  Others = [F]
    ),
    situation_position(D, Head, Position),
    nth1(Position, Arguments, S, Others),
    Goal =.. [Name|Arguments],
    numbervars(F, 0, _),
    S = '$VAR'('S').
