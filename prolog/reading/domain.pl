:- module(gocos_domain,
          [ install_clauses/1,          % +Domain
            install_clause/3,           % +Domain, +Clause, -Number
            rule_for/3,                 % +Domain, +Goal, -Clause
            declaration/1,              % ?Head
            knowledge_declaration/2,    % ?Action, ?Head
            yielding/1,                 % ?Name/Arity
            called_anywhere/2,          % +Domain, +Name/Arity
            declared/3,                 % +Domain, +Declaration, -Clause
            each_declared/4,            % +Domain, +Declaration, ?Subject, -Clause
            overlooked/4,               % +Domain, +Declaration, ?Subject, ?Clause
            declared_clause/4,          % +Domain, ?Declaration, -Clause, -IsFact
            declared_rule/4,            % +Domain, ?Declaration, -Clause, -Body
            declares/2                  % +Domain, +Declaration
          ]).
:- use_module(library(lists)).
:- use_module(builtins, []).
:- use_module('../base/diagnostics').
:- use_module(enumeration).
:- use_module(goals).
:- use_module(reiter, [from_reiter/3]).
:- use_module(scope).
:- use_module('../base/store').
:- use_module('../base/terms').
:- autoload(trusted, [load_libraries/1, run_directives/1]).

/** <module> The clauses of a domain

A declaration is asserted with its clause's number as a further argument, so each answer says where
it came from. The table `clause` holds `clause(Head, IsFact, Uses, Place)` under that number.
*/

term_expansion(declarations(Indicators), Clauses) :-
    findall(numbered(Head, N, Numbered),
            ( member(Name/Arity, Indicators),
              functor(Head, Name, Arity),
              Head =.. [_|Arguments],
              atom_concat($, Name, Hidden),
              append(Arguments, [N], Arguments1),
              Numbered =.. [Hidden|Arguments1]
            ),
            Clauses).

declarations([ prim_fluent/1, fun_fluent/1, rel_fluent/1, initially/2, prim_action/1, poss/2,
               causes_val/4, causes_true/3, causes_false/3, exog_action/1, proc/2, senses/2,
               senses/1, senses/3, senses/5, settles/5, rejects/5, forget/2, ssa/3, env_action/1,
               clock/1, guard/2, resets/3, deadline/2, duration/3, duration/4, exog_failure/2,
               cancellable/2, sensed_value/3, exog_limit/1, unknown/2, assume/1, maintenance/1,
               require/1, forbid/1, objective/1, min_slack/1 ]).

%!  declaration(?Head) is nondet.

declaration(Head) :-
    numbered(Head, _, _).

%!  knowledge_declaration(?Action, ?Head) is nondet.
%
%   What IndiGolog's evaluator for incomplete knowledge reads about Action.

knowledge_declaration(A, senses(A)).
knowledge_declaration(A, senses(A, _, _)).
knowledge_declaration(A, senses(A, _, _, _, _)).
knowledge_declaration(A, settles(A, _, _, _, _)).
knowledge_declaration(A, rejects(A, _, _, _, _)).
knowledge_declaration(A, forget(A, _)).

%!  yielding(?Indicator) is nondet.
%
%   These declarations are younger than some domains, so a domain that calls one keeps it for its own.

yielding(min_slack/1).
yielding(duration/4).
yielding(exog_failure/2).
yielding(cancellable/2).
yielding(sensed_value/3).

yield_names(D, Clauses) :-
    forall(( yielding(Name/Arity),
             functor(Head, Name, Arity),
             memberchk(clause(Head, _, _, _), Clauses),
             \+ ( member(Kind, [prim_action, exog_action]),
                  Own =.. [Kind, Pattern],
                  member(clause(Own, _, _, _), Clauses),
                  nonvar(Pattern),
                  functor(Pattern, Name, Arity)
                ),
             called_anywhere(D, Name/Arity)
           ),
           remember(D, ordinary(Name, Arity), true)).

%!  called_anywhere(+Domain, +Indicator) is semidet.
%
%   A body or a condition names the predicate. What the yielding declarations call does not count.

called_anywhere(D, Name/Arity) :-
    entry(D, read, _, clause(Head, Body, _, _)),
    \+ ( yielding(Name/Arity), functor(Head, Caller, Count), yielding(Caller/Count) ),
    ( Part = Body ; compound(Head), arg(_, Head, Part) ),
    subterm(Part, Term),
    callable(Term),
    functor(Term, Name, Given),
    (   Given == Arity
    ;   Given < Arity,                  % a closure, unless it means something as it stands
        \+ declaration(Term),
        Term \= poss(_),
        ( yielding(Name/Arity) -> closure_in(Part, Term) ; true )
    ),
    !.

closure_in(Part, Closure) :-
    subterm(Part, Goal),
    compound(Goal),
    compound_name_arguments(Goal, Name, [First|_]),
    First == Closure,
    memberchk(Name, [call, maplist, foldl, include, exclude, partition]).

%!  declared(+Domain, +Declaration, -Clause) is nondet.
%
%   Declaration follows from the clause of that number.

declared(D, Declaration, N) :-
    domain_module(D, M),
    numbered(Declaration, N, Numbered),
    (   recall(D, memberchk, _)
    ->  blaming(Declaration, listing_members(Declaration, M:Numbered))
    ;   blaming(Declaration, M:Numbered)
    ).

%!  each_declared(+Domain, +Declaration, ?Subject, -Clause) is nondet.
%
%   As declared/3, but for each ground instance of Subject that would be accepted if it were asked
%   about. Subject is the fluent or action in Declaration. An answer may come twice.

each_declared(D, Declaration, Subject, N) :-
    (   declared(D, Declaration, N)
    ;   \+ proposes_itself(D, Declaration),
        overlooked(D, Declaration, Subject, N),
        ground(Subject),
        declared(D, Declaration, N)
    ).

% The axioms of a fluent in Reiter's style are searched by proposals.pl.
proposes_itself(D, Declaration) :-
    ( Declaration = initially(F, _) ; Declaration = ssa(F, _, _) ),
    nonvar(F),
    functor(F, Name, Arity),
    recall(D, situational(Name, Arity), _).

%!  overlooked(+Domain, +Declaration, ?Subject, ?Clause) is nondet.
%
%   The rules may accept Subject, or some instances of it, though they do not list it.

overlooked(D, Declaration, Subject, N) :-
    \+ ground(Subject),
    findall(N, once(declared_clause(D, Declaration, N, false)), [Rule]),
    domain_module(D, M),
    numbered(Declaration, N, Numbered),
    (   \+ recall(D, unlistable(N, Declaration), _),
        candidates(M, Numbered, Subject, Candidates)
    ->  member(Subject, Candidates)
    ;   remember(D, unlistable(N, Declaration), true),
        warn(D, in(Rule, Subject), "this rule may accept more instances of ~w than it lists, as \c
                                      the search for them does not end: list them without a cut",
             [Subject]),
        fail
    ).

%!  declared_clause(+Domain, ?Declaration, -Clause, -IsFact) is nondet.
%!  declared_rule(+Domain, ?Declaration, -Clause, -Body) is nondet.
%!  declares(+Domain, +Declaration) is semidet.
%
%   Declaration unifies with the head of a clause. No body is run. The call `step(X, X)` does not
%   match `step(N, s(N))`, as no finite term is an instance of both.

declared_clause(D, Declaration, N, IsFact) :-
    declared_rule(D, Declaration, N, Body),
    ( Body == true -> IsFact = true ; IsFact = false ).

declared_rule(D, Declaration, N, Body) :-
    domain_module(D, M),
    numbered(Declaration, N, Numbered),
    clause(M:Numbered, Body),
    acyclic_term(Declaration).

declares(D, Declaration) :-
    \+ \+ declared_clause(D, Declaration, _, _).

%!  install_clauses(+Domain) is det.
%
%   Asserts all that has been read.

install_clauses(D) :-
    domain_module(D, M),
    set_module(M:base(gocos_builtins)),
    findall(Clause, entry(D, read, _, Clause), Read),
    from_reiter(D, Read, Clauses),
    yield_names(D, Clauses),
    forall(declaration(Declaration), prepare_declaration(D, Declaration)),
    forall(( entry(D, dynamic, _, Indicator) ; head_in(Clauses, Indicator) ), define(D, Indicator)),
    forall(entry(D, table, _, Indicator), tabled(D, Indicator)),
    ( recall(D, trusted, true) -> load_libraries(D) ; true ),
    forall(member(Clause, Clauses), noting_mistakes(D, install_clause(D, Clause, _))),
    ( recall(D, trusted, true) -> run_directives(D) ; true ).

head_in(Clauses, Name/Arity) :-
    member(clause(Head, _, _, _), Clauses),
    Head \= '$declared'(_),
    functor(Head, Name, Arity).

prepare_declaration(D, Head) :-
    domain_module(D, M),
    numbered(Head, _, Numbered),
    functor(Numbered, Hidden, Arity1),
    dynamic(M:Hidden/Arity1),
    functor(Head, Name, Arity),
    define(D, Name/Arity),
    (   recall(D, ordinary(Name, Arity), _)
    ->  true
    ;   local_goal(D, Head, Local),
        assertz(M:(Local :- Numbered))
    ).

tabled(D, Name/Arity) :-
    define(D, Name/Arity),
    domain_module(D, M),
    functor(Head, Name, Arity),
    local_goal(D, Head, Local),
    functor(Local, LocalName, _),
    remember(D, tabled, true),
    table(M:LocalName/Arity).

%!  install_clause(+Domain, +Clause, -Number) is det.

install_clause(D, clause(Written, Body, Names, Place), N) :-
    table_size(D, clause, N),
    (   as_declaration(D, Written, Declaration)
    ->  note_singletons(D, N, Declaration-Body, Names),
        with_scopes(Declaration, Body, Names, Head),
        numbered(Head, N, Local)
    ;   Head = Written,
        local_goal(D, Head, Local),
        note_own(D, N, Head)
    ),
    (   Body == true
    ->  IsFact = true, Safe = true, Uses = []
    ;   IsFact = false,
        vetted(D, N, Body, Safe, Uses),
        ( declaration(Head), has_cut(Body) -> remember(D, cuts, true) ; true ),
        ( begins_with_test(Body) -> remember(D, begins_with_test(N), true) ; true )
    ),
    append_entry(D, clause, clause(Head, IsFact, Uses, Place), N),
    (   Uses == []
    ->  true
    ;   functor(Head, Name, Arity),
        first_argument(Head, First),
        append_entry(D, rules(Name, Arity), N, _),
        append_entry(D, rules(Name, Arity, First), N, _)
    ),
    domain_module(D, M),
    catch(assertz(M:(Local :- Safe)),
          error(Error, _),
          mistake(in(N, _), "this clause cannot be compiled: ~w", ['$prolog'(error(Error, _))])).

%!  rule_for(+Domain, +Goal, -Clause) is nondet.
%
%   Clause may match Goal, and has a body that calls something.

rule_for(D, Goal, N) :-
    functor(Goal, Name, Arity),
    first_argument(Goal, First),
    (   First == any
    ->  entry(D, rules(Name, Arity), _, N)
    ;   member(Key, [First, any]),
        entry(D, rules(Name, Arity, Key), _, N)
    ).

first_argument(Term, Key) :-
    (   compound(Term),
        arg(1, Term, First),
        nonvar(First)
    ->  functor(First, Name, Arity),
        Key = Name/Arity
    ;   Key = any
    ).

has_cut(Body) :-
    (   compound(Body),
        compound_name_arguments(Body, Name, [Left, Right]),
        memberchk(Name, [',', ;, ->, *->])
    ->  ( has_cut(Left) -> true ; has_cut(Right) )
    ;   Body == !
    ).

begins_with_test(Body) :-
    callable(Body),
    (   Body = (First, _)
    ->  begins_with_test(First)
    ;   functor(Body, Name, _),
        memberchk(Name, [integer, number, atom, atomic, nonvar, ground, is_list, compound, \=])
    ).

note_singletons(D, N, Clause, Names) :-
    term_singletons(Clause, Singletons),
    forall(( member(Name=Variable, Names),
             \+ sub_atom(Name, 0, _, _, '_'),
             among(Variable, Singletons)
           ),
           append_entry(D, singleton, N-Name, _)).

note_own(D, N, Head) :-
    functor(Head, Name, Arity),
    (   \+ declaration(Head),
        \+ sub_atom(Name, 0, _, _, $),
        first_time(D, own(Name, Arity))
    ->  append_entry(D, own, N-Name/Arity, _)
    ;   true
    ).

as_declaration(_, '$declared'(Declaration), Declaration) :- !.
as_declaration(D, Head, Head) :-
    declaration(Head),
    functor(Head, Name, Arity),
    \+ recall(D, ordinary(Name, Arity), _).

with_scopes(Declaration, Body, Names, Scoped) :-
    Declaration =.. [Name|Arguments],
    (   append(Keys, [Last], Arguments),
        compound(Last)
    ->  term_variables(Keys, Parameters),
        term_variables(Parameters-Body, All),
        append(Parameters, Results, All),
        scoped(Last, variables(Parameters, Results), Names, Last1),
        (   Declaration = ssa(_, Action, _), var(Action)
        ->  action_tests(Action, Last1, Last2)
        ;   Last2 = Last1
        ),
        append(Keys, [Last2], Arguments1),
        Scoped =.. [Name|Arguments1]
    ;   Scoped = Declaration
    ).

% `A = open` is about the action open, even where a fluent has that name too.
action_tests(Action, Term, Marked) :-
    (   \+ compound(Term)
    ->  Marked = Term
    ;   Term = (Left = Right),
        ( Left == Action -> Pattern = Right ; Right == Action, Pattern = Left ),
        callable(Pattern),
        Pattern \= '$v'(_)
    ->  Marked = '$is'(Action, Pattern)
    ;   compound_name_arity(Term, Name, _),
        memberchk(Name, [and, or, neg, impl, some, all])
    ->  map_arguments(action_tests(Action), Term, Marked)
    ;   Marked = Term
    ).
