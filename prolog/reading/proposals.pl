:- module(gocos_proposals,
          [ proposing_clause/3,         % +Domain, +Axioms, -Clause
            relaxed/4                   % +Body, +Domain, +Head, -Relaxed
          ]).
:- use_module(library(lists)).
:- use_module(axioms).
:- use_module(builtins).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Finding the instances that an axiom can make true

An axiom may give the right answer only once its arguments are bound, as with `X \= Y` or a negation.
So each gets a relaxed copy, `'$proposes'(Head)`, that leaves out the tests of arguments that are
still unbound. It lists at least the true instances, and the axiom itself then judges each.
*/

%!  proposing_clause(+Domain, +Axioms, -Clause) is nondet.
%
%   Axioms holds the most general goal of each predicate or `holds/2` fluent that needs a copy.

proposing_clause(D, Axioms, clause('$proposes'(Head), Relaxed, [], Place)) :-
    forall(( member(Axiom, Axioms), clause_for(D, Axiom, Body, _) ), note_helpers(D, Body)),
    findall(Helper, entry(D, relaxed_helpers, _, Helper), Helpers),
    append(Axioms, Helpers, All),
    member(Head, All),
    clause_for(D, Head, Body, Place),
    relaxed(Body, D, Head, Relaxed).

% A helper needs a copy too if it tests. One that recurses may need its cuts to end, and gets none.
note_helpers(D, Body) :-
    forall(( goal_in(Body, Goal),
             general(Goal, Helper),
             \+ is_stored(D, Helper),
             \+ ( Helper = holds(F, _), \+ filed(D, in_holds, F, _) ),
             first_time(D, relaxing(Helper)),
             \+ reaches(D, Helper, Helper),
             \+ \+ ( clause_for(D, Helper, Own, _), Own \== true )
           ),
           (   append_entry(D, relaxed_helpers, Helper, _),
               remember(D, relaxed(Helper), true),
               forall(clause_for(D, Helper, Inner, _), note_helpers(D, Inner))
           )).

general(Goal, General) :-
    (   Goal = holds(F, _)
    ->  callable(F),
        same_functor(F, Any),
        General = holds(Any, _)
    ;   same_functor(Goal, General)
    ).

is_stored(D, Goal) :-
    \+ \+ filed(D, axioms, Goal, Goal).

reaches(D, From, To) :-
    append_entry(D, helper_searches, true, Search),
    copy_term(To, Target),
    \+ \+ reaches(D, Search, From, Target).

reaches(D, Search, From, To) :-
    clause_for(D, From, Body, _),
    goal_in(Body, Goal),
    general(Goal, Next),
    \+ is_stored(D, Next),
    (   Next =@= To
    ->  true
    ;   first_time(D, helper_search(Search, Next)),
        reaches(D, Search, Next, To)
    ).

%!  relaxed(+Body, +Domain, +Head, -Relaxed) is det.

relaxed(Body, D, Head, Relaxed) :-
    (   \+ callable(Body)
    ->  Relaxed = Body
    ;   ( Body = (G1, G2) ; Body = (G1 -> G2) ; Body = (G1 *-> G2) )
    ->  Relaxed = (R1, R2),
        relaxed(G1, D, Head, R1),
        relaxed(G2, D, Head, R2)
    ;   Body = (G1 ; G2)
    ->  Relaxed = (R1 ; R2),
        relaxed(G1, D, Head, R1),
        relaxed(G2, D, Head, R2)
    ;   Body == !
    ->  Relaxed = true
    ;   loosened(Body, D, Head, Loose)
    ->  Relaxed = ( '$reiter'(depends(Body, Head)) -> Loose ; Body )
    ;   Relaxed = Body
    ).

loosened(Goal, D, Head, '$proposes'(Goal)) :-
    general(Goal, Helper),
    (   recall(D, relaxed(Helper), _)
    ;   filed(D, axioms, Helper, Axiom),
        Axiom =@= Helper,
        \+ subsumes_term(Helper, Head)
    ).
loosened(Goal, _, _, true) :-
    binds_nothing(Goal).
loosened(once(Goal), D, Head, Loose) :-
    relaxed(Goal, D, Head, Loose).
loosened(memberchk(X, List), _, _, member(X, List)).
