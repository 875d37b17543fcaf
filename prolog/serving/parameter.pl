:- module(gocos_parameter,
          [ note_parameter_uses/2,      % +Domain, +Name
            note_resource_uses/3        % +Domain, +Name, +Sources
          ]).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../theory/durative').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/timing').
:- use_module('../theory/trends').

/** <module> Where the parameter of `tighten` stands outside the formulas

Whether the verdict is monotone in it depends on all its places. So timing.pl, worlds.pl and state.pl
accept it only at those that are found here.
*/

%!  note_parameter_uses(+Domain, +Name) is det.
%
%   Fills the table `parameter_use` with `use(Role, Declaration, Clause, Controlled, Other, Lock,
%   Atom)`, whose fields are those of ParameterUse in Python.

note_parameter_uses(D, Name) :-
    forall(( member(Declaration, [guard(_, _), duration(_, _, _), duration(_, _, _, _),
                                  exog_limit(_)]),
             answer(D, Declaration, N),
             role(Declaration, D, Name, Role)
           ),
           noting_mistakes(D, note_use(D, Name, Declaration, N, Role))).

% A rule may need its action, so it is asked about each one too.
answer(D, Declaration, N) :-
    declared_clause(D, Declaration, N, IsFact),
    (   IsFact == true
    ->  true
    ;   few_answers(Declaration, declared(D, Declaration, N), Answers),
        Answers \== []
    ->  member(Declaration, Answers)
    ;   Declaration = initially(_, _)
    ->  true
    ;   Declaration \= exog_limit(_),
        arg(1, Declaration, Term),
        instance_of(D, action, A),
        member(Term, [A, start(A)]),
        few_answers(Declaration, declared(D, Declaration, N), Answers),
        member(Declaration, Answers)
    ).

role(guard(_, Guard), D, Name, Role) :-
    subterm(Guard, Bound),
    compound(Bound),
    compound_name_arguments(Bound, Written, [Left, Right]),
    converse(Written, Converse),
    (   Right == Name, \+ number(Left)
    ->  side(Written, Role)
    ;   Left == Name, \+ named(D, clock, Name),
        side(Converse, Role)
    ).
role(Duration, _, Name, Role) :-
    Duration =.. [duration, _, Min, Max|_],
    ( Min == Name, Role = min ; Max == Name, Role = max ).
role(exog_limit(Limit), _, Name, limit) :-
    Limit == Name.

note_use(D, Name, Declaration, N, Role) :-
    remember(D, parameter_at(N, Role), true),
    arg(1, Declaration, Term),
    truth(( Declaration = guard(_, _), controlled(D, Term) ), Controlled),
    other_bound(Role, D, Name, N, Declaration, Other),
    ( findall(One, once(lock(Role, D, Term, One)), [Lock]) -> true ; Lock = null ),
    intern(D, parameter_use, use(Role, Declaration, N, Controlled, Other, Lock, null), _).

truth(Goal, Truth) :-
    ( \+ \+ Goal -> Truth = true ; Truth = false ).

% Each step that a guard for Term can match is the controller's. An action may be named as a step
% is, and the guard then matches both.
controlled(D, Term) :-
    nonvar(Term),
    ( named(D, action, Term) ; Term = start(_) ; Term = cancel(_) ; switch(D, Term, _, _) ),
    \+ named(D, exogenous, Term),
    \+ ( named(D, action, Term), declares(D, env_action(Term)) ),
    \+ ( part_of(Term, A), may_last(D, A), foreign_part(D, Term) ).

foreign_part(D, start(A)) :-
    declares(D, env_action(A)).
foreign_part(_, Step) :-
    closes(Step),
    Step \= cancel(_).

other_bound(Role, D, Name, N, Declaration, Other) :-
    (   Declaration =.. [duration, _, Min, Max|_]
    ->  ( Role == min -> Term = Max ; Term = Min ),
        (   ( Term == inf ; Term == Name )
        ->  Other = null
        ;   ground(Term)
        ->  time_constant(D, in(N, Term), Term, Other)
        ;   mistake(in(N, Name), "the parameter ~w can bound a duration only beside a constant",
                    [Name])
        )
    ;   Other = null
    ).

% Something else may hold an end back, or keep time from passing until it is due. A reading comes
% last, as Python may still find that none is ever missing.
lock(max, D, A, Lock) :-
    holds_back(D, A, Lock).
lock(min, D, _, Lock) :-
    ( declares(D, deadline(_, _)), Lock = deadline ; holds_back(D, _, Lock) ).
lock(limit, D, _, called) :-
    called_anywhere(D, exog_limit/1).
lock(limit, D, _, reading) :-
    declares(D, exog_failure(_, _)),
    holds_back(D, _, reading).

holds_back(D, A, guard) :-
    member(End, [end(A), end(A, _)]),
    declares(D, guard(End, _)).
holds_back(D, A, reading) :-
    declared_clause(D, senses(A, F), _, _),
    declares(D, sensed_value(F, _, _)),
    \+ few_answers(x, forall(sensed_fluent(D, A, Fluent), always_read(D, Fluent)), [_]).

sensed_fluent(D, A, F) :-
    instance_of(D, action, A),
    ( ground(A) -> declared(D, senses(A, F), _) ; declared_clause(D, senses(A, F), _, _) ).

% The text shows that some value of F can be read in every state.
always_read(D, F) :-
    (   ground(F)
    ->  findall(V-C, declared(D, sensed_value(F, V, C), _), Readings),
        ( Readings == [] ; exhaustive(D, Readings) )
    ;   findall(V-C, ( copy_term(F, G), declared_clause(D, sensed_value(G, V, C), _, true), G =@= F ),
                Readings),
        exhaustive(D, Readings)
    ),
    !.

exhaustive(D, Readings) :-
    member(V-C, Readings),
    (   C == true
    ;   var(V),
        ( subsumes_term(_ = _, C) ; subsumes_term(_ is _, C) ),
        condition_role(D, C, comparison),
        ( arg(1, C, Free), arg(2, C, Term) ; C = (Term = Free) ),
        Free == V,
        ground(Term)
    ;   ground(C),
        member(_-Other, Readings),
        Other == neg(C)
    ).

%!  note_resource_uses(+Domain, +Name, +Sources) is det.
%
%   Adds the uses of the parameter as a fluent's first value: one with the role `initial`, and one for
%   each trend among the readers of such fluents. Sources are the programs. A parameter that stands
%   elsewhere too is an ordinary atom there, as in `initially(lit, t)`.

note_resource_uses(D, Name, Sources) :-
    findall(F-N, ( answer(D, initially(F, V), N), V == Name ), Places),
    (   Places = [First-N|_],
        \+ recall(D, parameter_used, _),
        table_size(D, parameter_use, 0)
    ->  pairs_keys(Places, Resources),
        findall(Part, ( member(Source, Sources), program_part(D, later(Source), Part) ), Parts),
        findall(Trend-Reader, resource_reader(D, Resources, Parts, Trend, Reader), Readers),
        ( resource_lock(D, Resources, Parts, Readers, Found) -> Lock = Found ; Lock = null ),
        intern(D, parameter_use, use(initial, initially(First, Name), N, false, null, Lock, null), _),
        forall(member(Trend-Reader, Readers), note_reader(D, N, Trend, Reader)),
        resource_value(D, Readers, Value),
        remember(D, resources, Resources-Value)
    ;   true
    ).

resource_lock(D, _, _, _, called) :-
    called_anywhere(D, initially/2).
resource_lock(D, Resources, _, _, unlisted) :-
    member(F, Resources),
    instances(D, fluent, F, Instances),
    \+ ground(Instances).
resource_lock(_, _, Parts, Readers, Lock) :-
    memberchk(_-poss(_, _), Readers),
    member(Lock, [pconc, wait]),
    memberchk(Lock, Parts).

note_reader(D, N, Trend, Reader) :-
    (   Trend \== mixed,
        Reader = atom(Index)
    ->  entry(D, atoms(main), Index, C),
        intern(D, parameter_use, use(Trend, C, N, false, null, null, Index), _)
    ;   first_time(D, resource_trend(Trend))
    ->  intern(D, parameter_use, use(Trend, Reader, N, true, null, null, null), _)
    ;   true
    ).

% While the parameter has no value, the resource is infinite. A reader with a mixed trend may not be
% able to compute with infinity, so 1 then stands in.
resource_value(D, Readers, Value) :-
    (   recall(D, parameter_value, Given)
    ->  Value = Given
    ;   memberchk(mixed-_, Readers)
    ->  Value = 1
    ;   Value is inf
    ).
