:- module(gocos_axioms,
          [ file/4,                     % +Domain, +Index, +Term, +Item
            filed/4,                    % +Domain, +Index, +Term, ?Item
            clause_for/4,               % +Domain, ?Head, -Body, -Place
            has_clause/2,               % +Domain, +Head
            any_clause/5,               % +Domain, +Goal, -Head, -Body, -Place
            goal_in/2,                  % +Body, -Goal
            mark_called/2,              % +Domain, +Goal
            is_called/2,                % +Domain, +Goal
            is_situation/1,             % @Term
            situation_axiom/3,          % +Head, +Body, ?Position
            situation_position/3,       % +Domain, +Goal, -Position
            check_situation/3           % +Domain, +Goal, +Situation
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(builtins).
:- use_module('../base/diagnostics').
:- use_module(scope).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> What the clauses of a domain do with situations

A state stands for every situation that leads to it. That is right only for axioms that pass their
situation on, or ask whether it is `s0` or which action came last. Here we find those that do, and
refuse those that look further into it.
*/

%!  file(+Domain, +Index, +Term, +Item) is det.
%!  filed(+Domain, +Index, +Term, ?Item) is nondet.
%
%   Items are filed under the name of a term, so that no search goes through them all.

file(D, Index, Term, Item) :-
    functor(Term, Name, Arity),
    append_entry(D, filed(Index, Name, Arity), Item, _).

filed(D, Index, Term, Item) :-
    functor(Term, Name, Arity),
    entry(D, filed(Index, Name, Arity), _, Item).

%!  clause_for(+Domain, ?Head, -Body, -Place) is nondet.
%!  has_clause(+Domain, +Head) is semidet.
%!  any_clause(+Domain, +Goal, -Head, -Body, -Place) is nondet.
%
%   They search the index `clauses`. any_clause/5 gives each clause of the predicate of Goal.

clause_for(D, Head, Body, Place) :-
    filed(D, clauses, Head, clause(Head, Body, _, Place)).

has_clause(D, Head) :-
    \+ \+ clause_for(D, Head, _, _).

any_clause(D, Goal, Head, Body, Place) :-
    same_functor(Goal, Head),
    clause_for(D, Head, Body, Place).

%!  goal_in(+Body, -Goal) is nondet.
%
%   From left to right, and inside the built-ins that call goals.

goal_in(Body, Goal) :-
    phrase(goals(Body), Goals),
    member(Goal, Goals).

goals(Body) -->
    (   { \+ callable(Body) }
    ->  []
    ;   { Body = catch(First, _, Second) }
    ->  goals(First),
        goals(Second)
    ;   { builtin(Body, meta(Specifiers)), Body =.. [Name|Arguments] }
    ->  { Name == call -> Arguments = [_|Extra] ; true },
        called(Specifiers, Arguments, Extra)
    ;   [Body]
    ).

called([], [], _) --> [].
called([Count|Counts], [Closure|Arguments], Extra) -->
    (   { integer(Count), callable(Closure) }
    ->  { length(Extra, Count), Closure =.. Parts, append(Parts, Extra, Whole), Goal =.. Whole },
        goals(Goal)
    ;   []
    ),
    called(Counts, Arguments, _).

%!  mark_called(+Domain, +Goal) is det.
%!  is_called(+Domain, +Goal) is semidet.
%
%   Marks the predicate of Goal, and all that it can reach.

mark_called(D, Goal) :-
    functor(Goal, Name, Arity),
    forall(( first_time(D, called(Name, Arity)),
             any_clause(D, Goal, _, Body, _),
             goal_in(Body, Inner)
           ),
           mark_called(D, Inner)).

is_called(D, Goal) :-
    functor(Goal, Name, Arity),
    recall(D, called(Name, Arity), _).

%!  is_situation(@Term) is semidet.

is_situation(Term) :-
    ( Term == s0 -> true ; subsumes_term(do(_, _), Term) ).

%!  situation_axiom(+Head, +Body, ?Position) is semidet.
%
%   The clause tells `s0` from `do(A, S)` in that argument.

situation_axiom(Head, Body, Position) :-
    compound(Head),
    arg(Position, Head, Argument),
    (   var(Argument)
    ->  compared_with(Body, Argument, Situation)
    ;   Situation = Argument
    ),
    is_situation(Situation),
    !.

compared_with(Body, Variable, Other) :-
    goal_in(Body, Goal),
    comparison(Goal, Variable, Other).

comparison(Goal, Variable, Other) :-
    Goal =.. [Operator, Left, Right],
    memberchk(Operator, [=, ==, \=, \==]),
    ( Left == Variable, Other = Right ; Right == Variable, Other = Left ).

%!  situation_position(+Domain, +Goal, -Position) is semidet.
%
%   The predicate of Goal has axioms about that argument, or passes it to one that has.

situation_position(D, Goal, Position) :-
    append_entry(D, position_searches, true, Search),
    once(position(D, Search, Goal, Position)).

position(_, _, holds(_, _), 2).
position(_, _, poss(_, _), 2).
position(D, Search, Goal, Position) :-
    functor(Goal, Name, Arity),
    (   recall(D, position(Name, Arity), Known)
    ->  Position = Known
    ;   first_time(D, position(Search, Name, Arity)),
        (   any_clause(D, Goal, Head, Body, _),
            situation_axiom(Head, Body, Position)
        ;   any_clause(D, Goal, Head, Body, _),
            compound(Head),
            goal_in(Body, Inner),
            position(D, Search, Inner, Passed),
            arg(Passed, Inner, Situation),
            arg(Position, Head, Argument),
            var(Argument),
            leads_from(Situation, Argument)
        )
    ->  remember(D, position(Name, Arity), Position)
    ).

% Situation is Variable, or follows from it by some actions.
leads_from(Situation, Variable) :-
    (   var(Situation)
    ->  Situation == Variable
    ;   Situation = do(_, Before),
        leads_from(Before, Variable)
    ).

%!  check_situation(+Domain, +Goal, +Situation) is det.
%
%   Goal will be called with a state for the variable Situation. Complains of each clause that it can
%   reach and that a state would mislead.

check_situation(D, Goal, Situation) :-
    forall(( compound(Goal),
             compound_name_arity(Goal, Name, Arity),
             arg(Position, Goal, Argument),
             leads_from(Argument, Situation),
             first_time(D, situation_checked(Name, Arity, Position)),
             any_clause(D, Goal, Head, Body, Place)
           ),
           check_clause(D, Head, Body, Position, Place)).

check_clause(D, Head, Body, Position, Place) :-
    arg(Position, Head, Situation),
    functor(Head, Name, Arity),
    (   nonvar(Situation),
        \+ is_situation(Situation)
    ->  (   Head \= poss(_, _),                         % which may be a condition there
            first_time(D, no_situation(Name, Arity))
        ->  complain(D, Place, "~w is not a situation: write s0 or do(A, S)", [Situation])
        ;   true
        )
    ;   tracked(D, Head, Body, Position, Variables)
    ->  forall(( member(Variable, Variables), goal_in(Body, Goal) ),
               check_situation(D, Goal, Variable))
    ;   complain(D, Place, "this axiom of ~w looks at earlier actions, which a state does not keep: \c
                            add a fluent that remembers what it needs", [Name/Arity])
    ).

% Variables are those of a clause that will hold a state. Fails if the clause looks into one.
tracked(D, Head, Body, Position, Variables) :-
    \+ ( Head = poss(_, _), situation_axiom(Head, Body, Position) ),
    Head =.. [_|Arguments],
    nth1(Position, Arguments, Situation, Others),
    (   Situation == s0
    ->  Variables = []
    ;   ( var(Situation) -> Own = Situation ; Situation = do(_, Own), var(Own) ),
        \+ among(Own, Others),
        phrase(goals(Body), Goals),
        foldl(track(D, Situation), Goals, [Own]-Head, Variables-_)
    ).

% Seen holds all that may have been bound before Goal.
track(D, Situation, Goal, Tracked0-Seen, Tracked-(Goal-Seen)) :-
    (   member(Variable, Tracked0),
        comparison(Goal, Variable, Other)
    ->  (   var(Other)
        ->  Goal = (_ = _),
            ( among(Other, Tracked0) -> true ; \+ shares_variable(Other, Seen) ),
            Tracked = [Other|Tracked0]
        ;   Variable == Situation,
            (   Other == s0
            ->  Tracked = Tracked0
            ;   Other = do(_, Before),
                var(Before),
                Tracked = [Before|Tracked0]
            )
        )
    ;   Goal = (Next = Later),
        var(Next),
        member(Variable, Tracked0),
        leads_from(Later, Variable)
    ->  Tracked = [Next|Tracked0]
    ;   \+ ( inspects(D, Goal, Argument), among(Argument, Tracked0) ),
        Tracked = Tracked0
    ).

inspects(D, Goal, Argument) :-
    builtin(Goal, Kind),
    Kind \== output,
    \+ any_clause(D, Goal, _, _, _),
    \+ memberchk(Goal, [var(_), nonvar(_), ground(_)]),
    compound(Goal),
    arg(_, Goal, Argument).
