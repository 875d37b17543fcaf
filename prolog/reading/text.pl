:- module(gocos_text,
          [ short_text/1,               % :Goal
            any_locale/1,               % :Goal
            plain_format/1,             % +Format
            format_text/4               % +Sink, +Format, +Arguments, +Domain
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arithmetic).
:- use_module('../base/diagnostics').
:- use_module('../base/limits').
:- use_module('../base/markers').
:- use_module('../base/store').

/** <module> Guards for the built-ins that work on text

One call of them could fill the memory, or take hours to read a number, and cannot be interrupted.
*/

:- meta_predicate
    short_text(0),
    any_locale(0).

%!  short_text(:Goal) is nondet.
%
%   Calls Goal, whose texts must be within the limit before and after.

short_text(Module:Goal) :-
    must_be_short(Goal),
    with_own_names(Module:Goal),
    must_be_short(Goal).

must_be_short(Goal) :-
    limit(text, Limit),
    (   forall(arg(_, Goal, Text), room_after(Text, Limit, _)),
        separators_fit(Goal, Limit)
    ->  true
    ;   functor(Goal, Name, Arity),
        limit_reached(nowhere, "~w built a text of more than ~w characters", [Name/Arity, Limit])
    ).

% Fails once Room0 is used up. A small integer may be a character code, and so counts as one.
room_after(Term, Room0, Room) :-
    (   nonvar(Term),
        Term = [First|Rest]
    ->  room_after(First, Room0, Room1),
        room_after(Rest, Room1, Room)
    ;   compound(Term)
    ->  Term =.. Parts,
        room_after(Parts, Room0, Room)
    ;   ( var(Term) ; Term == [] )
    ->  Room = Room0
    ;   ( integer(Term), abs(Term) < 0x110000 -> Length = 1 ; string_length(Term, Length) ),
        Room is Room0 - max(1, Length),
        Room >= 0
    ).

separators_fit(Goal, Limit) :-
    (   ( Goal = atomic_list_concat(Parts, Separator, _) ; Goal = concat_atom(Parts, Separator, _) ),
        is_list(Parts),
        atomic(Separator)
    ->  length(Parts, Count),
        string_length(Separator, Length),
        (Count - 1) * Length =< Limit
    ;   true
    ).

%!  any_locale(:Goal) is nondet.
%
%   Goal asks the C library about letters. It is refused where the locale would change its answer.

any_locale(Module:Goal) :-
    (   \+ upcase_atom('i\xe9\', 'I\xc9\'),
        arg(_, Goal, Text),
        character_in(Text, Code),
        ( Code > 127 ; memberchk(Code, [0'i, 0'I]), \+ upcase_atom(i, 'I') )
    ->  mistake(near(Goal), "~w would depend on the locale: set LC_ALL=C.UTF-8", [Goal])
    ;   with_own_names(Module:Goal)
    ).

character_in(Text, Code) :-
    (   integer(Text)
    ->  Code = Text
    ;   atomic(Text)
    ->  string_codes(Text, Codes),
        member(Code, Codes)
    ;   compound(Text),
        arg(_, Text, Part),
        character_in(Part, Code)
    ).

%!  plain_format(+Format) is semidet.
%
%   Other directives of format/3 can call goals, or pad without bound.

plain_format(Format) :-
    directives(Format, Letters),
    subtract(Letters, [w, a, d, q, s], []).

directives(Format, Letters) :-
    split_string(Format, "~", "", [_|Parts]),
    findall(Letter,
            ( member(Part, Parts), ( sub_atom(Part, 0, 1, _, Letter) -> true ; Letter = (~) ) ),
            Letters).

%!  format_text(+Sink, +Format, +Arguments, +Domain) is semidet.
%
%   As format/3, with a plain Format. A variable would be named by its address, so none may be left.

format_text(Sink, Format, Arguments, D) :-
    must_be_short(format(_, Format, Arguments)),
    ( ground(Arguments) -> true ; throw(error(instantiation_error, _)) ),
    ( is_list(Arguments) -> List = Arguments ; List = [Arguments] ),
    directives(Format, Letters),
    (   same_length(Letters, List)
    ->  maplist(prepared(D), Letters, List, Prepared)
    ;   throw(error(domain_error(arguments_of(Format), Arguments), _))
    ),
    atomic_list_concat(Parts, '~q', Format),
    atomic_list_concat(Parts, '~w', Unquoted),
    short_text(format(atom(Atom), Unquoted, Prepared)),
    ( Sink = atom(Text) -> Text = Atom ; Sink = string(Text), atom_string(Atom, Text) ).

% format/3 would write a term with the host's operators, and not with the domain's.
prepared(D, Letter, Argument, Prepared) :-
    (   memberchk(Letter-Quoted, [w-false, q-true])
    ->  domain_module(D, M),
        unescaped(Argument, Plain),
        format(string(Prepared), "~W", [Plain, [quoted(Quoted), numbervars(true), module(M)]])
    ;   ( Letter == d -> vet_expression(Argument, D) ; true ),
        Prepared = Argument
    ).
