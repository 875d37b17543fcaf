:- module(gocos_obstacles,
          [ blocked/3,                  % +Domain, +Configuration, -Findings
            why_not/4                   % +Domain, +Configuration, +Text, -Finding
          ]).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module(describe).
:- use_module('../theory/durative').
:- use_module('../theory/front').
:- use_module('../theory/golog').
:- use_module('../theory/program').
:- use_module('../reading/reader').
:- use_module('../reading/signature').

/** <module> Why a step does not happen
*/

%!  blocked(+Domain, +Configuration, -Findings) is det.
%
%   For each thread that has no step and cannot end: the step that was meant to happen, and what
%   stops it.

blocked(D, Number, Findings) :-
    configuration(D, Number, _, Programs, In),
    findall(Finding, ( member(P, Programs), stalled(P, nil, In, Finding) ), All),
    list_to_set(All, Findings).

% Next is the program that follows P. A choice of which one way is open is not stalled.
stalled(P, Next, In, Finding) :-
    (   ( P = conc(Left, Right) ; P = pconc(Left, Right) )
    ->  member(Thread, [Left, Right]),
        \+ ( final(Thread, In), \+ final(P, In) ),
        stalled(Thread, Next, In, Finding)
    ;   \+ trans(P, In, _, _)
    ->  obstacle(P, Next, In, Finding)
    ;   P = seq(First, Rest)
    ->  (   final(First, In), \+ trans(First, In, _, _)
        ->  stalled(Rest, Next, In, Finding)
        ;   stalled(First, seq(Rest, Next), In, Finding)
        )
    ;   findall(Part-In1, entered(P, In, _, Part, In1, _, _), [Part-In1]),
        stalled(Part, Next, In1, Finding)
    ).

obstacle(act(A), _, In, Finding) :-
    impossible(A, In, Finding).
obstacle(end(A), _, in(D, _, _, _), finding(near(sensed_value(F, _, _)), Format, [A, F])) :-
    sensed(D, A, F),
    Format = "~w cannot end: no sensed_value of ~w applies".
obstacle(test(C), Next, In, finding(near(?(C)), Format, Arguments)) :-
    \+ holds(C, In),
    meant(Next, In, "the test ~w fails", [?(C)], Format, Arguments).
obstacle(wait, Next, In, finding(nowhere, Format, Arguments)) :-
    meant(Next, In, "an exogenous action must come first", [], Format, Arguments).
obstacle(seq(P, Q), Next, In, Finding) :-
    (   passed(P, In)
    *-> ( obstacle(Q, Next, In, Finding) ; obstacle(P, seq(Q, Next), In, Finding) )
    ;   obstacle(P, seq(Q, Next), In, Finding)
    ).
obstacle(Program, Next, In, Finding) :-
    ( Program = ndet(P, Q) ; Program = conc(P, Q) ; Program = pconc(P, Q) ),
    ( obstacle(P, Next, In, Finding) ; obstacle(Q, Next, In, Finding) ).
obstacle(Program, Next, In, Finding) :-
    entered(Program, In, _, P, In1, _, _),
    obstacle(P, Next, In1, Finding).
obstacle(while(C, P), _, In, finding(near(Loop), Format, [Loop, C])) :-
    holds(C, In),
    \+ \+ final(P, In),
    In = in(D, _, _, _),
    source(D, while(C, P), Loop),
    Format = "the loop ~w cannot end: ~w holds, and its body has no step".
obstacle(call(Head), _, in(D, _, _, _), finding(near(Head), Format, [Head])) :-
    \+ called(D, Head, _),
    Format = "no clause of its procedure matches ~w".

meant(Next, in(D, _, _, _), Why, Causes, Format, Arguments) :-
    source(D, Next, Source),
    ( is_list(Source) -> Items = Source ; Items = [Source] ),
    (   member(Item, Items),
        Item \= ?(_)
    ->  string_concat("~w cannot begin: ", Why, Format),
        Arguments = [Item|Causes]
    ;   string_concat("the program cannot end: ", Why, Format),
        Arguments = Causes
    ).

impossible(Written, In, finding(near(Written), Format, Arguments)) :-
    In = in(D, state(_, Running, _), _, _),
    ( ground(Written), evaluate_arguments(Written, In, A) -> true ; A = Written ),
    (   instances(D, action, A, []),
        instances(D, exogenous, A, [])
    ->  Format = "~w is not a declared action~w", Arguments = [A, '$hint'(A, [action, exogenous])]
    ;   ground(A), memberchk(A, Running)
    ->  Format = "~w cannot start while it runs", Arguments = [A]
    ;   catch(preconditions(D, A, Conditions), gocos(mistake, _), fail),
        findall(Part, ( member(_-C, Conditions), failing(C, In, Part) ), Parts)
    ->  (   Parts == []
        ->  Format = "~w is never possible: it has no poss", Arguments = [A]
        ;   Format = "~w is not possible: its precondition ~w fails",
            Arguments = [A, '$terms'(Parts)]
        )
    ;   Format = "no instance of ~w is possible", Arguments = [A]
    ).

% The first conjunct that fails, as long as no variable ties them together.
failing(C, In, Part) :-
    (   ground(C),
        ( C = and(Left, Right) ; C = (Left, Right) )
    ->  ( holds(Left, In) -> failing(Right, In, Part) ; failing(Left, In, Part) )
    ;   Part = C
    ).

%!  why_not(+Domain, +Configuration, +Text, -Finding) is det.
%
%   Why the action written Text is no step of Configuration.

why_not(D, Number, Text, finding(nowhere, Format, Arguments)) :-
    configuration(D, Number, _, _, In),
    (   read_with_layout(D, Text, Term, _),
        ground(Term),
        callable(Term)
    ->  reason(Term, In, Format, Arguments)
    ;   Format = "~w is not a ground action", Arguments = ['$text'(Text)]
    ).

reason(Term, In, Format, Arguments) :-
    In = in(D, state(Left, Running, _), _, _),
    (   is_instance(D, exogenous, Term)
    ->  (   Left == 0
        ->  Format = "~w would pass exog_limit", Arguments = [Term]
        ;   impossible(Term, In, finding(_, Format, Arguments))
        )
    ;   durative(D, Term)
    ->  ( sensed(D, Term, _) -> End = end(Term, '$VAR'('Value')) ; End = end(Term) ),
        Format = "~w has a duration, so its steps are ~w and ~w",
        Arguments = [Term, start(Term), End]
    ;   \+ is_instance(D, action, Term),
        part_of(Term, A),
        callable(A)
    ->  (   is_instance(D, action, A), \+ durative(D, A)
        ->  Format = "~w has no duration, so it has no start or end", Arguments = [A]
        ;   closes(Term), durative(D, A)
        ->  (   memberchk(A, Running)
            ->  closing_reason(Term, A, In, Format, Arguments)
            ;   Format = "~w is not possible: ~w is not running", Arguments = [Term, A]
            )
        ;   program_reason(A, Term, In, Format, Arguments)
        )
    ;   program_reason(Term, Term, In, Format, Arguments)
    ).

closing_reason(Term, A, In, Format, Arguments) :-
    In = in(D, state(Left, _, _), _, _),
    (   closing(A, In, Term)
    ->  not_offered(Term, Format, Arguments)
    ;   Term = end(_)
    ->  sensed(D, A, F),
        Format = "~w senses ~w, so it ends with a reading: ~w",
        Arguments = [A, F, end(A, '$VAR'('Value'))]
    ;   Term = end(_, V)
    ->  (   sensed(D, A, F)
        ->  Format = "~w cannot be read as ~w here", Arguments = [F, V]
        ;   Format = "~w senses nothing, so it ends with ~w", Arguments = [A, end(A)]
        )
    ;   Term = failed(_), Left == 0
    ->  Format = "~w would pass exog_limit", Arguments = [Term]
    ;   ( Term = failed(_) -> Needed = exog_failure ; Needed = cancellable ),
        Format = "~w is not possible: no ~w of ~w applies here", Arguments = [Term, Needed, A]
    ).

program_reason(A, Term, In, Format, Arguments) :-
    In = in(D, _, _, _),
    (   ( is_instance(D, action, A) ; switch(D, A, F, _), is_instance(D, fluent, F) ),
        possible(A, In, _)
    ->  not_offered(Term, Format, Arguments)
    ;   impossible(A, In, finding(_, Format, Arguments))
    ).

not_offered(Term, "~w is possible, but the program does not offer it here", [Term]).
