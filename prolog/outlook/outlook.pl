:- module(gocos_outlook,
          [ ground_theory/4,            % +Domain, +Programs, +Effort, -Theory
            sketches/5,                 % +Domain, +Programs, +Known, -Node, -Nodes
            impassable_test/3,          % +Domain, +Programs, -Text
            state_values/4              % +Domain, +State, +Variables, -Values
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module('../base/store').
:- use_module('../reading/domain').
:- use_module('../theory/condition').
:- use_module('../theory/state').
:- use_module(events).
:- autoload(impassable, [impassable/3]).
:- use_module(listing).
:- use_module(sketch).
:- use_module(symbolic).
:- use_module(values).

/** <module> The outlook as lists of numbers and text, which gocos_pl/domain/outlooks.py reads

A variable is a fluent with a list of values, or `runs(Action)`. Variables and quantities are numbered
as they are met.
*/

%!  ground_theory(+Domain, +Programs, +Effort, -Theory) is semidet.
%
%   Theory is `[Variables, Quantities, Events, Atoms, Deadlines]` for all that can happen from
%   Programs on. Fails if that cannot be told within Effort inferences.

ground_theory(D, Programs, Effort, [Variables, Quantities, Events, Atoms, Deadlines]) :-
    within(Effort,
           ( fixpoint(D, Programs, Descriptions),
             maplist(event(D), Descriptions, Events),
             reading(D, events, Specification),
             findall(Atom, ( entry(D, atoms(main), _, C), tree(D, C, Specification, Atom) ), Atoms),
             reading(D, no_events, R),
             findall(Tree, ( declared(D, deadline(C, _), _), tree(D, C, R, Tree) ), Deadlines),
             sketches(D, Programs, 0, _, _)
           )),
    findall([Text|Values], variable(D, Text, Values), Variables),
    findall(Text, ( quantity(D, F), action_text(F, Text) ), Quantities).

:- meta_predicate within(+, 0).

within(Effort, Goal) :-
    catch(call_with_inference_limit(Goal, Effort, Result), Exception, given_up(Exception)),
    !,
    Result \== inference_limit_exceeded.

given_up(Exception) :-
    Exception \== inference_limit_exceeded,     % which can strike just after the goal
    \+ ( Exception = gocos(Kind, _), Kind \== cancelled ; Exception = error(resource_error(_), _) ),
    throw(Exception).

fixpoint(D, Programs, Descriptions) :-
    statistics(inferences, Begin),
    fixpoint(D, Programs, Begin, Descriptions).

fixpoint(D, Programs, Begin, Descriptions) :-
    statistics(inferences, Now),
    Spent is Now - Begin,
    next_round(D, Spent),
    note_exogenous(D),
    (   catch(sketch(D, Programs, _), gocos(limit, runs_away), fail),
        described_events(D, Found),
        \+ grown(D),
        listings_complete(D)                    % or else that listing is vague in the next round
    ->  Descriptions = Found
    ;   fixpoint(D, Programs, Begin, Descriptions)
    ).

variable(D, Text, Texts) :-
    round(D, Round),
    entry(D, outlook_variables(Round), _, Variable),
    (   Variable = runs(A)
    ->  action_text(running(A), Text),
        Values = [false, true]
    ;   Variable = fluent(F),
        action_text(F, Text),
        values(D, F, Values)
    ),
    maplist(action_text, Values, Texts).

event(D, event(Event, Owner, Precondition, Effects, Windows, Resets, Durations),
      [Text, Owner, Task, Tree, Written, Guards, Clocks]) :-
    event_term(Event, Term),
    action_text(Term, Text),
    (   Event = act(_)
    ->  Task = null
    ;   arg(1, Event, A),
        recall(D, outlook_event(start(A)), Start),
        variable_number(D, runs(A), Running),
        action_text(A, Name),
        findall([Min, Max, If], ( member(Min-Max-Case, Durations), written(D, Case, If) ), Cases),
        Task = [Name, Start, Running, Cases]
    ),
    written(D, Precondition, Tree),
    maplist(effect(D), Effects, Written),
    maplist(maplist(bound), Windows, Guards),
    findall([Clock, When], ( member(X-P, Resets), action_text(X, Clock), written(D, P, When) ),
            Clocks).

bound(bound(clock(X), Relation, Time), [Clock, Relation, Time]) :-
    action_text(X, Clock).

effect(D, F-V-P, Effect) :-
    written(D, P, When),
    (   values(D, F, quantity)
    ->  quantity_number(D, F, N),
        (   integer(V)
        ->  Effect = [becomes, N, V, When]
        ;   V = '$quantity'(Same, Amount), Same == F
        ->  Effect = [gains, N, Amount, When]
        ;   Effect = [becomes, N, null, When]
        )
    ;   written(D, is(F, V), [is, N, Index]),
        Effect = [is, N, Index, When]
    ).

tree(D, C, R, Tree) :-
    proposition(C, R, P),
    written(D, P, Tree).

written(_, P, P) :-
    atom(P),
    !.
written(D, is(F, V), [is, N, Index]) :- !,
    variable_number(D, fluent(F), N),
    values(D, F, Values),
    once(nth0(Index, Values, V)).
written(D, runs(A), [is, N, 1]) :- !,
    variable_number(D, runs(A), N).
written(D, compares(F, Relation, Limit), [Relation, N, Limit]) :- !,
    quantity_number(D, F, N).
written(_, occurs(N), [occurs, N]) :- !.
written(D, not(P), [not, Tree]) :- !,
    written(D, P, Tree).
written(D, P, [Connective|Trees]) :-
    P =.. [Connective, Parts],
    maplist(written(D), Parts, Trees).

variable_number(D, Variable, N) :-
    round(D, Round),
    intern(D, outlook_variables(Round), Variable, N).

quantity_number(D, F, N) :-
    grounding(D, G),
    intern(D, outlook_quantities(G), F, N).

quantity(D, F) :-
    grounding(D, G),
    entry(D, outlook_quantities(G), _, F).

%!  sketches(+Domain, +Programs, +Known, -Node, -Nodes) is semidet.
%
%   Node is the sketch of Programs, and Nodes are all from number Known on. Requires ground_theory/4.

sketches(D, Programs, Known, Node, Nodes) :-
    within(5_000_000, sketch(D, Programs, Node)),
    round(D, Round),
    findall(Written, ( entry_from(D, sketch(Round), Known, _, Term), node(D, Term, Written) ), Nodes).

node(D, Term, [Kind|Parts]) :-
    Term =.. [Kind|Arguments],
    (   Kind == test
    ->  maplist(written(D), Arguments, Parts)
    ;   flatten(Arguments, Parts)
    ).

%!  impassable_test(+Domain, +Programs, -Text) is semidet.
%
%   The only one of Programs cannot end without passing this test, which never holds.

impassable_test(D, [Program], Text) :-
    within(1_000_000, impassable(D, Program, Condition)),
    shown(Condition, Text).

%!  state_values(+Domain, +State, +Variables, -Values) is det.
%
%   Values is `[Indices, Amounts, Left]`, for a list of variables' numbers. Amounts holds each quantity
%   that is an integer, and `null` for any other. Left is what `exog_limit` still allows, or `null`.

state_values(D, State, Variables, [integers(Indices), Amounts, Left]) :-
    round(D, Round),
    maplist(value_index(D, Round, State), Variables, Indices),
    State = state(Limit, _, Bits),
    ( integer(Limit) -> Left = Limit ; Left = null ),
    findall(Amount,
            ( quantity(D, F),
              ( fluent_value(D, Bits, F, value(V)), integer(V) -> Amount = V ; Amount = null )
            ),
            Amounts).

value_index(D, Round, state(_, Running, Bits), N, Index) :-
    entry(D, outlook_variables(Round), N, Variable),
    (   Variable = runs(A)
    ->  ( memberchk(A, Running) -> Index = 1 ; Index = 0 )
    ;   Variable = fluent(F),
        ( fluent_value(D, Bits, F, value(V)) -> true ; V = '$unset' ),
        values(D, F, Values),
        ( nth0(Index, Values, V) -> true ; fine(D), Index = 0 )
    ).
