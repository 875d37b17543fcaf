:- module(gocos_golog,
          [ trans/4,                    % +Program, +Context, -Event, -Rest
            final/2,                    % +Program, +Context
            passed/2,                   % +Program, +Context
            has_step/2,                 % +Program, +Context
            cut_off/2,                  % +Program, +Context
            unfolded/4                  % +Program, +Context0, -Body, -Context
          ]).
:- use_module(bat).
:- use_module(candidates).
:- use_module(condition).
:- use_module(deepening).
:- use_module('../base/diagnostics').
:- use_module(durative).
:- use_module(front).
:- use_module(program).
:- use_module('../base/store').

/** <module> The transition semantics of Golog

Programs are those of program.pl. A step takes exactly one action: a test is no step, but is final
where it holds.
*/

%!  trans(+Program, +Context, -Event, -Rest) is nondet.

trans(act(A), In, Event, Rest) :-
    possible(A, In, Event),
    ( Event = start(Started) -> Rest = end(Started) ; Rest = nil ).
trans(end(A), In, Event, nil) :-
    closing(A, In, Event).
trans(seq(P, Q), In, Event, seq(P1, Q)) :-
    trans(P, In, Event, P1).
trans(seq(P, Q), In, Event, Q1) :-
    passed(P, In),
    trans(Q, In, Event, Q1).
trans(ndet(P, _), In, Event, P1) :-
    trans(P, In, Event, P1).
trans(ndet(_, Q), In, Event, Q1) :-
    trans(Q, In, Event, Q1).
trans(conc(P, Q), In, Event, conc(P1, Q)) :-
    \+ leads(P, Q),
    trans(P, In, Event, P1).
trans(conc(P, Q), In, Event, conc(P, Q1)) :-
    trans(Q, In, Event, Q1).
trans(star(P), In, Event, seq(P1, star(P))) :-
    trans(P, In, Event, P1).
trans(pconc(P, Q), In, Event, pconc(P1, Q)) :-
    trans(P, In, Event, P1).
trans(pconc(P, Q), In, Event, pconc(P, Q1)) :-
    (   has_step(P, In)
    ->  trans(Q, In, Event, Q1),
        In = in(D, _, _, _),
        \+ owner(D, Event, controller)
    ;   trans(Q, In, Event, Q1)
    ).
trans(iconc(P), In, Event, conc(P1, iconc(P))) :-
    trans(P, In, Event, P1).
trans(if(C, P, _), In, Event, P1) :-
    test_holds(C, In),
    trans(P, In, Event, P1).
trans(if(C, _, Q), In, Event, Q1) :-
    \+ test_holds(C, In),
    trans(Q, In, Event, Q1).
trans(while(C, P), In, Event, seq(P1, while(C, P))) :-
    test_holds(C, In),
    trans(P, In, Event, P1).
trans(gexec(C, P), In, Event, gexec(C, P1)) :-
    test_holds(C, In),
    trans(P, In, Event, P1).
trans(gexec(C, P), In, Event, gexec(C, P1)) :-
    \+ test_holds(C, In),
    runs(P, In, A, P1),
    closing(A, In, Event).
trans(pi(V, Domains, Source), In, Event, P1) :-
    In = in(D, _, _, _),
    (   Domains \== [],
        picks_an_action(D, pi(V, Domains, Source), Key, Actions)
    ->  candidate(pi(Key), Actions, preconditions, In, A),
        P = act(A)
    ;   picked(D, V, Domains, Source, P)
    ),
    trans(P, In, Event, P1).
trans(call(Head), In, Event, Rest) :-
    ( cut_within(Head, In) -> Rest = partial(P1) ; Rest = P1 ),
    body(Head, In, P, In1),
    trans(P, In1, Event, P1).
trans(partial(P), In, Event, partial(P1)) :-
    trans(P, In, Event, P1).
trans(shared(N, _), In, Event, P1) :-
    In = in(D, _, _, _),
    shared_program(D, N, P),
    trans(P, In, Event, P1).
trans(later(Source), In, Event, P1) :-
    understood(Source, In, P),
    trans(P, In, Event, P1).
trans(any, In, Event, any) :-
    ground_event(In, Event).

%!  final(+Program, +Context) is nondet.
%
%   Each solution binds the variables of Program in its own way.

final(nil, _).
final(test(C), In) :-
    test_holds(C, In).
final(seq(P, Q), In) :-
    passed(P, In),
    final(Q, In).
final(ndet(P, _), In) :-
    final(P, In).
final(ndet(_, Q), In) :-
    final(Q, In).
final(conc(P, Q), In) :-
    passed(P, In),
    final(Q, In).
final(star(_), _).
final(pconc(P, Q), In) :-
    passed(P, In),
    final(Q, In).
final(iconc(_), _).
final(if(C, P, _), In) :-
    test_holds(C, In),
    final(P, In).
final(if(C, _, Q), In) :-
    \+ test_holds(C, In),
    final(Q, In).
final(while(C, _), In) :-
    \+ test_holds(C, In).
final(gexec(_, P), In) :-
    final(P, In).
final(gexec(C, P), In) :-
    \+ test_holds(C, In),
    \+ runs(P, In, _, _).
final(pi(V, Domains, Source), In) :-
    In = in(D, _, _, _),
    \+ ( Domains \== [], picks_an_action(D, pi(V, Domains, Source), _, _) ),
    picked(D, V, Domains, Source, P),
    final(P, In).
final(call(Head), In) :-
    body(Head, In, P, In1),
    final(P, In1).
final(partial(P), In) :-
    final(P, In).
final(shared(N, _), In) :-
    In = in(D, _, _, _),
    shared_program(D, N, P),
    final(P, In).
final(later(Source), In) :-
    understood(Source, In, P),
    final(P, In).
final(any, _).

%!  passed(+Program, +Context) is nondet.
%
%   As final/2, but once for each binding. Else the proofs of consecutive tests would multiply.

passed(P, In) :-
    term_variables(P, Variables),
    (   Variables == []
    ->  ( final(P, In) -> true )
    ;   findall(Variables, final(P, In), All),
        lists:list_to_set(All, Bindings),
        lists:member(Variables, Bindings)
    ).

%!  has_step(+Program, +Context) is semidet.
%!  cut_off(+Program, +Context) is semidet.
%
%   A call that is cut off counts as a step, since it might have one (see deepening.pl).

has_step(P, In) :-
    \+ \+ ( cut_off(P, In) ; trans(P, In, _, _) ).

cut_off(P, In) :-
    deepening(In),
    \+ \+ front(P, In, cut(_)).

%!  unfolded(+Program, +Context0, -Body, -Context) is nondet.
%
%   Program stands for the choice among each Body.

unfolded(pi(V, Domains, Source), In, P, In) :-
    In = in(D, _, _, _),
    picked(D, V, Domains, Source, P).
unfolded(call(Head), In, P, In1) :-
    body(Head, In, P, In1).
unfolded(shared(N, _), In, P, In) :-
    In = in(D, _, _, _),
    shared_program(D, N, P).
unfolded(later(Source), In, P, In) :-
    understood(Source, In, P).

% Each branch of Pi is one ground action, and Actions lists them.
picks_an_action(D, Pi, Key, Actions) :-
    ground(Pi),
    short_key(Pi, Key),
    memo(D, picked_actions(Key), Actions,
         ( catch(picked_actions(D, Pi, Found), gocos(mistake, _), fail) -> Actions = Found ; Actions = [] )),
    Actions \== [].

picked_actions(D, pi(V, Domains, Source), Actions) :-
    \+ ( picked(D, V, Domains, Source, P), \+ action_of(D, P, _) ),
    findall(A, ( picked(D, V, Domains, Source, P), action_of(D, P, A) ), Actions).

action_of(D, P, A) :-
    ground(P),
    ( P = later(A) -> construct(D, A, action) ; P = act(A) ).

% The next thread is the same as this one, so its steps stand for both.
leads(P, conc(Next, _)) :-
    P == Next.

runs(P, in(D, _, _, _), A, Rest) :-
    under_way(D, P, A, Rest).

body(Head, In, P, In1) :-
    In = in(D, _, _, _),
    \+ too_deep(Head, In, _),
    calling(Head, In, In1),
    called(D, Head, P).

% Head is the outermost call of a procedure that is cut off further down.
cut_within(Head, In) :-
    outermost(Head, In, Procedure),
    \+ \+ front(call(Head), In, cut(Procedure)),
    In = in(D, _, _, _),
    must_hide_nothing(D, Head).

understood(Source, in(D, _, _, _), P) :-
    construct(D, Source, Meaning),
    (   Meaning = mistake(Format, Arguments)
    ->  mistake(near(Source), Format, Arguments)
    ;   var(Source)
    ->  P = act(Source)
    ;   Meaning == unbound
    ->  mistake(near(Source), "nothing has bound the variables of ~w", [Source])
    ;   program(D, Source, P)
    ).
