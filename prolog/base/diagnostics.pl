:- module(gocos_diagnostics,
          [ mistake/3,                  % +Where, +Format, +Arguments
            complain/4,                 % +Domain, +Where, +Format, +Arguments
            warn/4,                     % +Domain, +Where, +Format, +Arguments
            recorded_error/2,           % +Domain, -Finding
            noting_mistakes/2,          % +Domain, :Goal
            blaming/2,                  % +Culprit, :Goal
            interruption/1,             % @Exception
            action_text/2,              % +Term, -Text
            shown/2                     % +Term, -Text
          ]).
:- use_module(markers).
:- use_module(store).
:- use_module(terms).

/** <module> Raising errors and warnings

A finding is `finding(Where, Format, Arguments)`. It stays a term until messages.pl words and places
it, so a domain without mistakes never pays for that. Where is one of:

  - `at(File, Offset)`: a character of a file;
  - `place(File, Line, Start, End)`: the start of a clause or directive, as reader.pl has found it;
  - `in(Clause, Culprit)`: the subterm of a numbered clause that looks most like Culprit;
  - `near(Culprit)`: the same, in any clause;
  - `file(File)`, or `nowhere`.

Each argument fills a `~w`. It is shown as a term, unless it is `'$text'(Text)`, `'$terms'(List)`,
`'$hint'(Term, Kinds)` for a "did you mean", or `'$prolog'(Error)`.
*/

:- meta_predicate
    noting_mistakes(+, 0),
    blaming(+, 0).

%!  mistake(+Where, +Format, +Arguments)
%
%   Throws `gocos(mistake, Finding)`.

mistake(Where, Format, Arguments) :-
    throw(gocos(mistake, finding(Where, Format, Arguments))).

%!  complain(+Domain, +Where, +Format, +Arguments) is det.
%!  warn(+Domain, +Where, +Format, +Arguments) is det.
%
%   Records an error or a warning, and goes on.

complain(D, Where, Format, Arguments) :-
    record(D, error, finding(Where, Format, Arguments)).

warn(D, Where, Format, Arguments) :-
    record(D, warning, finding(Where, Format, Arguments)).

record(D, Severity, Finding) :-
    ( Severity == error -> error_table(D, Table) ; Table = Severity ),
    (   table_size(D, Table, Size),
        Size < 100                      % nobody reads more, and to locate each takes a search
    ->  copy_term(Finding, Plain, _),
        intern(D, Table, Plain, _)
    ;   true
    ).

%!  recorded_error(+Domain, -Finding) is nondet.
%
%   The errors of the latest query, or of the files if there has been none.

recorded_error(D, Finding) :-
    error_table(D, Table),
    entry(D, Table, _, Finding).

error_table(D, errors(Round)) :-
    table_size(D, query, Round).

%!  noting_mistakes(+Domain, :Goal) is det.
%
%   Runs Goal once, and records its mistake as an error.

noting_mistakes(D, Goal) :-
    ignore(catch(Goal, gocos(mistake, Finding), record(D, error, Finding))).

%!  blaming(+Culprit, :Goal) is nondet.
%
%   Goal runs the user's code. What it throws becomes a mistake or a limit that names Culprit.

blaming(Culprit, Goal) :-
    catch(Goal, Exception, blame(Exception, Culprit)).

blame(inference_limit_exceeded, Culprit) :- !,
    throw(gocos(limit, finding(near(Culprit),
        "the limit on inferences was reached in ~w, which may never end", [Culprit]))).
blame(error(resource_error(_), _), Culprit) :- !,
    throw(gocos(limit, finding(near(Culprit),
        "Prolog's stack limit was reached in ~w, which may never end", [Culprit]))).
blame(Exception, _) :-
    interruption(Exception),
    !,
    throw(Exception).
blame(Exception, Culprit) :-
    mistake(near(Culprit), "~w cannot be evaluated: ~w", [Culprit, '$prolog'(Exception)]).

%!  interruption(@Exception) is semidet.
%
%   Exception is ours or the system's, so a domain must not catch it.

interruption(gocos(_, _)).
interruption(inference_limit_exceeded).
interruption(time_limit_exceeded).
interruption(error(resource_error(_), _)).
interruption('$aborted').
interruption(unwind(_)).

%!  action_text(+Term, -Text) is det.
%
%   As writeq/1 prints it with the standard operators.

action_text(Term, Text) :-
    quoted(Term, Quoted),
    (   sub_string(Quoted, _, _, _, "$$")
    ->  unescaped(Term, Plain),
        quoted(Plain, Text)
    ;   Text = Quoted
    ).

quoted(Term, Text) :-
    format(string(Text), "~W", [Term, [quoted(true), module(system)]]).

%!  shown(+Term, -Text) is det.
%
%   Term as a user would write it.

shown(Term, Text) :-
    copy_term(Term, Copy, _),
    (   acyclic_term(Copy)
    ->  as_written(Copy, Unmarked),
        unescaped(Unmarked, Written),
        numbervars(Written, 0, _, [singletons(true)])
    ;   Written = '...'
    ),
    format(string(Text), "~W",
           [Written, [quoted(true), module(system), numbervars(true), spacing(next_argument)]]).

as_written(Term, Written) :-
    (   \+ compound(Term)
    ->  Written = Term
    ;   Term = '$v'(Name)
    ->  Written = Name
    ;   Term = '$is'(Action, Pattern)
    ->  as_written(Action = Pattern, Written)
    ;   Term = '$situation'(_, _, Fluent)
    ->  as_written(Fluent, Written)
    ;   Term = '$state'(_)
    ->  Written = '$VAR'('S')
    ;   ( Term = '$listed'(Goal) ; Term = '$proposes'(Goal) )
    ->  as_written(Goal, Written)
    ;   map_arguments(as_written, Term, Written)
    ).
