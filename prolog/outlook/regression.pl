:- module(gocos_regression,
          [ regressed/4                 % +Domain, +Goal, :Read, -Proposition
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../reading/goals').
:- use_module(values).

/** <module> Axioms in Reiter's style, read in all states at once

They are Prolog clauses, which run on a situation `'$state'(State)`. Here they run on one that stands
for any state, and a goal that asks it for a fluent succeeds where a proposition holds. A cut inside a
disjunction is passed over, so the result is fit only for hints.
*/

:- meta_predicate regressed(+, +, 2, -).

%!  regressed(+Domain, +Goal, :Read, -Proposition) is nondet.
%
%   Binds Goal in each way in which it might succeed, where Proposition holds. Read does the same for
%   a condition. May be vague.

regressed(D, Goal, Read, P) :-
    domain_module(D, M),
    goal(gocos_goals:late(D, none, Goal), run(M, Read, []), P).

goal((A, B), Run, P) :- !,
    goal(A, Run, First),
    goal(B, Run, Second),
    both(First, Second, P).
goal((A ; B), Run, P) :- !,
    (   A = (If -> Then)
    ->  committed(If, Then, goal(B, Run), Run, P)
    ;   ( goal(A, Run, P) ; goal(B, Run, P) )
    ).
goal((If -> Then), Run, P) :- !,
    goal((If -> Then ; fail), Run, P).
goal(A = B, _, true) :- !,
    A = B.
goal(A \= B, _, true) :- !,
    A \= B.
goal(true, _, true) :- !.
goal(nonvar(A), _, true) :- !,
    nonvar(A).
goal(\+ A = B, _, true) :- !,
    A \= B.
goal(gocos_goals:late(D, N, Goal), Run, P) :- !,
    ( var(Goal) -> vague ; local_goal(D, Goal, Safe) -> true ; vetted(D, N, Goal, Safe, _) ),
    goal(Safe, Run, P).
goal(gocos_goals:in_state(Question, _), run(_, Read, _), P) :-
    ( Question = stored(C, Situation) ; Question = condition(C, Situation) ),
    Situation == '$state'(any),
    !,
    call(Read, C, P).
goal(Goal, Run, P) :-
    meaning(Goal, Meaning),
    !,
    goal(Meaning, Run, P).
goal(Goal, run(M, Read, Calls), P) :-
    (   Goal \= _:_,
        is_symbolic(Goal),
        predicate_property(M:Goal, dynamic)
    ->  ( ( member(Call, Calls), Call =@= Goal ; length(Calls, 40) ) -> vague ; true ),
        copy_term(Goal, Call),
        findall(Goal-Body, clause(M:Goal, Body), Clauses),
        clauses(Clauses, Goal, run(M, Read, [Call|Calls]), P)
    ;   predicate_property(M:Goal, meta_predicate(_)),
        is_symbolic(Goal)
    ->  vague
    ;   catch(M:Goal, error(_, _), vague),
        P = true
    ).

is_symbolic(Term) :-
    compound(Term),
    ( Term == '$state'(any) -> true ; arg(_, Term, Argument), is_symbolic(Argument) ).

meaning(!,                  true).
meaning(\+ Goal,            ( Goal -> fail ; true )).
meaning(not(Goal),          \+ Goal).
meaning(once(Goal),         ( Goal -> true )).
meaning(call(Goal),         Goal).
meaning(forall(If, Then),   \+ ( If, \+ Then )).

clauses([Head-Body|Clauses], Goal, Run, P) :-
    (   at_cut(Body, Guard, Rest)
    ->  committed(( Goal = Head, Guard ), Rest, clauses(Clauses, Goal, Run), Run, P)
    ;   ( Goal = Head, goal(Body, Run, P) ; clauses(Clauses, Goal, Run, P) )
    ).

at_cut(!, true, true).
at_cut((First, Others), Guard, Rest) :-
    (   First == !
    ->  Guard = true,
        Rest = Others
    ;   at_cut(Others, More, Rest),
        Guard = ( First, More )
    ).

% The first solution of If that holds is taken, and Else where none does.
committed(If, Then, Else, Run, P) :-
    findall(If-Case, ( goal(If, Run, Case), ( Case == true -> ! ; true ) ), Cases),
    (   append(Earlier, [If-Case|_], Cases),
        goal(Then, Run, Follows),
        both(Case, Follows, Holds)
    ;   \+ memberchk(_-true, Cases),
        Earlier = Cases,
        call(Else, Holds)
    ),
    findall(not(Other), member(_-Other, Earlier), Denied),
    ( Denied == [] -> P = Holds ; both(and(Denied), Holds, P) ).

both(true, P, P) :- !.
both(P, true, P) :- !.
both(P, Q, and([P, Q])).
