:- module(gocos_goals,
          [ define/2,                   % +Domain, +Name/Arity
            defined/2,                  % +Domain, +Goal
            local_goal/3,               % +Domain, +Goal, -Local
            vetted/5,                   % +Domain, +Clause, +Goal, -Safe, -Uses
            solve/2,                    % +Domain, +Goal
            refusal/3,                  % +Use, -Format, -Arguments
            domain_values/3             % +Domain, +Name, -Values
          ]).
:- use_module(library(lists)).
:- use_module(arithmetic).
:- use_module(builtins).
:- use_module('../base/diagnostics').
:- use_module(enumeration).
:- use_module('../base/markers', []).
:- use_module('../base/store').
:- use_module(text).

/** <module> Running the user's Prolog safely

Each body is rewritten before it is asserted. A goal stays if the domain defines it or builtins.pl
lists it; any other becomes a refusal, and one that is built at run time is vetted then. So code
that nothing calls does no harm, and needs no check.
*/

% What the clauses that reiter.pl adds may ask of a state. The theory answers.
:- multifile in_state/2.

%!  define(+Domain, +Indicator) is det.
%!  defined(+Domain, +Goal) is semidet.
%!  local_goal(+Domain, +Goal, -Local) is semidet.
%
%   The domain's own predicates. One that has the name of a system predicate gets another.

define(D, Name/Arity) :-
    (   recall(D, predicate(Name, Arity), _)
    ->  true
    ;   (   current_predicate(system:Name/Arity)
        ->  atom_concat('$own ', Name, Local)
        ;   Local = Name
        ),
        domain_module(D, M),
        functor(Head, Local, Arity),
        retractall(M:Head),             % makes it dynamic; dynamic/1 misreads names such as (/)/2
        remember(D, predicate(Name, Arity), Local)
    ).

defined(D, Goal) :-
    functor(Goal, Name, Arity),
    recall(D, predicate(Name, Arity), _).

local_goal(D, Goal, Local) :-
    functor(Goal, Name, Arity),
    recall(D, predicate(Name, Arity), LocalName),
    (   LocalName == Name
    ->  Local = Goal
    ;   Goal =.. [_|Arguments],
        Local =.. [LocalName|Arguments]
    ).

%!  vetted(+Domain, +Clause, +Goal, -Safe, -Uses) is det.
%
%   Safe does what Goal does, if that is allowed. Clause is the number of the clause that holds Goal,
%   or `none`. Uses lists `calls(G)`, `undefined(G)` and `unsafe(G)` for the goals in it.

vetted(D, Clause, Goal, Safe, Uses) :-
    phrase(goal(Goal, D, Clause, Safe), Uses).

goal(Goal, D, N, gocos_goals:late(D, N, Goal)) -->
    { var(Goal) },
    !.
goal(Goal, _, N, gocos_goals:refuse(N, undefined(Goal))) -->
    { \+ callable(Goal) },
    !,
    [undefined(Goal)].
goal(Goal, D, _, Local) -->
    { local_goal(D, Goal, Local) },
    !,
    [calls(Goal)].
goal(Module:Goal, D, N, Safe) -->
    { atom(Module), memberchk(Module, [user, system, lists, apply, aggregate]) },
    !,
    goal(Goal, D, N, Safe).
goal(catch(Goal, Ball, Recovery), D, N, catch(Safe, Any, Handler)) --> !,
    goal(Goal, D, N, Safe),
    goal(Recovery, D, N, Recover),
    { Handler = ( gocos_goals:caught(Any, Ball), Recover ) }.
goal(phrase(Body, List), D, N, Safe) --> !,
    goal(phrase(Body, List, []), D, N, Safe).
goal(phrase(Body, List, Rest), D, N, Safe) -->
    { callable(Body),
      catch(dcg_translate_rule((body --> Body), (body(List0, Rest0) :- Goal)), error(_, _), fail)
    },
    !,
    goal(( List0 = List, Rest0 = Rest, call(Goal) ), D, N, Safe).
goal(format(Sink, Format, Values), D, N, gocos_goals:formatted(D, N, Sink, Format, Values)) -->
    { nonvar(Sink), ( Sink = atom(_) ; Sink = string(_) ) },
    !.
goal('$reiter'(Helper), D, _, gocos_goals:in_state(Helper, D)) -->
    { recall(D, situations, true) },
    !.
goal(term_to_atom(Term, Atom), D, N, Safe) -->         % reading would bypass the limit on nesting
    { \+ recall(D, trusted, true) },
    !,
    goal(format(atom(Atom), "~q", [Term]), D, N, Safe).
goal(memberchk(X, List), D, _, gocos_enumeration:listing_memberchk(X, List)) --> !,
    { remember(D, memberchk, true) }.
goal(throw(Ball), _, _, throw(thrown(Ball))) --> !.     % so that it cannot pass for one of ours
goal(Goal, D, _, Safe) -->
    { interpreter_helper(Goal, D, Safe) },
    !.
goal(Goal, D, N, gocos_goals:late_bag(D, N, Goal)) -->
    { open_bag(Goal) },
    !.
goal(Goal, D, N, Safe) -->
    { builtin(Goal, Kind),
      \+ ( Kind == arithmetic, chance_in(Goal), \+ recall(D, trusted, true) )
    },
    !,
    builtin_goal(Kind, Goal, D, N, Safe).
goal(Goal, D, N, Safe) -->
    { recall(D, trusted, true) -> Trusted = true ; Trusted = false },
    (   { \+ exists(D, Goal) }
    ->  (   { Trusted == true }
        ->  { Safe = gocos_goals:asserted(D, N, Goal) }
        ;   { Safe = gocos_goals:refuse(N, undefined(Goal)) }
        ),
        [undefined(Goal)]
    ;   { Trusted == true }
    ->  { Safe = Goal }
    ;   { Safe = gocos_goals:refuse(N, unsafe(Goal)) },
        [unsafe(Goal)]
    ).

% What IndiGolog's own library offers to domains.
interpreter_helper(domain(X, Name), D, gocos_goals:in_domain(D, Name, X)).
interpreter_helper(rdomain(X, Name), D, gocos_goals:in_domain(D, Name, X)).
interpreter_helper(getdomain(Name, Values), D, gocos_goals:domain_values(D, Name, Values)).
interpreter_helper(get_integer(Low, X, High), _, between(Low, High, X)).

builtin_goal(pure, Goal, _, _, Goal) --> [].
builtin_goal(spelling, Goal, _, _, gocos_markers:with_own_names(Goal)) --> [].
builtin_goal(output, _, _, _, true) --> [].
builtin_goal(arithmetic, Goal, D, _, Safe) -->
    { guarded(Goal, D, Safe) }.
builtin_goal(evaluating, Goal, D, _, ( gocos_arithmetic:Vet, Goal )) -->
    { arg(1, Goal, First),
      ( Goal = must_be(_, _) -> Vet = vet_type(First, D) ; Vet = vet_elements(First, D) )
    }.
builtin_goal(text, Goal, D, _, gocos_text:short_text(M:Goal)) -->
    { domain_module(D, M) }.
builtin_goal(numeral, Goal, _, _, gocos_text:short_text(Goal)) --> [].
builtin_goal(letters, Goal, _, _, gocos_text:any_locale(Goal)) --> [].
builtin_goal(meta(Specifiers), Goal, D, N, Safe) -->
    { Goal =.. [Name|Arguments] },
    (   { Name == (>>), \+ saturated(Arguments) }
    ->  { Safe = gocos_goals:refuse(N, undefined(Goal)) },
        [undefined(Goal)]
    ;   arguments(Specifiers, Arguments, D, N, Arguments1),
        { Meta =.. [Name|Arguments1], vetting(Meta, D, Safe) }
    ).

% Some meta-predicates evaluate an argument.
vetting(limit(Count, Goal), D, Safe) :- !,
    Safe = ( gocos_arithmetic:vet_expression(Count, D), limit(Count, Goal) ).
vetting(Meta, D, Safe) :-
    Meta =.. [Name, Template|Arguments],
    memberchk(Name, [aggregate, aggregate_all]),
    Template \== count,
    !,
    once(append(Before, [Goal, Result], Arguments)),
    followed_by(Goal, gocos_arithmetic:vet_aggregate(Template, D), Vetting),
    append(Before, [Vetting, Result], Arguments1),
    Safe =.. [Name, Template|Arguments1].
vetting(Meta, _, Meta).

followed_by(Goal, Next, Both) :-
    (   Goal = Variables^Inner
    ->  Both = Variables^Rest,
        followed_by(Inner, Next, Rest)
    ;   Both = (Goal, Next)
    ).

% The goal of bagof/3 or the like is not known yet, and so neither are the variables before its ^.
open_bag(Goal) :-
    Goal =.. [Name, _, Inner, _],
    memberchk(Name, [bagof, setof, aggregate]),
    open_goal(Inner).

open_goal(Goal) :-
    ( var(Goal) -> true ; Goal = _^Inner, open_goal(Inner) ).

% Spare arguments would be added to the lambda's body, and make it another goal than was vetted.
saturated([Parameters, _|Arguments]) :-
    nonvar(Parameters),
    ( Parameters = _/List -> true ; List = Parameters ),
    is_list(List),
    same_length(List, Arguments).

arguments([], [], _, _, []) --> [].
arguments([Specifier|Specifiers], [Argument|Arguments], D, N, [Safe|Rest]) -->
    argument(Specifier, Argument, D, N, Safe),
    arguments(Specifiers, Arguments, D, N, Rest).

argument(?, Data, _, _, Data) --> !.
argument(0, Goal, D, N, Safe) --> !,
    goal(Goal, D, N, Safe).
argument(Extra, Closure, D, N, gocos_goals:late(D, N, Closure)) -->
    (   { callable(Closure), length(Arguments, Extra), extended(Closure, Arguments, Goal) }
    ->  goal(Goal, D, N, _)
    ;   []
    ).

extended(Closure, Extra, Goal) :-
    (   Closure = Module:Inner
    ->  Goal = Module:Goal1,
        callable(Inner),
        extended(Inner, Extra, Goal1)
    ;   Closure =.. Parts,
        append(Parts, Extra, Parts1),
        Goal =.. Parts1
    ).

% Looks the name up without loading the library that holds it.
exists(D, Goal) :-
    functor(Goal, Name, Arity),
    domain_module(D, M),
    (   Goal = _:_
    ;   current_predicate(system:Name/Arity)
    ;   current_predicate(M:Name/Arity)
    ;   '$in_library'(Name, Arity, _)
    ),
    !.

%!  solve(+Domain, +Goal) is nondet.
%
%   Calls a goal of a condition.

solve(D, Goal) :-
    blaming(Goal, late(D, none, Goal)).

:- public
    late/3, late/4, late/5, late/6, late/7, late/8, late/9, late/10,
    late_bag/3, refuse/2, caught/2, formatted/5, in_domain/3, asserted/3.

late(D, N, Goal) :-
    (   var(Goal)
    ->  throw(error(instantiation_error, _))
    ;   vetted(D, N, Goal, Safe, _),
        domain_module(D, M),
        call(M:Safe)
    ).

late(D, N, G, A)                :- late_closure(D, N, G, [A]).
late(D, N, G, A, B)             :- late_closure(D, N, G, [A, B]).
late(D, N, G, A, B, C)          :- late_closure(D, N, G, [A, B, C]).
late(D, N, G, A, B, C, E)       :- late_closure(D, N, G, [A, B, C, E]).
late(D, N, G, A, B, C, E, F)    :- late_closure(D, N, G, [A, B, C, E, F]).
late(D, N, G, A, B, C, E, F, H) :- late_closure(D, N, G, [A, B, C, E, F, H]).
late(D, N, G, A, B, C, E, F, H, I) :- late_closure(D, N, G, [A, B, C, E, F, H, I]).

late_closure(D, N, Closure, Extra) :-
    (   callable(Closure),
        extended(Closure, Extra, Goal)
    ->  late(D, N, Goal)
    ;   throw(error(type_error(callable, Closure), _))
    ).

late_bag(D, N, Goal) :-
    ( open_bag(Goal) -> throw(error(instantiation_error, _)) ; late(D, N, Goal) ).

refuse(N, Use) :-
    arg(1, Use, Goal),
    refusal(Use, Format, Arguments),
    (   N == none
    ->  mistake(near(Goal), Format, Arguments)
    ;   mistake(in(N, Goal), Format, Arguments)
    ).

%!  refusal(+Use, -Format, -Arguments) is semidet.

refusal(undefined(Goal), "wait_exog_action can only stand alone in a test, as the program \c
                          ?(wait_exog_action)", []) :-
    Goal == wait_exog_action,
    !.
refusal(Use, "~w needs a constraint solver such as CLP(FD), which is not supported: list the values \c
              with between/3, and test them with is/2, =:= or <", [Goal]) :-
    ( Use = undefined(Goal) ; Use = unsafe(Goal) ),
    constraint(Goal),
    !.
refusal(undefined(Goal), "~w is not a fluent, a procedure or a predicate~w",
        [Goal, '$hint'(Goal, [fluent, procedure, predicate, connective])]).
refusal(unsafe(Goal), "~w is refused: a domain may compute, but may not touch the machine, keep \c
                       a state of its own or depend on chance; --trusted allows it~w",
        [Goal, '$hint'(Goal, [fluent, procedure])]).

caught(Exception, Ball) :-
    (   \+ interruption(Exception),
        ( Exception = thrown(Own) -> Own = Ball ; Exception = Ball )
    ->  true
    ;   throw(Exception)
    ).

formatted(D, N, Sink, Format, Arguments) :-
    (   plain_format(Format)
    ->  format_text(Sink, Format, Arguments, D)
    ;   refuse(N, unsafe(format(Sink, Format, Arguments)))
    ).

in_domain(D, Name, Value) :-
    domain_values(D, Name, Values),
    member(Value, Values).

% A trusted domain can bring a predicate into being as it runs.
asserted(D, N, Goal) :-
    (   exists(D, Goal)
    ->  domain_module(D, M),
        call(M:Goal)
    ;   refuse(N, undefined(Goal))
    ).

%!  domain_values(+Domain, +Name, -Values) is det.
%
%   Name is a list, or names a unary predicate that gives a list or enumerates.

domain_values(D, Name, Values) :-
    (   is_list(Name)
    ->  Values = Name
    ;   atom(Name),
        Goal =.. [Name, X],
        defined(D, Goal)
    ->  memo(D, domain(Name), Values,
             (   blaming(Goal, findall(X, listing_members(X, solve(D, Goal)), Solutions)),
                 (   Solutions = [Values], is_list(Values)
                 ->  true
                 ;   list_to_set(Solutions, Values)
                 )
             ))
    ;   atom(Name)
    ->  Goal =.. [Name, _],
        mistake(near(Name), "the domain ~w is not defined: there is no predicate ~w~w",
                [Name, Name/1, '$hint'(Goal, [predicate])])
    ;   ( var(Name), recall(D, variable_domain, N) -> Where = in(N, _) ; Where = near(Name) ),
        mistake(Where, "~w is not a domain: write a list, or the name of a unary predicate", [Name])
    ).
