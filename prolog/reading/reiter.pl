:- module(gocos_reiter,
          [ from_reiter/3               % +Domain, +Clauses0, -Clauses
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(axioms).
:- use_module('../base/diagnostics').
:- use_module(fluents).
:- use_module(proposals).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Domains in Reiter's style

There a fluent is a predicate with a situation argument, and has axioms over `do(A, S)`. We run
those axioms as they are, on a situation `'$state'(State)` for which a first clause answers from the
state. So the domain only gains clauses: a stored fluent gets an `ssa` that calls its axioms, and a
derived one gets a `proc`. They ask about the state with `'$reiter'(Question)`, which
theory/situations.pl answers.
*/

%!  from_reiter(+Domain, +Clauses0, -Clauses) is det.
%
%   A domain in IndiGolog's style stays as it is, but for the fluents that it derives with holds/2.

from_reiter(D, Written, Clauses) :-
    (   (   member(clause(Head, Body, _, _), Written),
            ( has_situations(Head, Body) ; axiom_of_declared(Written, Head, Body) )
        ->  over_do(Written, Renamed),
            with_start_times(Renamed, Read)
        ;   member(clause(holds(_, S), _, _, _), Written),
            var(S)
        ->  Read = Written,
            Style = indigolog
        )
    ->  forall(member(Clause, Read), ( arg(1, Clause, Any), file(D, clauses, Any, Clause) )),
        find_fluents(D, Read, Style, Fluents),
        translated(Style, D, Written, Read, Fluents, Clauses)
    ;   Clauses = Written
    ).

has_situations(Head, Body) :-
    compound(Head),
    compound_name_arity(Head, Name, Arity),
    (   memberchk(Name/Arity, [primitive_action/1, restoreSitArg/3, restore_situation/3])
    ->  true
    ;   Head = holds(_, _)
    ->  situation_axiom(Head, Body, 2)
    ;   \+ memberchk(Name, [proc, initially]),
        arg(Arity, Head, Situation),
        subsumes_term(do(_, _), Situation)
    ).

% Its situation may stand anywhere, or be named only in the body.
axiom_of_declared(Written, Head, Body) :-
    compound(Head),
    once(( ( arg(_, Head, Part) ; goal_in(Body, _ = Part) ), subsumes_term(do(_, _), Part) )),
    situation_axiom(Head, Body, _),
    compound_name_arity(Head, Name, Arity),
    Fewer is Arity - 1,
    functor(F, Name, Fewer),
    member(clause(Declaration, _, _, _), Written),
    ( subsumes_term(rel_fluent(F), Declaration) ; subsumes_term(prim_fluent(F), Declaration) ).

% Some textbooks write result(A, S) for do(A, S).
over_do(Written, Read) :-
    (   \+ has_axiom_over(Written, do(_, _)),
        has_axiom_over(Written, result(_, _))
    ->  maplist(result_as_do, Written, Read)
    ;   Read = Written
    ).

has_axiom_over(Read, Situation) :-
    member(clause(Head, _, _, _), Read),
    compound(Head),
    functor(Head, _, Arity),
    arg(Arity, Head, Last),
    subsumes_term(Situation, Last),
    arg(2, Last, Before),
    var(Before).

result_as_do(Term, Renamed) :-
    ( nonvar(Term), Term = result(A, S) -> Top = do(A, S) ; Top = Term ),
    map_arguments(result_as_do, Top, Renamed).

% Temporal Golog leaves this axiom to its interpreter.
with_start_times(Clauses0, Clauses) :-
    (   member(clause(start(Initial, _), _, _, Place), Clauses0),
        Initial == s0,
        memberchk(clause(time(_, _), _, _, _), Clauses0),
        \+ memberchk(clause(start(do(_, _), _), _, _, _), Clauses0)
    ->  append(Clauses0, [clause(start(do(A, _), T), time(A, T), [], Place)], Clauses)
    ;   Clauses = Clauses0
    ).

translated(indigolog, _, Written, _, [], Clauses) :- !,
    findall(Clause, action_declaration(Written, Clause), Clauses, Written).
translated(Style, D, _, Read, Fluents, Clauses) :-
    remember(D, situations, true),
    forall(( member(fluent(_, _, S, Goal, _), Fluents) ; Style == reiter, Goal = poss(_, S) ),
           check_situation(D, Goal, S)),
    forall(member(Fluent, Fluents), check_fluent(D, Fluent)),
    forall(( member(fluent(stored, F, _, _, _), Fluents), functor(F, Name, Arity) ),
           remember(D, situational(Name, Arity), true)),
    findall(Clause, first_clause(D, Read, Fluents, Clause), First),
    exclude(declares_derived(D), Read, Kept),
    (   Style == reiter
    ->  remember(D, ordinary(poss, 2), true),
        maplist(native_precondition, Kept, Own)
    ;   Own = Kept
    ),
    findall(Clause, addition(Style, D, Read, Fluents, Clause), Added),
    partition(overrules_defaults(D), Added, Early, Last),
    append([First, Early, Own, Last], Clauses).

% The axioms about s0 yield to an initially/2 that names their fluent, and to no other.
overrules_defaults(D, clause(initially(F, _), _, _, _)) :-
    \+ given_by(D, F, initially/2, _).

check_fluent(D, fluent(Kind, F, S, Goal, Place)) :-
    (   given_by(D, F, Declaration, Given),
        (   Kind == stored
        ->  memberchk(Declaration, [causes_val/4, causes_true/3, causes_false/3])
        ;   is_derived(D, F)
        )
    ->  complain(D, Given, "~w follows from the clauses for ~w, so ~w cannot give it a value",
                 [F, Goal, Declaration])
    ;   Kind == stored,
        \+ ( S = do(_, _), has_clause(D, Goal) )
    ->  warn(D, Place, "~w has no axiom over do(A, S), so it is false after any action", [F])
    ;   true
    ).

% A derived fluent is no part of the state, where it would stay false.
declares_derived(D, clause(Head, _, _, _)) :-
    ( Head = rel_fluent(F) ; Head = prim_fluent(F) ),
    callable(F),
    is_derived(D, F),
    \+ given_by(D, F, _, _).

% A second file may give the preconditions of its own actions as conditions.
native_precondition(Clause, Own) :-
    (   Clause = clause(poss(A, C), Body, Names, Place),
        nonvar(C),
        \+ is_situation(C)
    ->  Own = clause('$declared'(poss(A, C)), Body, Names, Place)
    ;   Own = Clause
    ).

% These go before the domain's own clauses, and answer in their place where the situation is a state.
first_clause(D, [clause(_, _, _, Place)|_], Fluents, clause(holds(C, S), Body, [], Place)) :-
    (   has_clause(D, holds(_, _))
    ->  findall(F, ( member(fluent(Kind, F, _, holds(_, _), _), Fluents), Kind \== open ), Named),
        (   memberchk(fluent(open, _, _, _, _), Fluents)
        ->  Rest = '$reiter'(stored(holds(C), S))
        ;   Rest = fail
        ),
        on_state(S, var(C), ( member(C, Named), holds(C, S) ; Rest ), Enumerating),
        member(Body, [Enumerating, ( '$reiter'(is_condition(C, S)), !, '$reiter'(condition(C, S)) )])
    ;   Body = '$reiter'(condition(C, S))
    ).
first_clause(_, _, Fluents, clause(Goal, Body, [], Place)) :-
    member(fluent(stored, F, S, Goal, Place), Fluents),
    on_state(S, true, '$reiter'(stored(F, S)), Body).
first_clause(D, _, Fluents, clause(holds(C, S), Body, [], Place)) :-
    memberchk(fluent(open, _, _, _, Place), Fluents),
    (   axioms_cut(D)
    ->  on_state(S, '$reiter'(unnamed(C)), '$reiter'(stored(holds(C), S)), Body)
    ;   Body = ( nonvar(S), S = '$state'(_), '$reiter'(stored(holds(C), S)) )
    ).
first_clause(_, _, Fluents, clause('$proposes'(Goal), Body, [], Place)) :-
    member(fluent(stored, F, S, Goal, Place), Fluents),
    on_state(S, true, '$reiter'(stored(F, S)), Body).
first_clause(D, Read, _, clause(Goal, Body, [], Place)) :-
    unreached_axiom(D, Read, S, Goal, Place),
    on_state(S, true, '$reiter'(unreached(Goal)), Body).

on_state(S, Test, Answer, ( nonvar(S), S = '$state'(_), Test, !, Answer )).

action_declaration(Read, clause(prim_action(A), Body, Names, Place)) :-
    member(clause(primitive_action(A), Body, Names, Place), Read).

addition(_, _, Read, _, Clause) :-
    action_declaration(Read, Clause).
addition(reiter, D, _, _, clause('$declared'(poss(A, Condition)), true, [], Place)) :-
    findall(Key-Place0,
            ( clause_for(D, poss(Written, S), _, Place0),
              var(S),
              ( var(Written) -> Key = any ; functor(Written, Name, Arity), Key = Name/Arity )
            ),
            All),
    sort(1, @<, All, Keys),
    member(Key-Place, Keys),
    ( Key = Name/Arity -> functor(A, Name, Arity) ; true ),
    Condition = '$situation'(Now, poss(A, Now), poss(A)).
addition(_, D, _, Fluents, clause(Head, Body, [], Place)) :-
    member(fluent(Kind, F, S, Goal, Place), Fluents),
    fluent_clause(Kind, D, F, S, Goal, Head, Body).
addition(_, D, _, Fluents, Clause) :-
    findall(Goal, member(fluent(stored, _, _, Goal, _), Fluents), Axioms),
    proposing_clause(D, Axioms, Clause).
addition(_, D, _, Fluents,
         clause('$proposes'('$unnamed'(C, S)), ( Relaxed, '$reiter'(unnamed(C)) ), [], Place)) :-
    memberchk(fluent(open, _, _, _, _), Fluents),
    clause_for(D, holds(C, S), Body, Place),
    var(C),
    ( situation_axiom(holds(C, S), Body, 2) -> true ; axioms_cut(D) ),
    relaxed(Body, D, holds(C, S), Relaxed).

% '$unnamed'(C, S) is what axioms about any fluent make true. '$listed'(Goal) is Goal, after a search
% for an instance that is true and not declared.
fluent_clause(derived(Body), _, F, S, Goal, proc(F, '$situation'(S, Goal, F)), Body).
fluent_clause(open, D, F, S, holds(C, S), Head, Body) :-
    (   Head = '$unnamed'(C, S),
        Body = ( once('$proposes'(Head)), holds(C, S) )
    ;   fluent_clause(stored, D, F, S, '$unnamed'(C, S), Head, Body)
    ).
fluent_clause(stored, D, F, _, _, rel_fluent(F), true) :-
    \+ declaration_of(D, F, _).
fluent_clause(stored, _, F, s0, Goal, initially(F, true),
              ( ground(F) -> Goal ; '$proposes'(Goal), ( ground(F) -> Goal ; true ) )).
fluent_clause(stored, D, F, do(A, S), Goal, ssa(F, Term, '$situation'(S, Asked, F)),
              '$reiter'(completes(Term, A))) :-
    ( is_listed(D, F) -> Asked = '$listed'(Goal) ; Asked = Goal ).
fluent_clause(stored, D, F, S, Goal, Head, Body) :-
    is_listed(D, F),
    copy_term(S-F-Goal, S-Other-Its),
    member((Head :- Body),
           [ ('$listed'(Goal) :- ( '$reiter'(leads(F)) -> \+ '$unlisted'(Other, S) ; true ), Goal),
             ('$proposes'('$listed'(Goal)) :- '$proposes'(Goal)),
             ('$unlisted'(Other, S) :- catch('$proposes'(Its), error(_, _), fail),
                                       '$reiter'(undeclared(Other)), Its, '$reiter'(unlisted(Other)))
           ]).

% The domain says which instances there are, so the axioms must make no other true.
is_listed(D, F) :-
    \+ \+ declaration_of(D, F, _),
    \+ ( copy_term(F, Declared), declaration_of(D, Declared, true), Declared =@= F ).
