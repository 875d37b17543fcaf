:- module(gocos_markers,
          [ escaped/2,                  % +Term, -Escaped
            unescaped/2,                % +Escaped, -Term
            with_own_names/1            % :Goal
          ]).

/** <module> Keeping a domain's terms apart from our markers

We put markers such as `'$v'(x)` and `'$unset'` among a domain's terms. Where the domain uses such a
name itself, it gets one more `$` on its way in, and loses that on its way out. So a term that looks
like a marker is one.
*/

:- meta_predicate with_own_names(0).

marker('$any').
marker('$declared').
marker('$duration').
marker('$hash').
marker('$hint').
marker('$is').
marker('$listed').
marker('$program').
marker('$prolog').
marker('$proposes').
marker('$quantity').
marker('$query').
marker('$reiter').
marker('$situation').
marker('$state').
marker('$terms').
marker('$text').
marker('$unless_unbound').
marker('$unlisted').
marker('$unnamed').
marker('$unset').
marker('$v').

%!  escaped(+Term, -Escaped) is det.
%!  unescaped(+Escaped, -Term) is det.
%
%   The two share their variables.

escaped(Term, Escaped) :-
    renamed(in, Term, Escaped).

unescaped(Escaped, Term) :-
    renamed(out, Escaped, Term).

%!  with_own_names(:Goal) is nondet.
%
%   Goal takes names apart or builds them, so it must see them as the domain wrote them.

with_own_names(Module:Goal) :-
    copy_term(Goal, Copy),
    unescaped(Copy, Plain),
    call(Module:Plain),
    escaped(Plain, Answer),
    Goal = Answer.

renamed(Way, Term, Renamed) :-
    (   atom(Term)
    ->  new_name(Way, Term, Renamed)
    ;   compound(Term)
    ->  compound_name_arguments(Term, Name, Arguments),
        new_name(Way, Name, NewName),
        all_renamed(Arguments, Way, NewArguments),
        compound_name_arguments(Renamed, NewName, NewArguments)
    ;   Renamed = Term
    ).

all_renamed([], _, []).
all_renamed([Term|Terms], Way, [Renamed|Rest]) :-
    renamed(Way, Term, Renamed),
    all_renamed(Terms, Way, Rest).

new_name(Way, Name, NewName) :-
    (   atom(Name),
        sub_atom(Name, 0, 1, _, $),
        ( Way == in -> reserved(Name), atom_concat($, Name, Other) ; shorter(Name, Other) )
    ->  NewName = Other
    ;   NewName = Name
    ).

% What an escaped name looks like is escaped as well, or two names would become one.
reserved(Name) :-
    ( marker(Name) -> true ; shorter(Name, _) ).

shorter(Name, Shorter) :-
    atom_concat($, Shorter, Name),
    reserved(Shorter).
