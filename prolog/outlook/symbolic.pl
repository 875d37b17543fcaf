:- module(gocos_symbolic,
          [ proposition/3,              % +Condition, +Reading, -Proposition
            case/3,                     % +Condition, +Reading, -Proposition
            action_case/4,              % ?Action, +Kind, +Reading, -Proposition
            argument_case/4,            % +Term, +Reading, -Evaluated, -Proposition
            has_quantity/1,             % @Term
            reading/3,                  % +Domain, +Occurs, -Reading
            negation/2,                 % +Proposition, -Negation
            junction/3                  % +Connective, +Propositions, -Proposition
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/goals').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module(listing).
:- use_module(regression).
:- use_module(values).

/** <module> Conditions, read in all states at once

This mirrors holds/2. A proposition is `true`, `false`, `unknown`, `is(Fluent, Value)`,
`runs(Action)`, `compares(Quantity, Relation, Number)`, `occurs(EventNumber)`, `not(P)`, `and(Ps)` or
`or(Ps)`. Wherever it is true or false in Kleene's logic, so is the condition.

The value of a quantity F, plus a number, is `'$quantity'(F, Number)`.
*/

%!  reading(+Domain, +Occurs, -Reading) is det.
%
%   Occurs is `events` in the specification's atoms, and `no_events` elsewhere.

reading(D, Occurs, reading(D, Occurs, calls([], unlimited))).

%!  proposition(+Condition, +Reading, -Proposition) is det.
%
%   Where Condition has a solution. Binds none of its variables.

proposition(C, R, P) :-
    (   C == true
    ->  P = true
    ;   unless_vague(( findall(Case, solution(C, R, Case), Cases), junction(or, Cases, P) ),
                     P = unknown)
    ).

%!  case(+Condition, +Reading, -Proposition) is nondet.
%
%   Binds Condition in each way in which holds/2 might, where Proposition holds. May be vague.

case(C, R, P) :-
    ( ground(C) -> proposition(C, R, P) ; solution(C, R, P) ),
    P \== false.

%!  junction(+Connective, +Propositions, -Proposition) is det.

junction(Connective, Parts, P) :-
    ( Connective == and -> Neutral = true, Decisive = false ; Neutral = false, Decisive = true ),
    (   memberchk(Decisive, Parts)
    ->  P = Decisive
    ;   exclude(==(Neutral), Parts, Kept),
        ( Kept == [] -> P = Neutral ; Kept = [P] -> true ; P =.. [Connective, Kept] )
    ).

%!  has_quantity(@Term) is semidet.

has_quantity(Term) :-
    subterm(Term, Part),
    subsumes_term('$quantity'(_, _), Part),
    !.

%!  negation(+Proposition, -Negation) is det.

negation(true, false) :- !.
negation(false, true) :- !.
negation(P, not(P)).

solution(C, _, _) :-
    \+ callable(C),
    !,
    vague.
solution(true, _, true) :- !.
solution(false, _, _) :- !,
    fail.
solution(and(C1, C2), R, P) :- !,
    case(C1, R, P1),
    case(C2, R, P2),
    junction(and, [P1, P2], P).
solution((C1, C2), R, P) :- !,
    solution(and(C1, C2), R, P).
solution(or(C1, C2), R, P) :- !,
    ( case(C1, R, P) ; case(C2, R, P) ).
solution(C, R, P) :-
    R = reading(D, _, _),
    fine(D),
    roughly(C, R, Goal, P),
    !,
    call(Goal).
solution((C1 ; C2), R, P) :- !,
    ( subsumes_term((_ -> _), C1) -> vague ; solution(or(C1, C2), R, P) ).
solution(neg(C), R, P) :- !,
    proposition(C, R, Positive),
    negation(Positive, P).
solution(impl(C1, C2), R, P) :- !,
    solution(or(neg(C1), C2), R, P).
solution(some(V, C), R, P) :- !,
    instance(V, [], C, R, C1),
    case(C1, R, P).
solution(some(V, Domain, C), R, P) :- !,
    instance(V, [Domain], C, R, C1),
    case(C1, R, P).
solution(all(V, Domain, C), R, P) :- !,
    findall(Part, ( instance(V, [Domain], C, R, C1), proposition(C1, R, Part) ), Parts),
    junction(and, Parts, P).
solution('$is'(Action, Pattern), reading(D, _, _), true) :- !,
    (   Action = Pattern
    ->  true
    ;   compound(Pattern),
        reads_state(D, Pattern),
        vague
    ).
solution(C, R, P) :-
    R = reading(D, _, _),
    ( unreadable(C) -> vague ; condition_role(D, C, Role) ),
    atomic_solution(Role, C, R, P).

% What only the fine grounding reads. Each solution of the goal is a case.
roughly('$situation'(Situation, Goal, _), R, regressed(D, Asked, read_in(R), P), P) :-
    R = reading(D, _, _),
    term_variables(Situation-Goal, [Situation|Others]),
    copy_term(Situation-Others-Goal, '$state'(any)-Others-Asked).
roughly('$unless_unbound'(F, C), R, ( shares_variable(F, C) -> P = true ; case(C, R, P) ), P).
roughly((Left ; Else), R, case(or(and(If, Then), and(neg(If), Else)), R, P), P) :-
    subsumes_term((_ -> _), Left),
    Left = (If -> Then).
roughly((If -> Then), R, case(and(If, Then), R, P), P).
roughly(all(V, C), R, case(neg(some(V, Counterexample)), R, P), P) :-
    ( subsumes_term(impl(_, _), C) -> C = impl(If, Then), Counterexample = and(If, -(Then))
    ; Counterexample = -(C)
    ).
roughly(poss(Written), reading(D, Occurs, calls(Calls, Allowance)), Goal, P) :-
    \+ nested_deeply(Calls),
    R = reading(D, Occurs, calls([poss(Written)|Calls], Allowance)),
    Goal = ( ( var(Written) -> A = Written, Read = true ; argument_case(Written, R, A, Read) ),
             action_case(A, action, R, Possible),
             junction(and, [Read, Possible], P)
           ).

% While the instances of a fluent are sought, an axiom that keeps its value brings no new one.
read_in(R, C, P) :-
    \+ ( nb_current(gocos_sought, Fluent), Fluent == C ),
    case(C, R, P).

%!  action_case(?Action, +Kind, +Reading, -Proposition) is nondet.
%
%   Binds Action to an instance of Kind, by its precondition where the declaration does not.

action_case(A, Kind, R, P) :-
    R = reading(D, _, _),
    instance_of(D, Kind, A),
    preconditions(D, A, Conditions),
    member(A-C, Conditions),
    case(C, R, P),
    ( ground(A) -> is_instance(D, Kind, A) ; vague ).

unreadable(all(_, _)).
unreadable(poss(_)).
unreadable((_ -> _)).
unreadable(C) :-
    functor(C, Name, _),
    sub_atom(Name, 0, _, _, $).

instance(V, Domains, C, reading(D, _, _), C1) :-
    quantified(V, Domains, C, Ranges, C1),
    choose(Ranges, D).

reads_state(D, Term) :-
    subterm(Term, Part),
    callable(Part),
    ( named(D, fluent, Part) ; Part = running(_) ; Part = '$quantity'(_, _) ),
    !.

atomic_solution(fluent, Written, R, P) :-
    R = reading(D, _, _),
    fluent_case(Written, R, F, Reference),
    values(D, F, Values),
    (   Values == quantity
    ->  Truth = unknown
    ;   memberchk(true, Values),
        Truth = is(F, true)
    ),
    junction(and, [Reference, Truth], P).
atomic_solution(procedure_or_fluent, _, _, _) :-
    vague.
atomic_solution(procedure, Call, R, P) :-
    R = reading(D, Occurs, calls(Calls, Allowance)),
    ( ( nested_deeply(Calls) ; has_quantity(Call) ) -> vague ; true ),
    functor(Call, Name, Arity),
    functor(Alike, Name, Arity),
    (   \+ memberchk(Alike, Calls)
    ->  unfolded(Call, R, P)
    ;   Allowance = allowance(Left, Deepest)
    ->  findall(x, member(Alike, Calls), Nesting),
        length(Nesting, Times),
        Times =< Deepest,
        \+ ( fine(D), among(Call, Calls) ),
        ( succ(Fewer, Left) -> nb_setarg(1, Allowance, Fewer) ; throw(too_many_calls) ),
        unfolded(Call, R, P)
    ;   recursion_allowance(D, Granted),
        grounding(D, G),
        Wide = outlook_too_many_calls(G, Name, Arity, Granted),
        \+ recall(D, Wide, true),
        duplicate_term(Granted, Counter),
        catch(findall(Call-P, unfolded(Call, reading(D, Occurs, calls(Calls, Counter)), P), Cases),
              too_many_calls, ( remember(D, Wide, true), fail ))
    ->  member(Call-P, Cases)
    ;   vague
    ).
atomic_solution(running, running(A), reading(D, _, _), runs(A)) :-
    ( ( defined(D, running(A)) ; reads_state(D, A) ) -> vague ; true ),
    (   var(A)
    ->  ( lists_all_actions(D) -> instances(D, action, A, Actions) ; vague ),
        ( ground(Actions) -> true ; vague )
    ;   listed(D, action, A, Actions)
    ),
    member(A, Actions),
    durative(D, A).
atomic_solution(occurs, C, reading(D, Occurs, _), occurs(N)) :-
    (   ( Occurs \== events ; has_quantity(C) )
    ->  vague
    ;   C = occurs(Term),
        ground(Term),
        \+ recall(D, outlook_senses, true)
    ->  ( Event = act(Term) ; part_of(Term, _), Event = Term ),
        recall(D, outlook_event(Event), N)
    ;   entry(D, outlook_events, N, Event),
        context(D, no_state, Event, In),
        holds(C, In)
    ).
atomic_solution(comparison, Goal, R, P) :-
    R = reading(D, _, _),
    ( truth_comparison(D, Goal, _) -> vague ; evaluated_arguments(Goal, R, Goal1, Read) ),
    (   has_quantity(Goal1)
    ->  ( ( linear_goal(Goal1, Comparison) ; equation(D, Goal1, Comparison) ) -> true ; vague )
    ;   Goal1 = (Left = Right)
    ->  unify_with_occurs_check(Left, Right),
        Comparison = true
    ;   solve(D, Goal1),
        Comparison = true
    ),
    junction(and, [Comparison|Read], P).
atomic_solution(goal, Goal, R, P) :-
    R = reading(D, _, _),
    % A trusted goal may have effects, and must not run in states that never come.
    ( recall(D, trusted, true) -> vague ; true ),
    argument_case(Goal, R, Goal1, P),
    solve(D, Goal1).
atomic_solution(other, C, R, P) :-
    R = reading(D, _, _),
    (   abbreviation(D, C, Meaning)
    ->  case(Meaning, R, P)
    ;   ( C = findall(_, _, _) ; C = aggregate_all(_, _, _) )
    ->  ( fine(D) -> aggregate_case(C, R, P) ; vague )
    ;   atomic_solution(goal, C, R, P)
    ).

nested_deeply(Calls) :-
    length(Calls, Depth),
    Depth >= 40.

unfolded(Call, reading(D, Occurs, calls(Calls, Allowance)), P) :-
    bodies(D, Call, Bodies),
    member(Call-Body, Bodies),
    case(Body, reading(D, Occurs, calls([Call|Calls], Allowance)), P).

% How many calls a recursive condition may make, and how deep. A transitive closure has a case for
% each path, and a plan can do with the short ones.
recursion_allowance(D, allowance(500, Deepest)) :-
    ( fine(D) -> member(Deepest, [40, 3, 2, 1]) ; Deepest = 40 ).

aggregate_case(findall(X, C, Written), R, P) :-
    solutions_case(X, C, R, Xs, Holds),
    argument_case(result(Written), R, result(Xs), Read),
    junction(and, [Holds, Read], P).
aggregate_case(aggregate_all(Spec, C, Written), R, P) :-
    R = reading(D, _, _),
    term_variables(Spec, Xs),
    solutions_case(Xs, C, R, All, Holds),
    solve(D, aggregate_all(Spec, member(Xs, All), Value)),
    argument_case(result(Written), R, result(Value), Read),
    junction(and, [Holds, Read], P).

% Xs is the list of the solutions where P holds. With many, the subsets are too many: then one of each
% size stands for all but the empty and the full one, which are those that a goal mostly asks for.
solutions_case(X, C, R, Xs, P) :-
    findall(X-Case, case(C, R, Case), Cases),
    ( has_quantity(Cases) -> vague ; true ),
    pairs_keys_values(Cases, All, Conditions),
    exclude(==(true), Conditions, Open),
    length(Open, Count),
    (   Count =< 8
    ->  subset_case(Cases, Xs, Parts),
        junction(and, Parts, P)
    ;   junction(and, Open, Each),
        junction(or, Open, Some),
        findall(Sure, member(Sure-true, Cases), Least),
        (   Xs = All, P = Each
        ;   Xs = Least, P = not(Some)
        ;   append(Xs, [_|_], All),
            length(Least, Fewest),
            length(Xs, Size),
            Size > Fewest,
            P = and([Some, not(Each)])
        )
    ).

subset_case([], [], []).
subset_case([X-Case|Cases], Xs, [Part|Parts]) :-
    (   Xs = [X|Others],
        Part = Case
    ;   negation(Case, Part),
        Part \== false,
        Xs = Others
    ),
    subset_case(Cases, Others, Parts).

fluent_case(Written, R, F, P) :-
    R = reading(D, _, _),
    (   ( atom(Written) ; recall(D, instance(fluent, Written), _) )
    ->  F = Written,
        P = true
    ;   argument_case(Written, R, F, P)
    ),
    listed(D, fluent, F, Instances),
    ( Instances == [], \+ is_open(D, fluent, F) -> vague ; member(F, Instances) ).

%!  argument_case(+Term, +Reading, -Evaluated, -Proposition) is nondet.
%
%   Where Proposition holds, the fluents in the arguments of Term have the values in Evaluated.

argument_case(Term, R, Evaluated, P) :-
    evaluated_arguments(Term, R, Evaluated, Read),
    (   has_quantity(Evaluated)
    ->  vague
    ;   junction(and, Read, P)
    ).

evaluated_arguments(Term, R, Evaluated, Read) :-
    arguments(Term, R, Evaluated, Read, []).

arguments(Term, R, Evaluated, Read0, Read) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        foldl(value(R), Arguments, Values, Read0, Read),
        compound_name_arguments(Evaluated, Name, Values)
    ;   Evaluated = Term,
        Read0 = Read
    ).

value(R, Term, Value, Read0, Read) :-
    R = reading(D, _, _),
    (   ( \+ callable(Term) ; Term = '$quantity'(_, _) )
    ->  Value = Term,
        Read0 = Read
    ;   stands_for_value(D, Term)
    ->  fluent_case(Term, R, F, Reference),
        values(D, F, Values),
        (   Values == quantity
        ->  Value = '$quantity'(F, 0),
            Read0 = [Reference|Read]
        ;   member(Value, Values),
            Value \== '$unset',
            Read0 = [Reference, is(F, Value)|Read]
        )
    ;   Term = running(_)
    ->  vague
    ;   arguments(Term, R, Value, Read0, Read)
    ).

% Sums of one quantity and integers are all that is understood.
linear_goal(Goal, P) :-
    Goal =.. [Relation, Left, Right],
    (   Relation == is,
        var(Left)
    ->  linear(Right, F, 1, Offset),
        Left = '$quantity'(F, Offset),
        P = true
    ;   memberchk(Relation-Converse, [(<)-(>), (=<)-(>=), (>=)-(=<), (>)-(<)]),
        linear(Left - Right, F, Factor, Offset)
    ->  (   Factor == 1
        ->  Limit is -Offset,
            P = compares(F, Relation, Limit)
        ;   Factor == -1,
            P = compares(F, Converse, Offset)
        )
    ;   Relation == (=),
        ( var(Left), subsumes_term('$quantity'(_, _), Right)
        ; var(Right), subsumes_term('$quantity'(_, _), Left)
        )
    ->  Left = Right,
        P = true
    ).

% As a term, `f + 1` is no number, so only a quantity itself can be the same term as an integer.
equation(D, Goal, P) :-
    Goal =.. [Relation, Left, Right],
    memberchk(Relation-Equal, [(=)-true, (==)-true, (\=)-false, (\==)-false]),
    ( integer(Left) -> Limit = Left, Other = Right ; integer(Right), Limit = Right, Other = Left ),
    subsumes_term('$quantity'(_, _), Other),
    Other = '$quantity'(F, Offset),
    always_integer(D, F),
    Value is Limit - Offset,
    Both = and([compares(F, >=, Value), compares(F, =<, Value)]),
    ( Equal == true -> P = Both ; P = not(Both) ).

linear(Term, F, Factor, Offset) :-
    nonvar(Term),
    (   integer(Term)
    ->  Factor = 0,
        Offset = Term
    ;   Term = '$quantity'(F, Offset0)
    ->  Factor = 1,
        Offset = Offset0
    ;   ( Term = A + B -> Sign = 1 ; Term = A - B, Sign = -1 ),
        linear(A, F, FactorA, OffsetA),
        linear(B, F, FactorB, OffsetB),
        Sum is FactorA + Sign * FactorB,
        Factor = Sum,
        Offset is OffsetA + Sign * OffsetB
    ).
