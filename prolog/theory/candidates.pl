:- module(gocos_candidates,
          [ candidate/5                 % +Key, +Actions, :Preconditions, +Context, -Action
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/signature').
:- use_module(condition).
:- use_module(state).

/** <module> The few among many actions that may be possible: a successor generator

Each action is filed under the fluent that its precondition reads first. A state then costs one look
at each such fluent, and not a test of each action. An action is left out only if its precondition
would fail at that first look, so no step is lost, and no mistake goes unnoticed.
*/

:- meta_predicate candidate(+, +, 3, +, -).

%!  candidate(+Key, +Actions, :Preconditions, +Context, -Action) is nondet.
%
%   As member/2, but may leave out actions that are not possible. Key stands for the list Actions.

candidate(Key, Actions, Preconditions, in(D, state(_, _, Bits), _, _), A) :-
    length(Actions, Count),
    (   Count < 32
    ->  member(A, Actions)
    ;   intern(D, candidate_lists, Key, N),
        memo(D, candidate_fluents(N), Fluents, filed(D, N, Actions, Preconditions, Fluents)),
        findall(Place-Action,
                (   (   Need = none
                    ;   member(Read, Fluents),
                        met(Read, D, Bits, Need)
                    ),
                    recall(D, candidates(N, Need), Filed),
                    member(Place-Action, Filed)
                ),
                Found),
        keysort(Found, InOrder),
        member(_-A, InOrder)
    ).

met(holds(F), D, Bits, holds(F)) :-
    \+ fluent_value(D, Bits, F, value(false)).
met(equals(F, Values), D, Bits, equals(F, V)) :-
    ( fluent_value(D, Bits, F, value(V)) -> true ; member(V, Values) ).

filed(D, N, Actions, Preconditions, Fluents) :-
    findall(Need-(Place-A),
            ( nth0(Place, Actions, A), ( need(D, A, Preconditions, Own) -> Need = Own ; Need = none ) ),
            Pairs),
    grouped(Pairs, Groups),
    forall(member(Need-Filed, Groups), remember(D, candidates(N, Need), Filed)),
    findall(F-V, member(equals(F, V)-_, Groups), Equations),
    grouped(Equations, Compared),
    findall(Read,
            ( member(Read-_, Groups), Read = holds(_) ; member(F-Vs, Compared), Read = equals(F, Vs) ),
            Fluents).

need(D, A, Preconditions, Need) :-
    literal(D, A),
    is_instance(D, action, A),
    catch(call(Preconditions, D, A, [_-C]), gocos(mistake, _), fail),
    once(conjunct_of(C, First)),
    nonvar(First),
    (   plain_fluent(D, First)
    ->  condition_role(D, First, fluent),
        Need = holds(First)
    ;   First = (F = V),
        condition_role(D, First, comparison),
        plain_fluent(D, F),
        stands_for_value(D, F),
        literal(D, value(V)),
        Need = equals(F, V)
    ).

% F is a declared instance whose initial value can be computed, so that met/4 raises no mistake.
plain_fluent(D, F) :-
    literal(D, F),
    recall(D, instance(fluent, F), _),
    catch(fluent_value(D, 0, F, _), gocos(mistake, _), fail).
