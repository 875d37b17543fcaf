:- module(gocos_situations,
          [ in_state/2                  % +Question, +Domain
          ]).
:- use_module('../reading/axioms').
:- use_module(bat).
:- use_module('../reading/builtins').
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/fluents').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(state).
:- use_module('../base/terms').

/** <module> A state in the place of a situation

reading/reiter.pl lets a domain's own axioms run on `'$state'(State)`. This is what they ask of it.
*/

:- multifile gocos_goals:in_state/2.

gocos_goals:in_state(Question, D) :-
    in_state(Question, D).

%!  in_state(+Question, +Domain) is nondet.

in_state(stored(F, Situation), D) :-
    state_of(Situation, state(_, _, Bits)),
    (   ground(F)
    ->  fluent_value(D, Bits, F, value(true))
    ;   true_instance(D, Bits, F)
    ).
% The step Term is the action A of the axioms. Of a durative action, only the end is.
in_state(completes(Term, A), D) :-
    nonvar(Term),
    (   part_of(Term, Whole),
        callable(Whole),
        is_instance(D, action, Whole),
        durative(D, Whole)
    ->  ( Term = end(A) -> true ; Term = end(A, _) )
    ;   A = Term
    ).
% The domain's holds/2 has nothing to say on C, which has a meaning as a condition.
in_state(is_condition(C, Situation), D) :-
    callable(C),
    \+ filed(D, in_holds, C, _),
    \+ ( clause_for(D, holds(Own, _), _, _), nonvar(Own), \+ Own \= C ),
    (   clause_for(D, holds(Any, _), _, _),
        var(Any)
    ->  state_of(Situation, _),
        ( is_connective(C) ; named(D, fluent, C) ; named(D, procedure, C) )
    ;   ( is_connective(C) ; own_condition(D, C) ; builtin(C, _) ; C = running(_) ; C = poss(_) )
    ->  true
    ;   \+ ( clause_for(D, holds(Own, _), _, _), same_functor(Own, C) ),
        warn(D, near(holds(C, _)), "no axiom speaks of ~w, so it never holds~w",
             [C, '$hint'(C, [fluent, procedure])]),
        fail
    ),
    !.
in_state(condition(C, Situation), D) :-
    (   state_of(Situation, State)
    ->  context(D, State, In),
        holds(C, In)
    ;   mistake(near(holds(C, _)), "holds/2 can read ~w only in the present situation", [C])
    ).
in_state(unnamed(C), D) :-
    \+ ( nonvar(C), ( filed(D, stored, C, _) ; is_connective(C) ) ).
in_state(depends(Goal, Head), _) :-
    shares_variable(Goal, Head).
% F is the first declared instance of its fluent. Its axiom alone looks for true instances that are
% not declared, so that this is done once in a step.
in_state(leads(F), D) :-
    same_functor(F, General),
    instances(D, fluent, General, [First|_]),
    subsumes_term(First, F).
in_state(undeclared(F), D) :-
    ground(F),
    \+ is_instance(D, fluent, F).
in_state(unlisted(F), _) :-
    mistake(near(F), "its axioms make ~w true, which is not a declared instance of its fluent", [F]).
in_state(unreached(Goal), _) :-
    functor(Goal, Name, Arity),
    mistake(near(Goal), "~w has axioms about situations, and is called in a way that hides it: name \c
                         it with restoreSitArg/3", [Name/Arity]).

state_of(Situation, State) :-
    (   Situation == s0
    ->  State = state(inf, [], 0)
    ;   nonvar(Situation),
        Situation = '$state'(State)
    ).
