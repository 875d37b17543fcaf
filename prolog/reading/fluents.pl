:- module(gocos_fluents,
          [ find_fluents/4,             % +Domain, +Clauses, ?Style, -Fluents
            is_derived/2,               % +Domain, +Fluent
            axioms_cut/1,               % +Domain
            is_connective/1,            % +Term
            declaration_of/3,           % +Domain, ?Fluent, -Body
            given_by/4,                 % +Domain, +Fluent, ?Declaration, -Place
            unreached_axiom/5           % +Domain, +Clauses, -Situation, -Goal, -Place
          ]).
:- use_module(library(lists)).
:- use_module(axioms).
:- use_module('../base/diagnostics').
:- use_module(domain).
:- use_module(scope).
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Finding the fluents that take a situation

Each is described by `fluent(Kind, F, S, Goal, Place)`: Goal says that F holds in the situation S.
Kind is one of:

  - `stored`: it has axioms about `s0` or `do(A, S)`, and is part of the state;
  - `derived(Body)`: it follows from others in the same situation, where Body allows;
  - `open`: F is `holds(C)`, and stores what axioms about any fluent make true of a C that
    is not stored by its name.
*/

%!  find_fluents(+Domain, +Clauses, ?Style, -Fluents) is det.
%
%   Style is `reiter` if the second argument of poss/2 is a situation, and else `indigolog`. If
%   that is known beforehand, `s0` is an object like any other.

find_fluents(D, Read, Style, Fluents) :-
    findall(Fluent, restored(Read, Fluent), Restored),
    forall(member(fluent(_, F, S, Goal, _), Restored), file(D, restored, F, fluent(F, S, Goal))),
    forall(( var(Style), root(D, Read, Restored, Goal) ), mark_called(D, Goal)),
    distinct(Fluent, stored_predicate(D, Read, Fluent), Predicates),
    forall(member(Fluent, Predicates), note(D, Fluent)),
    distinct(Fluent, stored_in_holds(D, Read, Fluent), InHolds),
    forall(member(Fluent, InHolds), note(D, Fluent)),
    append(Predicates, InHolds, Stored),
    ( var(Style) -> style(D, Stored, Restored, Style) ; true ),
    findall(Fluent, ( member(Fluent, Restored), \+ merely_restored(D, Fluent) ), Renamed),
    distinct(Fluent, derived(D, Style, Read, Fluent), Derived),
    forall(( member(Fluent, Renamed) ; member(Fluent, Derived) ), note(D, Fluent)),
    append([Stored, Renamed, Derived], Fluents).

distinct(Fluent, Goal, Fluents) :-
    findall(Key-Fluent, ( call(Goal), arg(2, Fluent, F), key(F, Key) ), All),
    sort(1, @<, All, Distinct),
    findall(One, member(_-One, Distinct), Fluents).

key(F, Name/Arity) :-
    functor(F, Name, Arity).

note(D, fluent(Kind, F, _, Goal, _)) :-
    (   Kind = derived(_)
    ->  file(D, derived, F, F)
    ;   file(D, stored, F, F),
        file(D, axioms, Goal, Goal)
    ),
    (   Goal = holds(C, _),
        nonvar(C)
    ->  file(D, in_holds, C, C)
    ;   true
    ).

style(D, Stored, Restored, Style) :-
    (   Stored == [],
        Restored == [],
        \+ ( clause_for(D, poss(_, S), _, _), S == s0 ),
        (   \+ has_clause(D, primitive_action(_))
        ;   member(Native, [prim_fluent(_), rel_fluent(_), fun_fluent(_)]),
            has_clause(D, Native),
            \+ ( clause_for(D, poss(A, S), Body, _), var(S), \+ shares_variable(S, A-Body) )
        )
    ->  Style = indigolog
    ;   Style = reiter
    ).

%!  is_derived(+Domain, +Fluent) is semidet.
%
%   Every instance of that name is derived, and none stored.

is_derived(D, F) :-
    same_functor(F, General),
    \+ filed(D, stored, F, _),
    filed(D, derived, F, Derived),
    Derived =@= General,
    !.

%!  declaration_of(+Domain, ?Fluent, -Body) is nondet.
%!  given_by(+Domain, +Fluent, ?Declaration, -Place) is nondet.
%
%   A clause declares Fluent by name, or gives it a value in IndiGolog's way.

declaration_of(D, F, Body) :-
    member(Declaration, [rel_fluent(Declared), prim_fluent(Declared)]),
    clause_for(D, Declaration, Body, _),
    callable(Declared),
    F = Declared.

given_by(D, F, Indicator, Place) :-
    member(Head, [ initially(G, _), unknown(G, _), ssa(G, _, _), senses(_, G),
                   causes_val(_, G, _, _), causes_true(_, G, _), causes_false(_, G, _) ]),
    key(Head, Indicator),
    once(( clause_for(D, Head, _, Place), nonvar(G), \+ G \= F )).

restored(Read, fluent(derived(Body), F, S, Goal, Place)) :-
    member(clause(Head, Own, _, Place), Read),
    (   ( Head = restoreSitArg(F, S, Goal) ; Head = restore_situation(F, S, Goal) )
    ->  callable(Goal),
        Body = Own
    ;   Head = holdsInSituation(F, S),
        Goal = Head,
        Body = true
    ),
    callable(F),
    var(S).

merely_restored(D, fluent(_, F, _, _, _)) :-
    filed(D, stored, F, Plain),
    subsumes_term(Plain, F).

% Where conditions and preconditions enter the axioms. What they cannot reach only prints or
% measures a plan.
root(_, _, _, poss(_, _)).
root(_, _, _, holds(_, _)).
root(_, _, Restored, Goal) :-
    member(fluent(_, _, _, Goal, _), Restored).
root(D, _, _, Goal) :-
    ( declaration_of(D, F, _) ; clause_for(D, fluent(F), _, _), callable(F) ),
    with_situation(F, _, _, Goal).
root(D, Read, _, Head) :-
    has_clause(D, restoreSitArg('$any', _, _)),
    member(clause(Head, _, _, _), Read),
    with_situation(_, _, Situation, Head),
    Situation == s0.

% Goal is F with the further argument S at Position, or else at the end.
with_situation(F, Position, S, Goal) :-
    ( nonvar(F) -> F =.. [Name|Others] ; Goal =.. [Name|Arguments] ),
    (   var(Position)
    ->  once(append(Others, [S], Arguments))
    ;   nth1(Position, Arguments, S, Others)
    ),
    F =.. [Name|Others],
    Goal =.. [Name|Arguments].

stored_predicate(D, Read, fluent(stored, F, S, Goal, Place)) :-
    axiom_of(Read, S, Goal, Position, Place),
    is_called(D, Goal),
    with_situation(Plain, Position, S, Goal),
    (   filed(D, restored, Plain, fluent(Named, S1, Goal1)),
        \+ Named \= Plain,
        Goal1 \= holdsInSituation(_, _),
        \+ subsumes_term(fluent(Plain, S, Goal), fluent(Named, S1, Goal1))
    ->  with_situation(Plain, Position, now, F)         % the plain name means something else
    ;   F = Plain
    ).

axiom_of(Read, S, Goal, Position, Place) :-
    member(clause(Head, Body, _, Place), Read),
    Head \= holds(_, _),
    situation_axiom(Head, Body, Position),
    \+ declaration(Head),
    same_functor(Head, Goal),
    arg(Position, Goal, S).

%!  unreached_axiom(+Domain, +Clauses, -Situation, -Goal, -Place) is nondet.
%
%   Goal has axioms about Situation, and no call of it was found.

unreached_axiom(D, Read, S, Goal, Place) :-
    axiom_of(Read, S, Goal, _, Place),
    \+ is_called(D, Goal),
    key(Goal, Key),
    first_time(D, unreached(Key)).

% An axiom such as holds(F, do(A, S)) :- adds(A, F) is about every fluent that holds/2 is asked for.
stored_in_holds(D, Read, fluent(Kind, F, S, holds(C, S), Place)) :-
    clause_for(D, holds(Written, Situation), Body, Place),
    situation_axiom(holds(Written, Situation), Body, 2),
    (   var(Written)
    ->  (   Kind = open,
            F = holds(C)
        ;   Kind = stored,
            asked_of_holds(D, Read, F),
            ( only_rules_for(D, F) -> axioms_cut(D) ; true ),
            C = F
        )
    ;   callable(Written),
        Kind = stored,
        same_functor(Written, F),
        C = F,
        must_be_no_connective(D, F, Place)
    ).

asked_of_holds(D, Read, F) :-
    (   member(clause(Head, Body, _, _), Read),
        ( Head = holds(Named, _) ; goal_in(Body, holds(Named, _)) )
    ;   declaration_of(D, Named, _)
    ),
    callable(Named),
    same_functor(Named, F),
    \+ is_connective(F),
    \+ filed(D, stored, F, _),
    \+ ( given_by(D, F, Declaration, _), Declaration \== initially/2 ).

only_rules_for(D, F) :-
    \+ \+ ( clause_for(D, holds(Own, _), _, _), subsumes_term(F, Own) ),
    \+ ( clause_for(D, holds(Own, S), Body, _),
         subsumes_term(F, Own),
         situation_axiom(holds(Own, S), Body, 2)
       ).

%!  axioms_cut(+Domain) is semidet.
%
%   An axiom about any fluent has a cut, and so may overrule the rules that derive one.

axioms_cut(D) :-
    clause_for(D, holds(Any, S), Body, _),
    var(Any),
    situation_axiom(holds(Any, S), Body, 2),
    goal_in(Body, Goal),
    Goal == !,
    !.

must_be_no_connective(D, F, Place) :-
    (   is_connective(F)
    ->  key(F, Indicator),
        complain(D, Place, "~w is a connective, so it cannot have axioms: state them for the fluent \c
                            inside it", [Indicator])
    ;   true
    ).

derived(D, Style, _, fluent(derived(true), F, S, holds(F, S), Place)) :-
    clause_for(D, holds(Written, Situation), Body, Place),
    var(Situation),
    (   var(Written)
    ->  ( Style == reiter -> true ; \+ interprets_conditions(D) ),
        undefined_fluent(D, F),
        \+ given_by(D, F, _, _),
        \+ defining_predicate(D, F, _, _, _)
    ;   callable(Written),
        same_functor(Written, F),
        \+ is_connective(F),
        \+ filed(D, in_holds, F, _),
        once(( Style == reiter
             ; \+ \+ declaration_of(D, F, _)
             ; \+ interprets_conditions(D), goal_in(Body, holds(_, Passed)), Passed == Situation
             ))
    ).
derived(D, reiter, _, fluent(derived(true), F, S, Goal, Place)) :-
    undefined_fluent(D, F),
    defining_predicate(D, F, S, Goal, Place).

interprets_conditions(D) :-
    clause_for(D, holds(C, _), _, _),
    subsumes_term(and(_, _), C),
    !.

undefined_fluent(D, F) :-
    declaration_of(D, Declared, _),
    same_functor(Declared, F),
    \+ filed(D, stored, F, _),
    \+ filed(D, restored, F, _).

% A predicate with one argument more, which is a situation, or which it ignores.
defining_predicate(D, F, S, Goal, Place) :-
    with_situation(F, _, _, Longer),
    once(any_clause(D, Longer, _, _, Place)),
    (   situation_position(D, Longer, Position)
    ->  with_situation(F, Position, S, Goal)
    ;   \+ given_by(D, F, _, _),
        forall(any_clause(D, Longer, Head, _, _), ( with_situation(_, _, Last, Head), var(Last) )),
        with_situation(F, _, S, Goal)
    ).

%!  is_connective(+Term) is semidet.
%
%   An interpreter's own holds/2 has a clause for Term.

is_connective(Term) :-
    key(Term, Key),
    memberchk(Key, [ true/0, false/0, and/2, or/2, neg/1, impl/2, some/2, some/3, all/2, all/3,
                     (',')/2, (;)/2, (\+)/1, not/1, (&)/2, v/2, (=>)/2, (<=>)/2, (-)/1,
                     (=)/2, (\=)/2, (<)/2, (>)/2, (=<)/2, (>=)/2 ]).
