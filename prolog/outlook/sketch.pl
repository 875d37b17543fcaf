:- module(gocos_sketch,
          [ sketch/3,                   % +Domain, +Programs, -Node
            may_choose/1                % +Domain
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- autoload(library(terms), [term_size/2]).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/signature').
:- use_module('../theory/bat').
:- use_module('../theory/program').
:- use_module(events).
:- use_module(listing).
:- use_module(symbolic).
:- use_module(values).

/** <module> The sketch of a program: what may and must happen in it, and in which order

This mirrors trans/4, with every variable bound. It allows each sequence of the program's own events,
and more where something could not be read. Its nodes are numbered in the table `sketch(Round)`, each
after its parts:

  - `take(Event)`: an action, by the number of its first event; `close(Event)`: the rest of one;
  - `test(Proposition)`, `wait`, `seq(Nodes)`, `conc(Nodes)`, `pconc(Nodes)` and `choice(Nodes)`;
  - `star(Node)`, `iconc(Node)`, `gexec(Node, Test)`, and `while(Node, Test)`, which repeats its part
    where the test holds, and is followed by a test of its own for the exit;
  - `call(Key, Node)`, and within it `again(Key)`, which is the same call once more;
  - `unread(Node)`, where Node holds any actions in any order.
*/

%!  sketch(+Domain, +Programs, -Node) is det.
%
%   Node stands for the choice among Programs. Vague only if the domain does not list its actions.

sketch(D, Programs, Node) :-
    reading(D, no_events, R),
    round(D, Round),
    S = scope(D, R, Round, []),
    maplist(whole(S), Programs, Nodes),
    choice(S, Nodes, Node).

%!  may_choose(+Domain) is semidet.
%
%   The text has a choice or a loop, or a procedure with several clauses. This is quick, and a hint.

may_choose(D) :-
    memo_test(D, may_choose, mentions_choice(D)).

mentions_choice(D) :-
    written(D, Head, Body),
    (   subterm(Head-Body, Part),
        compound(Part),
        functor(Part, Name, _),
        memberchk(Name, [star, iconc, while, interrupt, ndet, rndet, #, pi, rpi])
    ;   subterm(Head, proc(Call, _)),
        callable(Call),
        functor(Call, Name, Arity),
        \+ first_time(D, outlook_procedure(Name, Arity))
    ).

% The clauses of the files, and what the caller has passed beside them, such as a program.
written(D, Head, Body) :-
    ( entry(D, read, _, clause(Head, Body, _, _)) ; entry(D, arguments, _, Head), Body = true ).

node(scope(D, _, Round, _), Term, Node) :-
    intern(D, sketch(Round), Term, Node).

choice(S, Nodes, Node) :-
    list_to_set(Nodes, Distinct),
    ( Distinct = [Node] -> true ; node(S, choice(Distinct), Node) ).

% The choice among all ways to bind its variables.
whole(S, P, Node) :-
    S = scope(D, _, Round, _),
    short_key(P, Key),
    memo(D, sketched(Round, Key), Known,
         unless_vague(( findall(Way, way(P, S, Way), Ways), choice(S, Ways, Known) ),
                      anything(S, Known))),
    Node = Known.

anything(S, Node) :-
    S = scope(D, _, _, _),
    instances(D, action, _, Actions),
    ( ground(Actions), lists_all_actions(D), \+ may_switch(D) -> true ; vague ),
    maplist(taken(S), Actions, Nodes),
    choice(S, Nodes, Any),
    node(S, iconc(Any), Many),
    node(S, unread(Many), Node).

% No declaration lists `set` and `unset`. A rule could even build them, so the very atom counts.
may_switch(D) :-
    memo_test(D, may_switch, mentions_switch(D)).

mentions_switch(D) :-
    written(D, Head, Body),
    subterm(Head-Body, Part),
    callable(Part),
    functor(Part, Name, _),
    memberchk(Name, [set, unset]),
    A =.. [Name, _],
    switch(D, A, _, _).

taken(S, A, Node) :-
    S = scope(D, _, _, _),
    action_event(D, A, Event),
    node(S, take(Event), Node).

part(P, S, Node) :-
    ( ground(P) -> whole(S, P, Node) ; way(P, S, Node) ).

% A thread or the body of a loop must be ground, as any of its steps might be the one to bind a
% variable. But mostly a variable is local to one condition, as in `forall(item(I), placed(I))`, and
% the fine grounding takes it to be.
closed(S, P, Node) :-
    must_be_closed(S, P),
    whole(S, P, Node).

must_be_closed(scope(D, _, _, _), Term) :-
    ( ( ground(Term) ; fine(D) ) -> true ; vague ).

after_test(S, Proposition, Rest, Node) :-
    (   Proposition == true
    ->  Node = Rest
    ;   node(S, test(Proposition), Test),
        node(S, seq([Test, Rest]), Node)
    ).

way(nil, S, Node) :-
    node(S, seq([]), Node).
way(wait, S, Node) :-
    node(S, wait, Node).
way(act(Written), S, Node) :-
    S = scope(D, R, _, _),
    (   var(Written)
    ->  ( ( lists_all_actions(D) ; fine(D) ) -> action(Written, R, true) ; vague ),
        A = Written,
        Read = true
    ;   switch(D, Written, F, _)
    ->  ( ground(F), recall(D, instance(fluent, F), _) -> A = Written, Read = true ; vague )
    ;   argument_case(Written, R, A, Read),
        action(A, R, Read)
    ),
    taken(S, A, Action),
    after_test(S, Read, Action, Node).
way(end(A), S, Node) :-
    S = scope(D, _, _, _),
    action_event(D, A, Start),
    node(S, close(Start), Node).
way(test(C), S, Node) :-
    S = scope(_, R, _, _),
    case(C, R, Proposition),
    ( has_quantity(C) -> vague ; true ),     % a variable would keep its value of now
    ( Proposition == true -> way(nil, S, Node) ; node(S, test(Proposition), Node) ).
way(seq(P, Q), S, Node) :-
    part(P, S, First),
    (   S = scope(D, _, Round, _),
        entry(D, sketch(Round), First, choice([]))
    ->  Node = First                            % which is how a recursion that counts down ends
    ;   ( part(Q, S, Rest) *-> true ; P \= test(_), choice(S, [], Rest) ),
        node(S, seq([First, Rest]), Node)
    ).
way(ndet(P, Q), S, Node) :-
    ( part(P, S, Node) ; part(Q, S, Node) ).
way(conc(P, Q), S, Node) :-
    closed(S, P, Left),
    closed(S, Q, Right),
    node(S, conc([Left, Right]), Node).
way(pconc(P, Q), S, Node) :-
    closed(S, P, Left),
    closed(S, Q, Right),
    node(S, pconc([Left, Right]), Node).
way(star(P), S, Node) :-
    closed(S, P, Body),
    node(S, star(Body), Node).
way(iconc(P), S, Node) :-
    closed(S, P, Body),
    node(S, iconc(Body), Node).
way(if(C, P, Q), S, Node) :-
    ( way(seq(test(C), P), S, Node) ; way(seq(test(neg(C)), Q), S, Node) ).
way(while(C, P), S, Node) :-
    S = scope(_, R, _, _),
    must_be_closed(S, C),
    closed(S, P, Body),
    proposition(C, R, Holds),
    node(S, test(Holds), Entry),
    node(S, while(Body, Entry), Loop),
    negation(Holds, Over),
    node(S, test(Over), Exit),
    node(S, seq([Loop, Exit]), Node).
way(gexec(C, P), S, Node) :-
    S = scope(_, R, _, _),
    must_be_closed(S, C),
    closed(S, P, Body),
    proposition(C, R, Holds),
    node(S, test(Holds), Guard),
    node(S, gexec(Body, Guard), Node).
way(pi(V, Domains, Source), S, Node) :-
    S = scope(D, _, _, _),
    picked(D, V, Domains, Source, P),
    part(P, S, Node).
way(call(Head), S, Node) :-
    S = scope(D, R, Round, Calls),
    grounding(D, G),
    ( ground(Head) -> intern(D, outlook_calls(G), Head, Key) ; Key = open ),
    (   Key \== open,
        memberchk(Key, Calls)
    ->  node(S, again(Key), Node)
    ;   Key \== open,
        stand_in(D, Head, Calls, Term)
    ->  node(S, Term, Node)
    ;   must_be_small(Head, Key, Calls),
        Inner = scope(D, R, Round, [Key|Calls]),
        (   Key == open
        ->  called(D, Head, P),
            part(P, Inner, Node)
        ;   findall(Body, ( called(D, Head, P), whole(Inner, P, Body) ), Bodies),
            choice(S, Bodies, Any),
            node(S, call(Key, Any), Node)
        )
    ).
way(partial(P), S, Node) :-
    part(P, S, Node).
way(shared(N, _), S, Node) :-
    S = scope(D, _, _, _),
    shared_program(D, N, P),
    way(P, S, Node).
way(later(Source), S, Node) :-
    S = scope(D, _, _, _),
    ( var(Source) -> P = act(Source) ; program(D, Source, P) ),
    ( P = later(_) -> vague ; part(P, S, Node) ).

action(A, R, Read) :-
    R = reading(D, _, _),
    instances(D, action, A, Actions),
    (   ground(Actions),
        ( Actions \== [] ; Read == true ; fine(D) )
    ->  member(A, Actions)
    ;   fine(D)
    ->  findall(A, action_case(A, action, R, _), All),
        list_to_set(All, Possible),
        member(A, Possible)
    ;   vague
    ).

% A recursion that only keeps count, or keeps a list of what it has done, has no end of calls. For
% planning, a call then stands for the one around it, and so the recursion becomes a loop. Iterative
% deepening ends where the real program is cut off, unless an action came between. Neither is exact.
stand_in(D, Head, Calls, Term) :-
    once(enclosing(D, Head, Calls, Nearest, Around)),
    functor(Head, Name, Arity),
    (   entry(D, cut_procedure, _, Name/Arity)
    ->  recall(D, depth, Depth),
        findall(Key, enclosing(D, Head, Calls, Key, _), Keys),
        length(Keys, Times),
        Times > Depth,
        Term = choice([])
    ;   runs_away(D, Head, Around, Calls),
        Term = again(Nearest)
    ),
    ( fine(D) -> true ; vague ).

enclosing(D, Head, Calls, Key, Outer) :-
    same_functor(Head, Outer),
    grounding(D, G),
    member(Key, Calls),
    Key \== open,
    entry(D, outlook_calls(G), Key, Outer).

runs_away(D, Head, Around, Calls) :-
    functor(Head, Name, Arity),
    grounding(D, G),
    (   recall(D, outlook_runs_away(G, Name, Arity), true)
    ->  true
    ;   (   fine(D),
            length(Calls, Depth),
            Depth >= 400
        ;   term_size(Head, Size),
            term_size(Around, Smaller),
            Size > Smaller,
            intern(D, outlook_grown_calls(G, Name, Arity), Head, Count),
            Count >= 400
        )
    ->  remember(D, outlook_runs_away(G, Name, Arity), true),
        throw(gocos(limit, runs_away))          % what has been read so far is of no use
    ).

% The real program counts its calls towards a limit, so the sketch must not use that up.
must_be_small(Head, Key, Calls) :-
    length(Calls, Depth),
    (   ( Key == open -> Depth < 30 ; Depth < 400, Key < 5000 ),
        \+ has_quantity(Head)
    ->  true
    ;   vague
    ).
