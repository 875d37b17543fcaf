:- module(gocos_reiter,
          [ from_reiter/3               % +Domain, +Clauses0, -Clauses
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module(domain).
:- use_module(scope).
:- use_module(signature).
:- use_module('../theory/state').
:- use_module('../base/store').

/** <module> Domains in Reiter's style

There a fluent is a predicate with a situation argument, and has axioms over `do(A, S)`. We run
those axioms as they are, on a situation `'$state'(Bits)` for which a first clause answers from the
state. So the domain only gains declarations: each such fluent gets an `ssa` that calls its axiom.

A fluent is described by `fluent(F, S, Goal)`: Goal says that F holds in the situation S.
*/

%!  from_reiter(+Domain, +Clauses0, -Clauses) is det.

from_reiter(D, Written, Clauses) :-
    over_do(Written, Read),
    forall(member(Clause, Read), ( arg(1, Clause, Head), file(D, clauses, Head, Clause) )),
    findall(Restored-Clause, restored(Read, Restored, Clause), Restorations),
    forall(member(fluent(F, Now, Goal)-_, Restorations), file(D, restored, F, fluent(F, Now, Goal))),
    stored_fluents(D, Read, Restorations, Stored),
    (   Stored == [],
        Restorations == [],
        \+ ( clause_for(D, poss(_, S), _, _), S == s0 ),
        (   \+ has_clause(D, primitive_action(_))
        ;   member(Native, [prim_fluent(_), rel_fluent(_), fun_fluent(_)]),
            has_clause(D, Native)
        )
    ->  findall(Clause, action_declaration(Written, Clause), Clauses, Written)
    ;   remember(D, ordinary(poss, 2), true),
        forall(member(Fluent-_, Stored), file_stored(D, Fluent)),
        forall(( member(Clause, Read), looks_back(D, Clause) ), refuse_history(D, Clause)),
        check_situations(D, Restorations, Stored),
        findall(Clause, ( member(Fluent, Stored), first_clause(Fluent, Clause) ), First),
        maplist(native_precondition, Read, Own),
        findall(Clause, addition(D, Read, Restorations, Stored, Clause), Last),
        append([First, Own, Last], Clauses)
    ).

% Items are filed under the name of a term, so that no search goes through them all.
file(D, Index, Term, Item) :-
    functor(Term, Name, Arity),
    append_entry(D, filed(Index, Name, Arity), Item, _).

filed(D, Index, Term, Item) :-
    functor(Term, Name, Arity),
    entry(D, filed(Index, Name, Arity), _, Item).

file_stored(D, fluent(F, S, Goal)) :-
    file(D, stored, F, F),
    file(D, axioms, Goal, S-Goal).

clause_for(D, Head, Body, Place) :-
    filed(D, clauses, Head, clause(Head, Body, _, Place)).

has_clause(D, Head) :-
    \+ \+ clause_for(D, Head, _, _).

% Some textbooks write result(A, S) for do(A, S).
over_do(Written, Read) :-
    (   \+ has_axiom_over(Written, do(_, _)),
        has_axiom_over(Written, result(_, _))
    ->  maplist(result_as_do, Written, Read)
    ;   Read = Written
    ).

has_axiom_over(Read, Situation) :-
    member(clause(Head, _, _, _), Read),
    last_argument(Head, Last),
    subsumes_term(Situation, Last),
    arg(2, Last, Before),
    var(Before).

result_as_do(Term, Renamed) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        maplist(result_as_do, Arguments, Arguments1),
        ( Term = result(_, _) -> Name1 = do ; Name1 = Name ),
        compound_name_arguments(Renamed, Name1, Arguments1)
    ;   Renamed = Term
    ).

restored(Read, fluent(F, S, Goal), Clause) :-
    member(Clause, Read),
    Clause = clause(Head, _, _, _),
    (   ( Head = restoreSitArg(F, S, Goal) ; Head = restore_situation(F, S, Goal) )
    ->  callable(Goal)
    ;   Head = holdsInSituation(F, S),
        Goal = Head
    ),
    callable(F),
    var(S).

% The predicates with axioms about s0 or do/2 that the conditions and preconditions can reach. Others
% of that shape only print or measure a plan.
stored_fluents(D, Read, Restorations, Stored) :-
    forall(root(D, Read, Restorations, Goal), mark_called(D, Goal)),
    findall(Key-(Fluent-Place),
            ( member(Clause, Read),
              Clause = clause(Head, _, _, Place),
              key(Head, Key),
              recall(D, reiter_calls(Key), _),
              \+ declaration(Head),
              situation_axiom(Clause, Position),
              stored_as(D, Head, Position, Fluent)
            ),
            All),
    sort(1, @<, All, Distinct),
    findall(Entry, member(_-Entry, Distinct), Stored).

root(_, _, _, poss(_, _)).
root(_, _, Restorations, Goal) :-
    member(fluent(_, _, Goal)-_, Restorations).
root(_, Read, _, Goal) :-
    member(clause(Head, _, _, _), Read),
    (   ( Head = prim_fluent(F) ; Head = rel_fluent(F) ; Head = fluent(F) ),
        callable(F),
        F =.. Parts,
        append(Parts, [_], Parts1),
        Goal =.. Parts1
    ;   Head = holds(F, _),
        callable(F),
        Goal = Head
    ).
root(D, Read, _, Head) :-
    has_clause(D, restoreSitArg('$any', _, _)),
    member(clause(Head, _, _, _), Read),
    last_argument(Head, Situation),
    Situation == s0.

last_argument(Head, Last) :-
    compound(Head),
    functor(Head, _, Arity),
    arg(Arity, Head, Last).

% Some write every fluent as holds(F, S), so there the predicate is in the first argument.
key(Head, Key) :-
    (   Head = holds(F, _), callable(F)
    ->  functor(F, Name, Arity),
        Key = holds(Name/Arity)
    ;   functor(Head, Name, Arity),
        Key = Name/Arity
    ).

mark_called(D, Goal) :-
    key(Goal, Key),
    remember(D, reiter_calls(Key), true),
    functor(Goal, Name, Arity),
    functor(Head, Name, Arity),
    forall(( first_time(D, reiter_entered(Name, Arity)),
             clause_for(D, Head, Body, _),
             goal_in(Body, Inner)
           ),
           mark_called(D, Inner)).

goal_in(Body, Goal) :-
    callable(Body),
    (   compound(Body),
        compound_name_arity(Body, Name, _),
        memberchk(Name, [',', ;, ->, *->, \+, not, once, call, forall, findall, setof, bagof, ^,
                         aggregate_all])
    ->  arg(_, Body, Part),
        goal_in(Part, Goal)
    ;   Goal = Body
    ).

situation_axiom(clause(Head, Body, _, _), Position) :-
    compound(Head),
    arg(Position, Head, Argument),
    (   var(Argument)
    ->  compared_with(Body, Argument, Situation)
    ;   Situation = Argument
    ),
    is_situation(Situation),
    !.

is_situation(Term) :-
    ( Term == s0 -> true ; subsumes_term(do(_, _), Term) ).

compared_with(Body, Variable, Other) :-
    goal_in(Body, Goal),
    Goal =.. [Operator, Left, Right],
    memberchk(Operator, [=, ==, \=, \==]),
    ( Left == Variable, Other = Right ; Right == Variable, Other = Left ).

stored_as(D, Head, Position, fluent(F, S, Goal)) :-
    (   Head = holds(Written, _), callable(Written)
    ->  functor(Written, Name, Arity),
        functor(F, Name, Arity),
        Goal = holds(F, S)
    ;   functor(Head, Name, Arity),
        functor(Goal, Name, Arity),
        Goal =.. [_|Arguments],
        nth1(Position, Arguments, S, Others),
        Plain =.. [Name|Others],
        (   filed(D, restored, Plain, fluent(Named, S1, Goal1)),
            \+ Named \= Plain,
            Goal1 \= holdsInSituation(_, _),
            \+ subsumes_term(fluent(Plain, S, Goal), fluent(Named, S1, Goal1))
        ->  nth1(Position, Arguments1, now, Others),    % the plain name means something else
            F =.. [Name|Arguments1]
        ;   F = Plain
        )
    ).

% An axiom about a situation of another shape would never apply, and its fluent be false for good.
check_situations(D, Restorations, Stored) :-
    findall(Name/Arity-Position,
            ( situated(D, Restorations, Stored, S, Goal),
              compound(Goal),
              compound_name_arity(Goal, Name, Arity),
              arg(Position, Goal, Argument),
              Argument == S
            ),
            All),
    sort(All, Positions),
    forall(( member(Name/Arity-Position, Positions),
             functor(Head, Name, Arity),
             arg(Position, Head, Situation),
             once(( clause_for(D, Head, _, place(File, _, Start, _)),
                    nonvar(Situation),
                    \+ is_situation(Situation)
                  ))
           ),
           complain(D, at(File, Start), "~w is not a situation: write s0 or do(A, S)",
                    [Situation])),
    forall(( member(fluent(F, do(_, _), Goal)-place(File, _, Start, _), Stored),
             \+ has_clause(D, Goal)
           ),
           warn(D, at(File, Start),
                "~w has no axiom over do(A, S), so it is false after any action", [F])).

situated(D, Restorations, Stored, S, Goal) :-
    (   ( member(fluent(_, S, Goal)-_, Stored) ; member(fluent(_, S, Goal)-_, Restorations) )
    ;   clause_for(D, poss(_, S), Body, _),
        var(S),
        goal_in(Body, Goal),
        Goal \= poss(_, _)
    ).

% A state cannot say how it came about.
looks_back(D, Clause) :-
    Clause = clause(Head, Body, _, _),
    (   Head = poss(_, _)
    ->  situation_axiom(Clause, 2)
    ;   filed(D, axioms, Head, Situation-Goal),
        \+ \+ ( subsumes_term(Goal, Head),
                Goal = Head,
                ( var(Situation) -> compared_with(Body, Situation, Next) ; Next = Situation ),
                nonvar(Next),
                Next = do(_, Before),
                ( nonvar(Before) ; compared_with(Body, Before, Earlier), is_situation(Earlier) )
              )
    ).

refuse_history(D, clause(Head, _, _, place(File, _, Start, _))) :-
    functor(Head, Name, Arity),
    complain(D, at(File, Start), "this axiom of ~w looks at earlier actions, which a state does not \c
                                  keep: add a fluent that remembers what it needs", [Name/Arity]).

first_clause(fluent(F, S, Goal)-Place,
             clause(Goal, ( nonvar(S), S = '$state'(_), !, '$reiter'(stored(F, S)) ), [], Place)).

% A second file may give the preconditions of its own actions as conditions.
native_precondition(Clause, Own) :-
    (   Clause = clause(poss(A, C), Body, Names, Place),
        nonvar(C),
        \+ is_situation(C)
    ->  Own = clause('$declared'(poss(A, C)), Body, Names, Place)
    ;   Own = Clause
    ).

action_declaration(Read, clause(prim_action(A), Body, Names, Place)) :-
    member(clause(primitive_action(A), Body, Names, Place), Read).

addition(_, Read, _, _, Clause) :-
    action_declaration(Read, Clause).
addition(D, _, _, _, clause('$declared'(poss(A, Condition)), true, [], Place)) :-
    findall(Key-Place0,
            ( clause_for(D, poss(Written, S), _, Place0),
              var(S),
              ( var(Written) -> Key = any ; key(Written, Key) )
            ),
            All),
    sort(1, @<, All, Keys),
    member(Key-Place, Keys),
    ( Key = Name/Arity -> functor(A, Name, Arity) ; true ),
    Condition = '$situation'(Now, poss(A, Now), poss(A)).
addition(D, _, _, Stored, clause(Head, Body, [], Place)) :-
    forall(( member(Declaration, [rel_fluent(F), prim_fluent(F)]),
             clause_for(D, Declaration, _, _),
             nonvar(F)
           ),
           file(D, declared, F, F)),
    member(Fluent-Place, Stored),
    fluent_clause(D, Fluent, Head, Body).
addition(D, _, _, Stored, clause('$proposes'(Head), Relaxed, [], Place)) :-
    member(fluent(F, _, Head)-_, Stored),
    clause_for(D, Head, Body, Place),
    relaxed_body(Body, F, Relaxed).
addition(D, _, Restorations, _, clause(proc(F, '$situation'(S, Goal, F)), Body, [], Place)) :-
    member(fluent(F, S, Goal)-clause(_, Own, _, Place), Restorations),
    \+ ( filed(D, stored, F, Plain), subsumes_term(Plain, F) ),
    ( Goal = holdsInSituation(_, _) -> Body = true ; Body = Own ).
addition(D, Read, _, _, clause(holds(C, S), '$reiter'(condition(C, S)), [], Place)) :-
    \+ has_clause(D, holds(_, _)),
    Read = [clause(_, _, _, Place)|_].

fluent_clause(D, fluent(F, _, _), rel_fluent(F), true) :-
    \+ filed(D, declared, F, F).
fluent_clause(_, fluent(F, s0, Goal), initially(F, true),
              ( ground(F) -> Goal ; '$proposes'(Goal), ( ground(F) -> Goal ; true ) )).
fluent_clause(_, fluent(F, do(A, S), Goal), ssa(F, Term, '$situation'(S, Goal, F)),
              '$reiter'(completes(Term, A))).

% Lists at least the instances that Body proves: a test of arguments that are unbound yet is left out.
relaxed_body(Body, F, Relaxed) :-
    (   var(Body)
    ->  Relaxed = Body
    ;   ( Body = (G1, G2) ; Body = (G1 -> G2) )
    ->  Relaxed = (R1, R2),
        relaxed_body(G1, F, R1),
        relaxed_body(G2, F, R2)
    ;   Body = (G1 ; G2)
    ->  Relaxed = (R1 ; R2),
        relaxed_body(G1, F, R1),
        relaxed_body(G2, F, R2)
    ;   Body == !
    ->  Relaxed = true
    ;   binds_nothing(Body)
    ->  Relaxed = ( '$reiter'(depends(Body, F)) -> true ; Body )
    ;   Relaxed = Body
    ).

:- public helper/2.

% What the added clauses call, as '$reiter'(Helper).
helper(stored(F, '$state'(Bits)), D) :-
    (   ground(F)
    ->  fluent_value(D, Bits, F, value(true))
    ;   true_instance(D, Bits, F)
    ).
helper(completes(Term, A), D) :-
    nonvar(Term),
    (   ( Term = start(Whole) ; Term = end(Whole) ),
        callable(Whole),
        is_instance(D, action, Whole),
        durative(D, Whole)
    ->  Term = end(A)
    ;   A = Term
    ).
helper(condition(C, S), D) :-
    (   subsumes_term('$state'(_), S)
    ->  S = '$state'(Bits)
    ;   S == s0
    ->  Bits = 0
    ;   mistake(near(holds(C, _)), "holds/2 can read ~w only in the present situation", [C])
    ),
    context(D, state(inf, [], Bits), In),
    holds(C, In).
helper(depends(Goal, F), _) :-
    shares_variable(Goal, F).
