:- module(gocos_liveness,
          [ always_live/2,              % +Domain, -Live
            live/3,                     % +Domain, +Programs, -Live
            dead_bits/3                 % +Domain, +Live, -Mask
          ]).
:- use_module(library(apply)).
:- use_module('../base/limits').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/domain').
:- use_module('../reading/signature').
:- use_module(bat).
:- use_module(condition).
:- use_module(durative).
:- use_module(program).
:- use_module(carried).
:- use_module(reads).

/** <module> Live fluents: those whose present value may still be read

This is the analysis of live variables that compilers do. Each program has a summary
`s(Read, Overwritten, Open)`. Read holds what it may read before it has written it. Overwritten holds
the ground fluents that it always writes before it can be final. Both are sets of numbers from the
table `pattern`, as integers. Open has a bit for each enclosing call that the program makes again:
that call adds its own reads, so the summary is complete only once it has returned.

A set of live fluents is such an integer, and -1 stands for all.
*/

%!  always_live(+Domain, -Live) is det.
%
%   What is read whatever the program: by the specification, the deadlines, the exogenous actions
%   and the successor-state axioms.

always_live(D, Live) :-
    Scope = scope(D, [], [], []),
    memo(D, always_live, Found, or_all(numbered(D, F, always_read(Scope, F), Found), Found)),
    Live = Found.

always_read(Scope, F) :-
    Scope = scope(D, _, _, _),
    (   ( entry(D, atoms(main), _, C) ; declared(D, deadline(C, _), _) ),
        condition_read(C, Scope, F)
    ;   instance_of(D, exogenous, A),
        step_read(opening, A, Scope, F)
    ;   declared_clause(D, ssa(Own, _, C), _, _),
        ( F = Own ; condition_read(C, Scope, F) )
    ).

%!  live(+Domain, +Programs, -Live) is det.
%
%   What the choice among Programs may read, or always_live/2 holds.

live(D, Programs, Live) :-
    always_live(D, Always),
    or_all(( maplist(summary(scope(D, [], [], [])), Programs, Summaries),
             choice(Summaries, s(Read, _, _)),
             Live is Always \/ Read
           ),
           Live).

:- meta_predicate or_all(0, -).

or_all(Goal, Live) :-
    catch(Goal, Exception, ( untold(Exception), Live = -1 )).

% The analysis also reads parts that no run reaches, so what goes wrong in it is no error. A type error
% comes of a term that cannot be stored, such as one with dif/2 on it.
untold(Exception) :-
    (   memberchk(Exception, [ gocos(mistake, _), gocos(limit, _),
                               error(type_error(_, _), _), error(resource_error(_), _) ])
    ->  true
    ;   throw(Exception)
    ).

%!  dead_bits(+Domain, +Live, -Mask) is det.
%
%   Mask has the bits of a state that belong to fluents outside Live.

dead_bits(_, -1, Mask) :- !,
    Mask = 0.
dead_bits(D, Live, Mask) :-
    selected(D, bit, dead_bits(Live), dead(D, Live), Mask).

dead(D, Live, F) :-
    F \= '$duration'(_),
    selected(D, pattern, patterns_of(F), =(F), Patterns),
    Patterns /\ Live =:= 0.

:- meta_predicate selected(+, +, +, 1, -), numbered(+, ?, 0, -).

% Bits is the set of the entries of Table that pass Test. It is kept under Key, so that a later call
% tests only the entries that have been added since.
selected(D, Table, Key, Test, Bits) :-
    table_size(D, Table, Size),
    ( recall(D, Key, Known-Old) -> true ; Known-Old = 0-0 ),
    (   Known =:= Size
    ->  Bits = Old
    ;   bit_set(N, ( entry_from(D, Table, Known, N, Entry), call(Test, Entry) ), New),
        All is Old \/ New,
        remember(D, Key, Size-All),
        Bits = All
    ).

numbered(D, F, Goal, Bits) :-
    bit_set(N, ( call(Goal), intern(D, pattern, F, N) ), Bits).

summary(Scope, Program, Summary) :-
    (   \+ memberchk(Program, [nil, seq(_, _), conc(_, _), pconc(_, _)]),
        ( Scope = scope(_, [], _, _) ; ground(Program) )
    ->  remembered(Scope, Program, Summary)
    ;   part(Program, Scope, Summary)
    ).

% If the analysis gives up on a part, each program around it is stored as `untold`, so that the work
% is not repeated. A summary that still depends on an enclosing call is not stored.
remembered(scope(D, _, _, Calls), Program, Summary) :-
    (   Program = shared(N, _)
    ->  Key = N
    ;   ( fits(Program, 5000, _) -> short_key(Program, Key) ; no_telling )
    ),
    (   recall(D, summary(Key), Known)
    ->  ( Known == untold -> no_telling ; Summary = Known )
    ;   catch(part(Program, scope(D, [], [], Calls), Summary),
              Exception,
              ( untold(Exception), remember(D, summary(Key), untold), no_telling )),
        ( Summary = s(_, _, 0) -> remember(D, summary(Key), Summary) ; true )
    ).

part(nil, _, s(0, 0, 0)).
part(wait, _, s(0, 0, 0)).
part(any, _, _) :-
    no_telling.
part(test(C), scope(D, Earlier, _, _), s(Read, 0, 0)) :-
    numbered(D, F, condition_read(C, scope(D, Earlier, [], []), F), Read).
part(act(A), scope(D, Earlier, _, _), s(Read, Overwritten, 0)) :-
    numbered(D, F, action_read(A, scope(D, Earlier, [], []), F), Read),
    numbered(D, G, ( literal(D, A), overwrites(D, A, G) ), Overwritten).
part(end(A), scope(D, _, _, _), s(Read, Overwritten, 0)) :-
    numbered(D, F, step_read(closing, A, scope(D, [], [], []), F), Read),
    numbered(D, G, overwrites(D, A, G), Overwritten).
part(seq(P, Q), Scope, s(Read, Overwritten, Open)) :-
    summary(Scope, P, s(ReadP, OverwrittenP, OpenP)),
    behind(P, Scope, Later),
    summary(Later, Q, s(ReadQ, OverwrittenQ, OpenQ)),
    Read is ReadP \/ (ReadQ /\ \OverwrittenP),
    Overwritten is OverwrittenP \/ OverwrittenQ,
    Open is OpenP \/ OpenQ.
part(conc(P, Q), Scope, s(Read, Overwritten, Open)) :-
    summary(Scope, P, s(ReadP, OverwrittenP, OpenP)),
    summary(Scope, Q, s(ReadQ, OverwrittenQ, OpenQ)),
    Read is ReadP \/ ReadQ,
    Overwritten is OverwrittenP \/ OverwrittenQ,
    Open is OpenP \/ OpenQ.
part(pconc(P, Q), Scope, Summary) :-
    part(conc(P, Q), Scope, Summary).
part(ndet(P, Q), Scope, Summary) :-
    maplist(summary(Scope), [P, Q], Summaries),
    choice(Summaries, Summary).
part(if(C, P, Q), Scope, Summary) :-
    part(seq(test(C), ndet(P, Q)), Scope, Summary).
part(star(P), Scope, Summary) :-
    part(ndet(P, nil), Scope, Summary).
part(iconc(P), Scope, Summary) :-
    part(ndet(P, nil), Scope, Summary).
part(while(C, P), Scope, Summary) :-
    part(if(C, P, nil), Scope, Summary).
part(gexec(C, P), Scope, Summary) :-
    part(if(C, P, nil), Scope, Summary).
part(partial(P), Scope, Summary) :-
    summary(Scope, P, Summary).
part(shared(N, _), Scope, Summary) :-
    Scope = scope(D, _, _, _),
    shared_program(D, N, P),
    part(P, Scope, Summary).
part(later(Source), Scope, Summary) :-
    Scope = scope(D, _, _, _),
    program(D, Source, P),
    ( P = later(_) -> no_telling ; summary(Scope, P, Summary) ).
part(pi(V, Domains, Text), Scope, Summary) :-
    Scope = scope(D, _, _, _),
    findall(One, ( picked_program(D, V, Domains, Text, P), summary(Scope, P, One) ), All),
    choice(All, Summary).
part(call(Head), Scope, s(Read, Overwritten, Open)) :-
    Scope = scope(D, _, _, Calls),
    entered(Head, Scope, Inner, Earlier),
    (   Earlier == none
    ->  findall(One, ( body(D, Head, Source), part(later(Source), Inner, One) ), All),
        choice(All, s(Read, Overwritten, Within)),
        length(Calls, Depth),
        Open is Within /\ \(1 << Depth)
    ;   Read-Overwritten = 0-0,
        Open is 1 << Earlier
    ).

choice([], s(0, 0, 0)).
choice([First|Others], Summary) :-
    foldl(either, Others, First, Summary).

either(s(ReadP, OverwrittenP, OpenP), s(ReadQ, OverwrittenQ, OpenQ), s(Read, Overwritten, Open)) :-
    Read is ReadP \/ ReadQ,
    Overwritten is OverwrittenP /\ OverwrittenQ,
    Open is OpenP \/ OpenQ.

% However the ground action A ends, F then has a value that does not depend on its old one, unless
% A reads that.
overwrites(D, A, F) :-
    (   \+ durative(D, A)
    ->  always_affected(D, act(A), F)
    ;   ways_to_close(D, A, [Way]),
        ( Way = reading(F, _) ; Way == end, always_affected(D, end(A), F) )
    ).

always_affected(D, Event, F) :-
    effect_of(D, Event, effect(_, F, _, C, _)),
    C == true,
    ground(F).

% Under a `pi` that has no domain, a reading is known only by the variables that name its fluent.
% The fact must be the only clause that matches, or else a cut in another might hide it.
behind(P, scope(D, Overwritten, Unbound, Calls), scope(D, Later, Unbound, Calls)) :-
    (   P = act(A),
        \+ ground(A),
        generalised(D, A, Pattern),
        Pattern == A,
        findall(A-G-IsFact, declared_clause(D, senses(A, G), _, IsFact), [Asked-F-true]),
        Asked =@= A,
        \+ declares(D, cancellable(A, _)),
        \+ declares(D, exog_failure(A, _)),
        carried(D, [])
    ->  Asked = A,
        Later = [F|Overwritten]
    ;   Later = Overwritten
    ).
