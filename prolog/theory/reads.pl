:- module(gocos_reads,
          [ condition_read/3,           % +Condition, +Scope, -Fluent
            term_read/3,                % +Term, +Scope, -Fluent
            argument_read/3,            % +Term, +Scope, -Fluent
            written_read/3,             % +Written, +Scope, -Fluent
            action_read/3,              % +Written, +Scope, -Fluent
            step_read/4,                % +Steps, +Action, +Scope, -Fluent
            step_condition/6,           % +Steps, +Domain, ?Action, -Use, -Condition, -Unbound
            generalised/3,              % +Domain, +Term, -Pattern
            instance/5,                 % +Domain, +Binder, +Domains, +Text, -Instance
            picked_program/5,           % +Domain, +Binder, +Domains, +Text, -Program
            body/3,                     % +Domain, ?Call, -Body
            entered/4,                  % +Call, +Scope0, -Scope, -Earlier
            no_telling/0
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/limits').
:- use_module('../base/terms').
:- use_module('../reading/domain').
:- use_module('../reading/goals').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(bat).
:- use_module(condition).
:- use_module(durative).
:- use_module(program).
:- use_module(carried).

/** <module> The fluents that a condition or an action may read

This mirrors holds/2, bat.pl and timing.pl. Each answer is a pattern, and every fluent that is read
in some state is an instance of an answer. To leave one out is unsound, so where the text does not
tell, no_telling/0 is called.

A scope is `scope(Domain, Overwritten, Unbound, Calls)`. The fluents in Overwritten have got a new
value by the time that they are read, so they are left out. The variables in Unbound have no value
when they are met. Calls holds `Call-Overwritten` for each procedure that has been entered.
*/

%!  no_telling
%
%   Any fluent may be read. A mistake says the same, as it may lie in a part that no run reaches.

no_telling :-
    throw(gocos(mistake, no_telling)).

%!  condition_read(+Condition, +Scope, -Fluent) is nondet.

condition_read(C, Scope, F) :-
    Scope = scope(D, _, _, _),
    (   ( var(C) ; C = '$situation'(_, _, _) )
    ->  no_telling
    ;   \+ callable(C)
    ->  fail
    ;   subconditions(C, Parts)
    ->  member(Part, Parts),
        condition_read(Part, Scope, F)
    ;   quantifier(C, Name, Binder, Domains, [Text]),
        memberchk(Name, [some, all])
    ->  instance(D, Binder, Domains, Text, Instance),
        condition_read(Instance, Scope, F)
    ;   C = poss(Term)
    ->  ( A = Term ; part_of(Term, A) ),
        action_read(A, Scope, F)
    ;   C = '$is'(_, Pattern)
    ->  argument_read(Pattern, Scope, F)
    ;   condition_role(D, C, Role),
        atomic_read(Role, C, Scope, F)
    ).

atomic_read(Role, C, Scope, F) :-
    memberchk(Role, [fluent, procedure_or_fluent]),
    term_read(C, Scope, F).
atomic_read(Role, C, Scope, F) :-
    Scope = scope(D, _, _, _),
    (   memberchk(Role, [procedure, procedure_or_fluent]), Call = C
    ;   Role == procedure_or_fluent, generalised(D, C, Call)
    ),
    entered(Call, Scope, Inner, none),
    body(D, Call, Body),
    condition_read(Body, Inner, F).
atomic_read(Role, C, Scope, F) :-
    memberchk(Role, [running, comparison, goal]),
    argument_read(C, Scope, F).
atomic_read(other, C, scope(D, Overwritten, _, Calls), F) :-
    Scope = scope(D, Overwritten, [], Calls),   % `<=>` reads its parts twice
    (   abbreviation(D, C, Meaning)
    ->  condition_read(Meaning, Scope, F)
    ;   (   argument_read(C, Scope, F)
        ;   ( C = findall(_, Inner, _) ; C = aggregate_all(_, Inner, _) ),
            condition_read(Inner, Scope, F)
        )
    ).

%!  argument_read(+Term, +Scope, -Fluent) is nondet.
%!  term_read(+Term, +Scope, -Fluent) is nondet.
%
%   Fluent is read when the fluents in the arguments of Term, or in all of it, get their values.

argument_read(Term, Scope, F) :-
    compound(Term),
    arg(_, Term, Argument),
    term_read(Argument, Scope, F).

term_read(Term, Scope, F) :-
    Scope = scope(D, Overwritten, Unbound, _),
    (   var(Term)
    ->  \+ among(Term, Unbound),
        carried_read(D, F)
    ;   callable(Term),
        named(D, fluent, Term)
    ->  generalised(D, Term, Pattern),
        (   \+ among(Term, Overwritten), F = Pattern
        ;   argument_read(Term, Scope, F)
        ;   Pattern \== Term, carried_read(D, F)    % an undeclared instance is read again, as a goal
        )
    ;   argument_read(Term, Scope, F)
    ).

carried_read(D, F) :-
    carried(D, Fluents),
    member(F, Fluents),
    ( var(F) -> no_telling ; true ).

%!  generalised(+Domain, +Term, -Pattern) is det.
%
%   Pattern has a variable wherever the arguments of Term are replaced by a value.

generalised(D, Term, Pattern) :-
    map_arguments(generalised_argument(D), Term, Pattern).

generalised_argument(D, Term, Pattern) :-
    ( stateful(D, Term) -> true ; generalised(D, Term, Pattern) ).

%!  instance(+Domain, +Binder, +Domains, +Text, -Instance) is nondet.
%
%   The instances of a quantifier's Text. Where they are many, one with variables stands for all.

instance(D, Binder, Domains, Text, Instance) :-
    unchosen(Binder, Domains, Text, Ranges, Instance),
    choose_if_few(Ranges, Domains, D).

%!  picked_program(+Domain, +Binder, +Domains, +Text, -Program) is nondet.
%
%   The same for a `pi`, in normal form. Text is translated before a value is picked, as picked/5 does
%   in a run. The order matters, since arguments can decide whether a name is an action or a procedure.

picked_program(D, Binder, Domains, Text, Program) :-
    unchosen(Binder, Domains, Text, Ranges, Source),
    program(D, Source, Open),
    choose_if_few(Ranges, Domains, D),
    normal(D, Open, Program).

unchosen(Binder, Domains, Text, Ranges, Instance) :-
    ( ground(Binder) -> true ; no_telling ),
    quantified(Binder, Domains, Text, Ranges, Instance).

choose_if_few(Ranges, Domains, D) :-
    (   ground(Domains),
        foldl(times_values(D), Ranges, 1, Count),
        Count =< 100
    ->  choose(Ranges, D)
    ;   true
    ).

times_values(D, _-Domains, Count0, Count) :-
    (   Domains = [Name]
    ->  domain_values(D, Name, Values),
        length(Values, Length),
        Count is Count0 * Length
    ;   Count = Count0
    ).

%!  body(+Domain, ?Call, -Body) is nondet.
%
%   Each body that Call can come to have is an instance of one of these. A rule may answer otherwise
%   once its arguments are bound, so only a ground call is put to it.

body(D, Call, Body) :-
    (   ground(Call)
    ->  bodies(D, Call, Bodies),
        member(Call-Body, Bodies)
    ;   declared_clause(D, proc(Call, Body), _, _)
    ).

%!  entered(+Call, +Scope0, -Scope, -Earlier) is det.
%
%   Earlier is how many calls lie outside an equal one that has been entered already, or else `none`.
%   A procedure that is entered again counts on nothing being overwritten, so that it meets itself.

entered(Call, scope(D, Overwritten0, _, Calls), Scope, Earlier) :-
    length(Calls, Depth),
    ( ( Depth > 500 ; \+ fits(Call, 5000, _) ) -> no_telling ; true ),
    (   Overwritten0 \== [],
        same_functor(Call, Any),
        \+ memberchk(Any-_, Calls)
    ->  Overwritten = Overwritten0
    ;   Overwritten = []
    ),
    copy_term(Call-Overwritten, Entry),
    Scope = scope(D, Overwritten, [], [Entry|Calls]),
    ( earlier(Calls, Entry, Outside) -> length(Outside, Found) ; Found = none ),
    Earlier = Found.

earlier([Other|Calls], Entry, Outside) :-
    ( Other =@= Entry -> Outside = Calls ; earlier(Calls, Entry, Outside) ).

%!  written_read(+Written, +Scope, -Fluent) is nondet.
%!  action_read(+Written, +Scope, -Fluent) is nondet.
%
%   Fluent is read by the arguments of an action as a program writes it; or by those or its steps.

written_read(Written, Scope, F) :-
    Scope = scope(D, _, _, _),
    (   ( var(Written) ; may_be_construct(D, Written) )
    ->  no_telling
    ;   switch(D, Written, Switched, _)
    ->  ( var(Switched) -> no_telling ; argument_read(Switched, Scope, F) )
    ;   argument_read(Written, Scope, F)
    ).

% Beside an action `search(hall)`, `search(P)` is still the construct if P is bound to a program.
may_be_construct(D, search(P)) :-
    \+ ground(P),
    \+ declares(D, prim_action(search('$any'))).

action_read(Written, Scope, F) :-
    written_read(Written, Scope, F).
action_read(Written, Scope, F) :-
    Scope = scope(D, _, _, _),
    generalised(D, Written, A),
    entered(poss(A), Scope, Inner, none),
    member(Steps, [opening, closing]),
    step_read(Steps, A, Inner, F).

%!  step_read(+Steps, +Action, +Scope, -Fluent) is nondet.
%!  step_condition(+Steps, +Domain, ?Action, -Use, -Condition, -Unbound) is nondet.
%
%   Steps is `opening`, for the first step of Action, or `closing`, for those that can close it. Use
%   is `poss`, `effect(Fluent, Value)`, `reset(Clock)` or `other`.

step_read(Steps, A, scope(D, Overwritten, _, Calls), F) :-
    step_condition(Steps, D, A, Use, C, Unbound),
    (   Use = effect(F, _),
        \+ ground(F)                    % the instances that change depend on their own values
    ;   condition_read(C, scope(D, Overwritten, Unbound, Calls), F)
    ).

step_condition(Steps, D, A, Use, C, Unbound) :-
    (   ground(A),
        findall(Event, event(Steps, D, A, Event), Events),
        ground(Events)
    ->  ( condition(Steps, D, A, Use, C) ; member(Event, Events), change(D, Event, Use, C) ),
        ( compound(Use) -> arg(1, Use, Bound) ; Bound = [] ),
        term_singletons(Bound-Bound-C, Unbound)
    ;   written(Steps, D, A, Use, C, Unbound)
    ).

event(opening, D, A, Event) :-
    ( durative(D, A) -> Event = start(A) ; Event = act(A) ).
event(closing, D, A, Event) :-
    durative(D, A),
    ways_to_close(D, A, Ways),
    member(Way, Ways),
    (   Way = reading(_, Readings)
    ->  member(reading(V, _, _), Readings),
        Event = end(A, V)
    ;   functor(Way, Name, _),
        Event =.. [Name, A]
    ).

condition(opening, D, A, poss, C) :-
    preconditions(D, A, Conditions),
    member(_-C, Conditions).
condition(opening, D, A, other, C) :-
    declared(D, duration(A, _, _, C), _).
condition(closing, D, A, other, C) :-
    durative(D, A),
    ways_to_close(D, A, Ways),
    member(Way, Ways),
    (   Way = reading(_, Readings)
    ->  member(reading(_, C, _), Readings)
    ;   ( Way = cancel(Conditions) ; Way = failed(Conditions) ),
        member(C, Conditions)
    ).

change(D, Event, effect(F, V), C) :-
    effect_of(D, Event, effect(_, F, V, C, _)).
change(D, Event, reset(X), C) :-
    written_for(D, Event, end, resets(_, _, _), Resets),
    member(_-resets(_, X, C), Resets).

% Where the steps are not known, the heads of the clauses stand for all that their bodies may give.
% An effect's value is unbound only if neither the step, the fluent nor the body can have bound it.
written(Steps, D, A, Use, C, Unbound) :-
    (   declaration(Steps, D, A, Use, C, Declaration)
    ;   step_term(Steps, A, Term),
        member(Use-Declaration, [ effect(F, V)-causes_val(Term, F, V, C),
                                  effect(F, true)-causes_true(Term, F, C),
                                  effect(F, false)-causes_false(Term, F, C),
                                  reset(X)-resets(Term, X, C) ])
    ),
    declared_rule(D, Declaration, _, Body),
    (   Use = effect(F, V),
        var(V),
        \+ shares_variable(V, Term-F-Body),
        term_singletons(C, Singletons),
        among(V, Singletons)
    ->  Unbound = [V]
    ;   Unbound = []
    ).

declaration(opening, _, A, poss,  C, poss(A, C)).
declaration(opening, _, A, other, C, duration(A, _, _, C)).
declaration(closing, _, A, other, C, cancellable(A, C)).
declaration(closing, _, A, other, C, exog_failure(A, C)).
declaration(closing, D, A, other, C, sensed_value(F, _, C)) :-
    declared_clause(D, senses(A, F), _, _).

step_term(opening, A, Term) :-
    member(Term, [A, start(A)]).
step_term(closing, A, Term) :-
    member(Term, [A, end(A), end(A, _), failed(A), cancel(A)]).
