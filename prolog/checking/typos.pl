:- module(gocos_typos,
          [ check_comparison/2,         % +Comparison, +Site
            check_constant/4,           % +Constant, +Term, +Use, +Site
            check_yielded/2,            % +Domain, +Name/Arity
            check_stray/3               % +Domain, +Clause, +Name/Arity
          ]).
:- use_module(library(lists)).
:- use_module('../reading/builtins').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module(names).
:- use_module('../reading/signature').
:- use_module(site).
:- use_module(spelling).
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/condition').

/** <module> Slips that Prolog would take for data

A misspelt fluent in a comparison is just another constant, and a misspelt declaration just another
predicate. Either would change the problem without a word.
*/

%!  check_comparison(+Comparison, +Site) is det.

check_comparison(C, Site) :-
    Site = site(D, _, Origin, _),
    C =.. [Operator, Left, Right],
    (   memberchk(Operator, [=, \=, ==, \==])
    ->  (   Origin == written,
            \+ ( subterm(C, Part), stateful(D, Part) ),
            Left \= Right
        ->  ( callable(Left) -> First = Left ; First = Right ),
            (   member(Culprit, [Left, Right]), suggestion(D, Culprit, [fluent], _)
            ->  true
            ;   Culprit = First
            ),
            flag(Site, Culprit, "~w is not a fluent, so ~w compares two different constants~w",
                 [Culprit, C, '$hint'(Culprit, [fluent])])
        ;   side(Left, Right, Site),
            side(Right, Left, Site)
        )
    ;   Origin == written
    ->  numeric(Left, Site),
        numeric(Right, Site)
    ;   true
    ).

numeric(Term, Site) :-
    Site = site(D, _, _, _),
    (   ( \+ callable(Term) ; Term = [_] ; named(D, fluent, Term) )
    ->  true
    ;   current_arithmetic_function(Term)
    ->  forall(( compound(Term), arg(_, Term, Argument) ), numeric(Argument, Site))
    ;   named(D, clock, Term)
    ->  flag(Site, Term, "~w is a clock, which only a guard or a deadline can read", [Term])
    ;   flag(Site, Term, "~w is not a fluent or a number~w", [Term, '$hint'(Term, [fluent])])
    ).

side(Term, Other, Site) :-
    Site = site(D, N, Origin, _),
    (   ( \+ callable(Term) ; named(D, fluent, Term) )
    ->  true
    ;   callable(Other),
        named(D, fluent, Other),
        atom(Term),
        lacks_value(D, Other, Term, Values),
        ( Origin == written ; mentioned(D, Term, 1) )
    ->  Format = "~w never has the value ~w~w",
        (   mentioned(D, Term, 1),
            closest(Term, Values, _)
        ->  flag(Site, Term, Format, [Other, Term, '$hint'(Term, [among(Values)])])
        ;   suggestion(D, Term, [fluent], _),
            mentioned(D, Term, 1)
        ->  flag(Site, Term, Format, [Other, Term, '$hint'(Term, [fluent])])
        ;   warn(D, in(N, Term), Format, [Other, Term, '$hint'(Term, [among(Values)])])
        )
    ;   \+ is_data(D, Term),
        suggestion(D, Term, [fluent], _)
    ->  Format = "~w is not a fluent, and is named nowhere but in comparisons~w",
        (   mentioned(D, Term, 1)
        ->  flag(Site, Term, Format, [Term, '$hint'(Term, [fluent])])
        ;   warn(D, in(N, Term), Format, [Term, '$hint'(Term, [fluent])])
        )
    ;   callable(Other),
        named(D, fluent, Other),
        comes_from_nowhere(D, Term)
    ->  Format = "~w is named nowhere but in comparisons, so ~w never has that value~w",
        ( likely_meant(D, Term, Meant) -> Close = [Meant] ; Close = [] ),
        Arguments = [Term, Other, '$hint'(Term, [among(Close)])],
        (   Close \== [],
            mentioned(D, Term, 1)
        ->  flag(Site, Term, Format, Arguments)
        ;   warn(D, in(N, Term), Format, Arguments)
        )
    ;   true
    ).

comes_from_nowhere(D, Term) :-
    atom(Term),
    \+ is_data(D, Term),
    must_be_written(D, Term).

% No rule can bring the atom about without naming it.
must_be_written(D, Atom) :-
    \+ memberchk(Atom, [true, false]),
    \+ recall(D, builds_names, _),
    \+ recall(D, trusted, true).

%!  check_constant(+Constant, +Term, +Use, +Site) is det.
%
%   Constant is an argument of Term, whose declaration allows any. If Use is `read`, Term only asks
%   about something, which another clause must bring about; otherwise it is `made`.

check_constant(Constant, Term, Use, site(D, _, _, Severity)) :-
    (   mentioned(D, Constant, 1),
        must_be_written(D, Constant)
    ->  Format = "~w, in ~w, is named nowhere else~w",
        (   likely_meant(D, Constant, Meant)
        ->  Arguments = [Constant, Term, '$hint'(Constant, [among([Meant])])],
            (   Use-Severity == read-error
            ->  complain(D, near(Constant), Format, Arguments)
            ;   warn(D, near(Constant), Format, Arguments)
            )
        ;   Use == read
        ->  warn(D, near(Constant), Format, [Constant, Term, '$text'("")])
        ;   true
        )
    ;   true
    ).

% Each search goes through all constants, so a file of many lone ones gets only the first hundred.
likely_meant(D, Atom, Meant) :-
    append_entry(D, searches, true, Count),
    Count < 100,
    findall(Constant, entry(D, constants, _, Constant), Constants),
    closest(Atom, Constants, Meant).

% The axioms spell out all the Values that a fluent of this name can have, and Value is not one.
lacks_value(D, Fluent, Value, Values) :-
    same_functor(Fluent, F),
    memo_test(D, spelt_out(F), note_values(D, F)),
    \+ recall(D, may_be(F, Value), _),
    recall(D, possible_values(F), Values).

note_values(D, F) :-
    findall(V, value(D, F, V), All),
    sort(All, Values),
    ground(Values),
    remember(D, possible_values(F), Values),
    forall(( member(V, Values), atom(V) ), remember(D, may_be(F, V), true)).

value(D, F, V) :-
    (   declared_clause(D, initially(F, V), _, _)
    ;   declared_clause(D, causes_val(_, F, V, _), _, _)
    ;   declared_clause(D, sensed_value(F, V, _), _, _)
    ;   declared_clause(D, unknown(F, Values), _, _),
        ( is_list(Values) -> member(V, Values) ; true )
    ;   once(( named(D, relational, F)
             ; switchable(D, F)
             ; member(Axiom, [causes_true(_, F, _), causes_false(_, F, _), ssa(F, _, _)]),
               declares(D, Axiom)
             )),
        member(V, [true, false])
    ).

% How often the files and arguments name each functor, in all and outside the comparisons of conditions.
mentioned(D, Term, Count) :-
    census(D),
    functor(Term, Name, Arity),
    ( recall(D, mentions(Name, Arity), Known) -> true ; Known = 0 ),
    Known =< Count.

is_data(D, Term) :-
    census(D),
    functor(Term, Name, Arity),
    recall(D, data(Name, Arity), _).

census(D) :-
    memo(D, census, true,
         forall(entry(D, read, _, clause(Head, Body, _, _)),
                ( count(D, head, Head), count(D, body, Body) ))),
    forall(( entry(D, arguments, N, Term), first_time(D, counted(N)) ), count(D, head, Term)).

count(D, Place, Term) :-
    (   callable(Term)
    ->  functor(Term, Name, Arity),
        ( recall(D, mentions(Name, Arity), Old) -> Count is Old + 1 ; Count = 1 ),
        remember(D, mentions(Name, Arity), Count),
        ( Place \== comparison, first_time(D, data(Name, Arity)) -> note_data(D, Term) ; true ),
        ( Place == head, memberchk(Name, [=, \=, ==, \==]) -> Inner = comparison ; Inner = Place ),
        Term =.. [_|Arguments],
        count_all(Arguments, D, Inner)
    ;   true
    ).

note_data(D, Term) :-
    (   atom(Term)
    ->  append_entry(D, constants, Term, _)
    ;   functor(Term, Name, _),
        (   builtin(Term, text)
        ;   memberchk(Name, [ format, term_to_atom, atom_string, string_to_atom, sub_atom,
                              char_code, upcase_atom, downcase_atom ])
        )
    ->  remember(D, builds_names, true)
    ;   true
    ).

count_all([], _, _).
count_all([Term|Terms], D, Place) :-
    (   Terms == []
    ->  count(D, Place, Term)
    ;   count(D, Place, Term),
        count_all(Terms, D, Place)
    ).

%!  check_stray(+Domain, +Clause, +Indicator) is det.
%
%   Clause is the first of a predicate. If nothing calls it, it may be meant as a declaration.

check_stray(D, N, Name/Arity) :-
    entry(D, clause, N, clause(Own, _, _, _)),
    findall(Other/Count,
            ( declaration(Head), functor(Head, Other, Count), may_be_meant(D, Head, Own) ),
            Declarations),
    (   memberchk(Name/Arity, [causes/3, causes/4]),
        \+ called_anywhere(D, Name/Arity)
    ->  complain(D, in(N, _), "~w is not supported, and its effects would be lost: state them with \c
                               causes_val/4, causes_true/3 or causes_false/3", [Name/Arity])
    ;   findall(Count, member(Name/Count, Declarations), Counts),
        last(Counts, Most),
        Counts = [Least|_],
        ( Arity > Most -> Count = Most ; Count = Least )
    ->  (   \+ called_anywhere(D, Name/Arity)
        ->  ( Count == 1 -> Noun = argument ; Noun = arguments ),
            complain(D, in(N, _), "~w takes ~w ~w, and has ~w here", [Name, Count, Noun, Arity])
        ;   true
        )
    ;   findall(Other, member(Other/Arity, Declarations), Names),
        closest(Name, Names, Closest),
        \+ called_anywhere(D, Name/Arity)
    ->  Format = "~w is no declaration, and nothing calls it; did you mean ~w?",
        (   likely_slip(D, N, Name, Closest)
        ->  complain(D, in(N, _), Format, [Name/Arity, Closest/Arity])
        ;   warn(D, in(N, _), Format, [Name/Arity, Closest/Arity])
        )
    ;   true
    ).

% A name that older domains were free to use is meant only where the first argument fits it.
may_be_meant(D, Declaration, Own) :-
    \+ knowledge_declaration(_, Declaration),
    (   subject(Declaration, Kind)
    ->  compound(Own),
        arg(1, Own, First),
        ( callable(First) -> named(D, Kind, First) ; var(First) ),
        \+ ( Declaration = senses(_, _), arg(2, Own, F), \+ ( callable(F), named(D, fluent, F) ) )
    ;   true
    ).

subject(senses(_, _), action).
subject(exog_failure(_, _), action).
subject(cancellable(_, _), action).
subject(sensed_value(_, _, _), fluent).

%!  check_yielded(+Domain, +Indicator) is det.
%
%   The domain keeps the name of a declaration for itself, which may not be what was meant.

check_yielded(D, Name/Arity) :-
    functor(Own, Name, Arity),
    (   entry(D, clause, N, clause(Own, _, _, _)),
        arg(1, Own, First),
        ( Name == min_slack ; callable(First), ( named(D, action, First) ; named(D, fluent, First) ) )
    ->  warn(D, in(N, _), "the domain calls ~w, so it is read as your own predicate, and declares \c
                           nothing", [Name/Arity])
    ;   true
    ).

% Short names such as block and pos are words in their own right, unless they speak of an action.
likely_slip(D, N, Name, Closest) :-
    entry(D, clause, N, clause(Head, _, _, _)),
    (   atom_length(Closest, Length), Length > 7
    ;   arg(_, Head, Argument),
        callable(Argument),
        (   named(D, action, Argument)
        ;   named(D, fluent, Argument)
        ;   compound(Argument), memberchk(Closest, [require, forbid, assume])
        ),
        Name \== prop
    ),
    !.
