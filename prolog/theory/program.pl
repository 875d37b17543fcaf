:- module(gocos_program,
          [ program/3,                  % +Domain, +Source, -Program
            construct/3,                % +Domain, +Source, -Meaning
            subprograms/4,              % +Program, -Parts, -Others, -Rebuilt
            normal/3,                   % +Domain, +Program, -Normal
            shared_program/3,           % +Domain, +Number, -Program
            called/3,                   % +Domain, ?Call, -Body
            picked/5,                   % +Domain, +Binder, +Domains, +Source, -Body
            under_way/4,                % +Domain, +Program, -Action, -Rest
            may_wait/1,                 % +Domain
            weight/2                    % +Program, -Weight
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(bat).
:- use_module(condition).
:- use_module('../reading/domain').
:- use_module('../reading/goals').
:- use_module('../base/limits').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../base/store').

/** <module> Programs in normal form

A program is `nil`, `act(A)`, `end(A)`, `test(C)`, `seq(P, Q)`, `ndet(P, Q)`, `conc(P, Q)`,
`pconc(P, Q)`, `star(P)`, `iconc(P)`, `if(C, P, Q)`, `while(C, P)`, `pi(Binder, Domains, Source)`,
`wait`, `gexec(C, P)`, `call(Head)`, `partial(P)` for what remains of a call that was cut off,
`later(Source)` for text that cannot be understood yet, or `any`.

Sequences and threads nest to the right and hold no `nil`. Ground parts are stored once, as
`shared(Number, Weight)`, so a step costs the same however much of the program lies behind it.
*/

%!  program(+Domain, +Source, -Program) is det.

program(D, Source, Program) :-
    construct(D, Source, Meaning),
    meaning(Meaning, D, Source, Program).

%!  construct(+Domain, +Source, -Meaning) is det.
%
%   Meaning is `core(Term)` with Source's own parts as arguments, `same(Source1)`, `action`,
%   `procedure`, `both`, `unbound` or `mistake(Format, Arguments)`.

construct(D, Source, Meaning) :-
    (   var(Source)
    ->  Meaning = unbound
    ;   Source == ?(wait_exog_action),
        \+ own_condition(D, wait_exog_action)
    ->  Meaning = core(wait)
    ;   core(Source, Meaning0)
    ->  Meaning = Meaning0
    ;   callable(Source),
        declared_as(D, Source, Meaning0)
    ->  Meaning = Meaning0
    ;   \+ ( callable(Source), named(D, exogenous, Source) ),
        extension(Source, D, Meaning0)
    ->  Meaning = Meaning0
    ;   refused(Source, Reason)
    ->  functor(Source, Name, Arity),
        Meaning = mistake("~w is not supported: ~w", [Name/Arity, '$text'(Reason)])
    ;   callable(Source),
        named(D, exogenous, Source)
    ->  Meaning = mistake("~w is exogenous, so a program cannot take it: declare it with \c
                           prim_action and env_action instead", [Source])
    ;   callable(Source),
        named(D, fluent, Source)
    ->  Meaning = mistake("~w is a fluent, not a program: a test is written ?(~w)", [Source, Source])
    ;   misused(Source, D, Meaning0)
    ->  Meaning = Meaning0
    ;   Meaning = mistake("~w is not an action or a procedure~w",
                          [Source, '$hint'(Source, [action, procedure, construct])])
    ).

core([],                 core(nil)).
core([P|Q],              core(seq(P, Q))).
core(?(C),               core(test(C))).
core(ndet(P, Q),         core(ndet(P, Q))).
core(conc(P, Q),         core(conc(P, Q))).
core(pconc(P, Q),        core(pconc(P, Q))).
core(star(P),            core(star(P))).
core(iconc(P),           core(iconc(P))).
core(if(C, P, Q),        core(if(C, P, Q))).
core(while(C, P),        core(while(C, P))).
core(pi(V, P),           core(pi(V, [], P))).
core(pi(V, Domain, P),   core(pi(V, [Domain], P))).
core(interrupt(C, P),    same(while(C, P))).
core(interrupt(V, C, P), same(while(some(V, C), pi(V, [?(C), P])))).
core(prioritized_interrupts(Ps), Meaning) :-
    joined(Ps, pconc, Meaning).

declared_as(D, Source, Meaning) :-
    (   named(D, procedure, Source)
    ->  (   named(D, action, Source),
            declares(D, prim_action(Source))
        ->  ( program_clause(D, Source) -> Meaning = both ; Meaning = action )
        ;   Meaning = procedure
        )
    ;   named(D, action, Source),
        \+ ( Source = search(P), \+ declares(D, prim_action(search(P))) ),
        Meaning = action
    ).

% A fluent that Reiter's style derives is a procedure too, but no program.
program_clause(D, Call) :-
    \+ \+ ( declared_clause(D, proc(Call, Body), _, _),
            \+ subsumes_term('$situation'(_, _, _), Body)
          ).

% A domain's own action or procedure takes any of these names over.
extension(wait,           _, core(wait)).
extension(gexec(C, P),    _, core(gexec(C, P))).
extension(set(F),         D, action) :- switch(D, set(F), _, _).
extension(unset(F),       D, action) :- switch(D, unset(F), _, _).
extension(search(P),      _, same(P)).
extension(search(P, _),   _, same(P)).
extension(searchc(P),     _, same(P)).
extension(searchc(P, _),  _, same(P)).
extension(no_op,          _, same([])).
extension(nil,            _, same([])).
extension(if(C, P),       _, same(if(C, P, []))).
extension(rndet(P, Q),    _, same(ndet(P, Q))).
extension(rconc(P, Q),    _, same(conc(P, Q))).
extension(rconc(Ps),      _, Meaning) :- joined(Ps, conc, Meaning).
extension(rpi(V, P),      _, same(pi(V, P))).
extension(rpi(V, Dom, P), _, same(pi(V, Dom, P))).
extension(P:Q,            _, same([P, Q])).
extension(#(P, Q),        _, same(ndet(P, Q))).
extension(pcall(P),       _, same(P)).
extension(for(V, Dom, P), D, Meaning) :-
    (   var(Dom)
    ->  Meaning = unbound
    ;   domain_values(D, Dom, Values),
        maplist(instance(V, P), Values, Ps),
        Meaning = same(Ps)
    ).

instance(V, P, Value, pi(V, [Value], P)).

joined(Ps, Operator, Meaning) :-
    (   is_list(Ps)
    ->  reverse(Ps, Reversed),
        foldl(join(Operator), Reversed, [], Source),
        Meaning = same(Source)
    ;   \+ ground(Ps)
    ->  Meaning = unbound
    ;   Meaning = mistake("~w is not a list of programs", [Ps])
    ).

join(Operator, P, Q, Joined) :-
    Joined =.. [Operator, P, Q].

refused(Source, Reason) :-
    callable(Source),
    functor(Source, Name, Arity),
    refused_names(Names, Reason),
    memberchk(Name/Arity, Names).

refused_names([wndet/2, rrobin/1, atomic/1, sync/1, star/2, achieve/1],
              "its meaning in a game is not clear").
refused_names([goal/4, abort/0, abort/1, exogint/2, stop_interrupts/0, start_interrupts/0],
              "it would break off a program; use gexec, or a loop whose condition ends it").
refused_names([sim/1],
              "to wait for an exogenous action, write wait, or test for its effect").
refused_names([(??)/1, commit/0, time/2, ttime/2, branch/1, branch_on/1, case/2, followpath/2],
              "it steers the interpreter's own search, and synthesis has none").

% What other dialects of Golog write, and the steps of an action in place of the action.
misused(Source, _, mistake("~w is not a program: write ~w", [Source, Ours])) :-
    foreign(Source, Ours),
    !.
misused(Source, D, mistake(Format, [Source, A, cancellable(A, true)])) :-
    part_of(Source, A),
    callable(A),
    named(D, action, A),
    Format = "~w is a step, and a program takes whole actions: write ~w. To let the controller \c
              break it off, declare ~w".

foreign(P / Q,       ndet(P, Q)).
foreign('|'(P, Q),   ndet(P, Q)).
foreign(or(P, Q),    ndet(P, Q)).
foreign((P, Q),      [P, Q]).

meaning(core(Core), D, _, Program)  :- parts(Core, D, Program).
meaning(same(Source), D, _, Program) :- program(D, Source, Program).
meaning(action, _, A, act(A)).
meaning(procedure, _, Head, call(Head)).
meaning(both, _, Head, ndet(call(Head), act(Head))).
meaning(unbound, _, Source, later(Source)).
meaning(mistake(_, _), _, Source, later(Source)).

parts(Core, D, Program) :-
    (   subprograms(Core, Sources, Programs, Translated)
    ->  maplist(program(D), Sources, Programs),
        combined(Translated, D, Program)
    ;   combined(Core, D, Program)
    ).

%!  subprograms(+Program, -Parts, -Others, -Rebuilt) is semidet.
%
%   Rebuilt is the compound Program with Others in the place of its Parts.

subprograms(seq(P, Q),   [P, Q], [P1, Q1], seq(P1, Q1)).
subprograms(ndet(P, Q),  [P, Q], [P1, Q1], ndet(P1, Q1)).
subprograms(conc(P, Q),  [P, Q], [P1, Q1], conc(P1, Q1)).
subprograms(pconc(P, Q), [P, Q], [P1, Q1], pconc(P1, Q1)).
subprograms(if(C, P, Q), [P, Q], [P1, Q1], if(C, P1, Q1)).
subprograms(while(C, P), [P],    [P1],     while(C, P1)).
subprograms(gexec(C, P), [P],    [P1],     gexec(C, P1)).
subprograms(partial(P),  [P],    [P1],     partial(P1)).
subprograms(star(P),     [P],    [P1],     star(P1)).
subprograms(iconc(P),    [P],    [P1],     iconc(P1)).

%!  normal(+Domain, +Program, -Normal) is det.

normal(D, Program, Normal) :-
    (   settled(Program)
    ->  Normal = Program
    ;   Program = seq(P, Q)
    ->  normal(D, P, P1),
        normal(D, Q, Q1),
        sequence(P1, Q1, D, Normal)
    ;   Program = conc(_, _)
    ->  normal_threads(Program, D, Threads, []),
        concurrent(Threads, Normal)
    ;   Program = later(Source)
    ->  program(D, Source, Normal)
    ;   subprograms(Program, Parts, Normals, Program1)
    ->  maplist(normal(D), Parts, Normals),
        combined(Program1, D, Normal)
    ;   combined(Program, D, Normal)
    ).

settled(nil).
settled(act(_)).
settled(end(_)).
settled(call(_)).
settled(shared(_, _)).
settled(any).

% Each step comes here with every thread, and has changed just one.
normal_threads(conc(P, Q), D, Threads0, Threads) :- !,
    (   ( P = shared(_, _) ; P = act(_) ; P = end(_) ; P = call(_) )
    ->  Threads0 = [P|Threads1]
    ;   normal_threads(P, D, Threads0, Threads1)
    ),
    normal_threads(Q, D, Threads1, Threads).
normal_threads(P, D, Threads0, Threads) :-
    normal(D, P, Normal),
    threads(Normal, Threads0, Threads).

% The parts are normal already.
combined(Program, _, Program) :-
    settled(Program),
    !.
combined(wait, D, wait) :- !,
    remember(D, may_wait, true).
combined(gexec(_, nil), _, nil) :- !.
combined(gexec(C, P), _, gexec(C, P)) :- !.
combined(partial(P), _, Program) :- !,
    ( ( P == nil ; P = partial(_) ) -> Program = P ; Program = partial(P) ).
combined(test(C), _, nil) :- C == true, !.
combined(seq(P, Q), D, Program) :- !,
    sequence(P, Q, D, Program).
combined(conc(P, Q), _, Program) :- !,
    threads(conc(P, Q), Threads, []),
    concurrent(Threads, Program).
combined(pconc(nil, Q), _, Q) :- !.
combined(pconc(P, nil), _, P) :- !.
combined(pconc(P, Q), _, pconc(P, Q)) :- !.
combined(iconc(P), _, iconc(P)) :- !.
combined(Program, D, Shared) :-
    share(D, Program, Shared).

sequence(nil, Q, _, Q) :- !.
sequence(P, nil, _, P) :- !.
sequence(seq(First, Rest), Q, D, Program) :- !,
    sequence(Rest, Q, D, Tail),
    share(D, seq(First, Tail), Program).
sequence(shared(N, _), Q, D, Program) :-
    shared_program(D, N, seq(First, Rest)),
    !,
    (   ground(Q)
    ->  memo(D, sequence(N, Q), Program, sequence(seq(First, Rest), Q, D, Program))
    ;   sequence(seq(First, Rest), Q, D, Program)
    ).
sequence(P, Q, D, Program) :-
    share(D, seq(P, Q), Program).

threads(nil, Threads, Threads) :- !.
threads(conc(P, Q), Threads0, Threads) :- !,
    threads(P, Threads0, Threads1),
    threads(Q, Threads1, Threads).
threads(P, [P|Threads], Threads).

% Threads keep the order of the text, unless copies of one would then meet in every order.
concurrent([], nil).
concurrent([Thread|Threads], Program) :-
    (   Threads == []
    ->  Program = Thread
    ;   sort([Thread|Threads], [_|Distinct]),
        ( memberchk(iconc(_), [Thread|Threads]) ; length(Threads, N), \+ length(Distinct, N) ),
        ground([Thread|Threads])
    ->  msort([Thread|Threads], [First|Rest]),
        nested(Rest, First, Program)
    ;   nested(Threads, Thread, Program)
    ).

nested([], P, P).
nested([Q|Threads], P, conc(P, Rest)) :-
    nested(Threads, Q, Rest).

share(D, Program, Shared) :-
    (   ground(Program)
    ->  intern(D, program, Program, N),
        weight(Program, Weight),
        Shared = shared(N, Weight)
    ;   Shared = Program
    ).

%!  shared_program(+Domain, +Number, -Program) is det.

shared_program(D, N, Program) :-
    entry(D, program, N, Program).

%!  under_way(+Domain, +Program, -Action, -Rest) is nondet.
%
%   Action of Program runs, and leaves Rest when it closes.

under_way(_, end(A), A, nil).
under_way(D, shared(N, _), A, Rest) :-
    shared_program(D, N, P),
    under_way(D, P, A, Rest).
under_way(D, Program, A, Rest) :-
    begun(Program, P, P1, Rest),
    under_way(D, P, A, P1).

begun(seq(P, Q),   P, P1, seq(P1, Q)).
begun(conc(P, Q),  P, P1, conc(P1, Q)).
begun(conc(P, Q),  Q, Q1, conc(P, Q1)).
begun(pconc(P, Q), P, P1, pconc(P1, Q)).
begun(pconc(P, Q), Q, Q1, pconc(P, Q1)).
begun(gexec(C, P), P, P1, gexec(C, P1)).
begun(partial(P),  P, P1, partial(P1)).

%!  may_wait(+Domain) is semidet.
%
%   Some program that has been put into normal form holds a `wait`.

may_wait(D) :-
    recall(D, may_wait, true).

%!  weight(+Program, -Weight) is det.
%
%   Measures what recursion and `iconc` can pile up. A thread counts for more than an item of a
%   sequence, as every step looks at every thread.

weight(Program, Weight) :-
    weight(Program, 0, Weight).

weight(shared(_, Own), Sum0, Sum) :- !,
    Sum is Sum0 + Own.
weight(seq(P, Q), Sum0, Sum) :- !,
    weight(P, Sum0, Sum1),
    weight(Q, Sum1, Sum).
weight(conc(P, Q), Sum0, Sum) :- !,
    Sum1 is Sum0 + 40,
    weight(P, Sum1, Sum2),
    weight(Q, Sum2, Sum).
weight(pconc(P, Q), Sum0, Sum) :- !,
    weight(conc(P, Q), Sum0, Sum).
weight(gexec(_, P), Sum0, Sum) :- !,
    weight(seq(P, nil), Sum0, Sum).
weight(partial(P), Sum0, Sum) :- !,
    weight(P, Sum0, Sum).
weight(_, Sum0, Sum) :-
    Sum is Sum0 + 1.

%!  called(+Domain, ?Call, -Body) is nondet.

called(D, Call, Body) :-
    short_key(Call, Key),
    memo(D, called(Key), Bodies, translated_bodies(D, Key, Call, Bodies)),
    member(Call-Body, Bodies).

translated_bodies(D, Key, Call, Programs) :-
    functor(Call, Name, Arity),
    append_entry(D, calls(Name, Arity), true, Count),
    remember(D, call_number(Key), Count),
    (   ( grown_past(calls, Count) ; too_large(Call), ( Count > 100 ; \+ fits(Call, 300_000, _) ) )
    ->  arguments_grow(Call)
    ;   bodies(D, Call, Bodies),
        maplist(translated_body(D), Bodies, Programs)
    ).

translated_body(D, Head-Source, Head-Program) :-
    measured_program(D, Source, Program).

% A program that was written long is no sign of growth.
measured_program(D, Source, Program) :-
    program(D, Source, Program),
    weight(Program, Weight),
    (   recall(D, heaviest, Heaviest), Heaviest >= Weight
    ->  true
    ;   remember(D, heaviest, Weight)
    ).

%!  picked(+Domain, +Binder, +Domains, +Source, -Body) is nondet.

picked(D, Binder, Domains, Source, Body) :-
    Pi = pi(Binder, Domains, Source),
    short_key(Pi, Key),
    memo(D, picked(Key), Pi-Ranges-Body,
         ( quantified(Binder, Domains, Source, Ranges, Instance),
           measured_program(D, Instance, Body)
         )),
    choose(Ranges, D).
