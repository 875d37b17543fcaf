:- module(gocos_carried,
          [ carried/2                   % +Domain, -Fluents
          ]).
:- use_module(library(lists)).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../reading/builtins', [builtin/2]).
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module(condition).

/** <module> The fluents whose names a variable can carry

With the fact `sensor(hot)`, the condition `some(s, and(sensor(s), s = true))` reads the fluent `hot`
without naming it. A name gets into a variable only from a place where the text has it as *data*.
That is every place but two: the one for the fluent in the head of a declaration, and one in a
condition at which the name is replaced by its value.
*/

%!  carried(+Domain, -Fluents) is det.
%
%   Fluents has a most general term for each such name, and for `running/1` if that is one. It holds
%   a variable if there is no telling.

carried(D, Fluents) :-
    memo(D, carried, Found, find_carried(D, Found)),
    Fluents = Found.

find_carried(D, Fluents) :-
    (   ( recall(D, trusted, true) ; recall(D, situations, true) ; makes_names(D) )
    ->  Fluents = [_]
    ;   findall(Name/Arity,
                ( data(D, Data), subterm(Data, Part), stateful(D, Part), functor(Part, Name, Arity) ),
                All),
        sort(All, Names),
        findall(F, ( member(Name/Arity, Names), functor(F, Name, Arity) ), Fluents)
    ).

data(D, Body) :-
    entry(D, read, _, clause(_, Body, _, _)).
data(D, Data) :-
    entry(D, clause, _, clause(Head, _, _, _)),
    (   places(Head, Fluent, Condition, Others)
    ->  (   Data = Others
        ;   compound(Fluent), arg(_, Fluent, Data)
        ;   data_within(D, Condition, Data)
        )
    ;   Data = Head
    ).

% places(Head, Fluent, ConditionOrProgram, Others)
places(rel_fluent(F),             F,  [], []).
places(fun_fluent(F),             F,  [], []).
places(prim_fluent(F),            F,  [], []).
places(initially(F, V),           F,  [], [V]).
places(unknown(F, Values),        F,  [], [Values]).
places(senses(A, F),              F,  [], [A]).
places(sensed_value(F, V, C),     F,  C,  [V]).
places(causes_val(A, F, V, C),    F,  C,  [A, V]).
places(causes_true(A, F, C),      F,  C,  [A]).
places(causes_false(A, F, C),     F,  C,  [A]).
places(ssa(F, A, C),              F,  C,  [A]).
places(poss(A, C),                [], C,  [A]).
places(resets(A, X, C),           [], C,  [A, X]).
places(duration(A, Min, Max, C),  [], C,  [A, Min, Max]).
places(exog_failure(A, C),        [], C,  [A]).
places(cancellable(A, C),         [], C,  [A]).
places(deadline(C, Bounds),       [], C,  [Bounds]).
places(proc(Call, P),             [], P,  [Call]).
places(maintenance(P),            [], P,  []).
places(assume(C),                 [], C,  []).
places(require(C),                [], C,  []).
places(forbid(C),                 [], C,  []).
places('$program'(P),             [], P,  []).

% What a condition or a program may pass on as it is written.
data_within(D, Term, Data) :-
    subterm(Term, Part),
    compound(Part),
    (   quantifier(Part, _, Binder, Domains, _),
        Data = Binder-Domains
    ;   once(( member(Kind, [procedure, action, exogenous]), named(D, Kind, Part)
             ; functor(Part, Name, _), memberchk(Name, [set, unset, findall, aggregate_all])
             )),
        arg(_, Part, Data)
    ).

% A variable may come to hold the name of any fluent: a declaration has a variable in the place of
% its fluent, or the text has a goal that builds names or reads them from the declarations.
makes_names(D) :-
    entry(D, clause, _, clause(Head, _, _, _)),
    places(Head, Fluent, Condition, Others),
    var(Fluent),
    \+ ground(Condition-Others).
makes_names(D) :-
    findall(Name, ( source_text(D, Text), subterm(Text, Part), source_name(Part, Name) ), All),
    sort(All, Names),
    member(Name, Names),
    (   Name == poss/1                  % the condition, or else a closure of the declaration poss/2
    ->  member(Other, Names),
        takes_closure(Other)
    ;   gives_names(Name)
    ).

source_text(D, Body) :-
    entry(D, read, _, clause(_, Body, _, _)).
source_text(D, Argument) :-
    entry(D, clause, _, clause(Head, _, _, _)),
    compound(Head),
    arg(_, Head, Argument).

% Goals are known by name alone, as a closure lacks some of its arguments.
source_name(Term, Name) :-
    callable(Term),
    (   Term = poss(_)
    ->  Name = poss/1
    ;   ( Term = set(F) ; Term = unset(F) )
    ->  \+ ( callable(F), F \= '$v'(_) ),
        Name = set
    ;   functor(Term, Name, _)
    ).

takes_closure(Name) :-
    atom(Name),
    between(2, 4, Arity),
    functor(Goal, Name, Arity),
    builtin(Goal, meta(Specifiers)),
    member(Extra, Specifiers),
    integer(Extra),
    Extra > 0.

gives_names(Name) :-
    memberchk(Name, [ set, functor, =.., compound_name_arguments, compound_name_arity, char_code,
                      term_to_atom, format, catch, empty_assoc, list_to_assoc ]).
gives_names(Name) :-
    places(Head, _, _, _),
    functor(Head, Name, _).
gives_names(Name) :-
    between(2, 5, Arity),
    functor(Goal, Name, Arity),
    builtin(Goal, Kind),
    memberchk(Kind, [text, letters, spelling]).
