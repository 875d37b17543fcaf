:- module(gocos_parameter,
          [ note_parameter_uses/2       % +Domain, +Name
          ]).
:- use_module(library(lists)).
:- use_module('../theory/bat').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/timing').

/** <module> Where the parameter of `tighten` stands in durations and guards

Whether the verdict is monotone in it depends on all its places. So timing.pl accepts it only at
those that are found here.
*/

%!  note_parameter_uses(+Domain, +Name) is det.
%
%   Fills the table `parameter_use` with `use(Role, Declaration, Clause, Controlled, Other, Locks)`,
%   whose fields are those of ParameterUse in Python.

note_parameter_uses(D, Name) :-
    forall(( member(Declaration, [guard(_, _), duration(_, _, _), duration(_, _, _, _)]),
             answer(D, Declaration, N),
             role(Declaration, D, Name, Role)
           ),
           noting_mistakes(D, note_use(D, Name, Declaration, N, Role))).

% A rule may need its action, so it is asked about each one too.
answer(D, Declaration, N) :-
    declared_clause(D, Declaration, N, IsFact),
    (   IsFact == true
    ->  true
    ;   few_answers(Declaration, declared(D, Declaration, N), Answers),
        Answers \== []
    ->  member(Declaration, Answers)
    ;   arg(1, Declaration, Term),
        instances(D, action, _, Actions),
        member(A, Actions),
        member(Term, [A, start(A)]),
        few_answers(Declaration, declared(D, Declaration, N), Answers),
        member(Declaration, Answers)
    ).

role(guard(_, Guard), D, Name, Role) :-
    subterm(Guard, Bound),
    compound(Bound),
    compound_name_arguments(Bound, Written, [Left, Right]),
    converse(Written, Converse),
    (   Right == Name, \+ number(Left)
    ->  side(Written, Role)
    ;   Left == Name, \+ named(D, clock, Name),
        side(Converse, Role)
    ).
role(Duration, _, Name, Role) :-
    Duration =.. [duration, _, Min, Max|_],
    ( Min == Name, Role = min ; Max == Name, Role = max ).

note_use(D, Name, Declaration, N, Role) :-
    remember(D, parameter_at(N, Role), true),
    arg(1, Declaration, Term),
    truth(( Declaration = guard(_, _), controlled(D, Term) ), Controlled),
    other_bound(Role, D, Name, N, Declaration, Other),
    truth(locks(Role, D, Term), Locks),
    intern(D, parameter_use, use(Role, Declaration, N, Controlled, Other, Locks), _).

truth(Goal, Truth) :-
    ( \+ \+ Goal -> Truth = true ; Truth = false ).

% Each step that a guard for Term can match is the controller's.
controlled(D, Term) :-
    nonvar(Term),
    \+ named(D, exogenous, Term),
    (   named(D, action, Term)
    ->  \+ declares(D, env_action(Term))
    ;   Term = start(A)
    ->  \+ declares(D, env_action(A))
    ;   ( Term = cancel(_) ; switch(D, Term, _, _) )
    ).

other_bound(Role, D, Name, N, Declaration, Other) :-
    (   Declaration =.. [duration, _, Min, Max|_]
    ->  ( Role == min -> Term = Max ; Term = Min ),
        (   ( Term == inf ; Term == Name )
        ->  Other = null
        ;   ground(Term)
        ->  time_constant(D, in(N, Term), Term, Other)
        ;   mistake(in(N, Name), "the parameter ~w can bound a duration only beside a constant",
                    [Name])
        )
    ;   Other = null
    ).

% Something else may hold an end back, or keep time from passing until it is due.
locks(max, D, A) :-
    guards_end(D, A).
locks(min, D, _) :-
    ( declares(D, deadline(_, _)) ; guards_end(D, _) ).

guards_end(D, A) :-
    member(End, [end(A), end(A, _)]),
    declares(D, guard(End, _)).
