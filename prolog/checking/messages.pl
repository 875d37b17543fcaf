:- module(gocos_messages,
          [ diagnostic/3,               % +Domain, +Finding, -Diagnostic
            errors/2                    % +Domain, -Diagnostics
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../reading/goals').
:- use_module(locate).
:- use_module('../reading/signature').
:- use_module('../base/store').
:- autoload(spelling, [suggestion/4]).

/** <module> Putting findings into words
*/

%!  diagnostic(+Domain, +Finding, -Diagnostic) is det.
%
%   Diagnostic is `[Message, File, Line, Column, Source]`, or as much of that as is known.

diagnostic(D, Finding, [Message|Place]) :-
    ( state_in_rule(D, Finding, Better) -> true ; Better = Finding ),
    Better = finding(Where, Format, Arguments),
    maplist(argument_text(D), Arguments, Texts),
    format(string(Plain), Format, Texts),
    (   locate(D, Where, Place0)
    ->  Place = Place0
    ;   Place = []
    ),
    (   subsumes_term(['$prolog'(error(syntax_error(_), _))], Arguments),
        Place = [_, _, _, Source],
        sub_string(Source, _, _, _, "<="),
        \+ sub_string(Source, _, _, _, "<=>")
    ->  string_concat(Plain, "; Prolog writes =< for <=", Message)
    ;   Message = Plain
    ).

% To the body of a rule, a fluent is just an undefined goal.
state_in_rule(D, finding(in(N, Goal), Undefined, _), finding(in(N, Goal), Format, Arguments)) :-
    callable(Goal),
    refusal(undefined(Goal), Undefined, _),
    (   named(D, fluent, Goal) -> Kind = "a fluent"
    ;   named(D, procedure, Goal) -> Kind = "a procedure"
    ;   Goal = running(_), Kind = "a fluent"
    ),
    entry(D, clause, N, clause(Head, false, _, _)),
    condition_place(Head, Goal, Advice, Term),
    Format = "~w is ~w, and the body of a rule cannot read the state: ~w ~w",
    Arguments = [Goal, '$text'(Kind), '$text'(Advice), Term].

condition_place(Head, Goal, Advice, Term) :-
    functor(Head, Name, _),
    (   Head = duration(A, Min, Max)
    ->  Advice = "duration/4 takes a condition, as in",
        Term = duration(A, Min, Max, Goal)
    ;   memberchk(Name, [ poss, causes_val, causes_true, causes_false, ssa, resets, deadline,
                          duration, exog_failure, cancellable, sensed_value, proc ])
    ->  Advice = "move it into a condition in the head of",
        Term = Name
    ;   declaration(Head)
    ->  Advice = "only a condition can, and there is none in",
        Term = Name
    ;   Advice = "pass a value as an argument, or define a condition by",
        Term = proc(Head, '$VAR'('Condition'))
    ).

%!  errors(+Domain, -Diagnostics) is det.
%
%   The recorded errors, but for those that may only follow from a clause that could not be read.

errors(D, Diagnostics) :-
    findall(Diagnostic,
            ( recorded_error(D, Finding),
              \+ follows_from_syntax(D, Finding),
              diagnostic(D, Finding, Diagnostic)
            ),
            Diagnostics).

follows_from_syntax(D, finding(Where, _, Arguments)) :-
    \+ memberchk(Where, [at(_, _), place(_, _, _, _)]),
    member(Argument, Arguments),
    subsumes_term('$hint'(_, _), Argument),
    Argument = '$hint'(Term, _),
    callable(Term),
    functor(Term, Name, _),
    entry(D, broken, _, span(File, Start, End)),
    recall(D, text(File), Text),
    Length is min(End, 1 << 30) - Start,
    sub_string(Text, Start, Length, _, Clause),
    split_string(Clause, " \t\n()[]{},.;:|'\"=<>+-*/\\?", "", Words),
    atom_string(Name, Word),
    memberchk(Word, Words).

argument_text(D, Argument, Text) :-
    (   nonvar(Argument),
        special(Argument, D, Text0)
    ->  Text = Text0
    ;   shown(Argument, Whole),
        abridged(Whole, Text)
    ).

special('$text'(Text), _, Text) :-
    atomic(Text).
special('$terms'(Terms), D, Text) :-
    is_list(Terms),
    maplist(argument_text(D), Terms, Texts),
    atomic_list_concat(Texts, ', ', Text).
special('$hint'(Term, Kinds), D, Text) :-
    is_list(Kinds),
    (   memberchk(fluent, Kinds),
        restoration(D, Term, Clause)
    ->  shown(Clause, Shown),
        format(string(Text), "; if it is a fluent with a situation argument, add ~w.", [Shown])
    ;   suggestion(D, Term, Kinds, Suggestion)
    ->  argument_text(D, Suggestion, Shown),
        ( for_many(Term, Suggestion, Advice) -> true ; Advice = "" ),
        format(string(Text), "; did you mean ~w?~w", [Shown, Advice])
    ;   memberchk(declared_by(Names), Kinds)
    ->  format(string(Text), "; declare it with ~w", [Names])
    ;   Text = ""
    ).
special('$prolog'(Exception), D, Text) :-
    (   nonvar(Exception),
        Exception = error(Error, _),
        nonvar(Error),
        cause(Error, Format0, Arguments0)
    ->  Format = Format0, Arguments = Arguments0
    ;   ( subsumes_term(thrown(_), Exception) -> Exception = thrown(Ball) ; Ball = Exception ),
        Format = "it throws ~w", Arguments = [Ball]
    ),
    maplist(argument_text(D), Arguments, Texts),
    format(string(Text), Format, Texts).

% Whoever gives a binary operator a list or a third argument needs to know how to join many.
for_many(Term, Name/2, Advice) :-
    memberchk(Name, [and, or, conc, pconc, ndet]),
    compound(Term),
    compound_name_arguments(Term, Name, Arguments),
    ( Arguments = [Many] -> is_list(Many) ; Arguments = [_, _, _|_] ),
    ( Name == conc -> Other = ", or write rconc([A, B, C])" ; Other = "" ),
    format(string(Advice), " To join more than two, nest it as in ~w(A, ~w(B, C))~w",
           [Name, Name, Other]).

restoration(D, Term, restoreSitArg(F, S, Goal)) :-
    callable(Term),
    functor(Term, Name, Arity),
    functor(F, Name, Arity),
    F =.. Parts,
    append(Parts, [S], Parts1),
    Goal =.. Parts1,
    entry(D, clause, _, clause(Head, _, _, _)),
    subsumes_term(Goal, Head),
    Last is Arity + 1,
    arg(Last, Head, Situation),
    (   ( Situation == s0 ; subsumes_term(do(_, _), Situation) )
    ;   var(Situation),
        recall(D, ordinary(poss, 2), _)
    ),
    !,
    numbervars(F, 0, _),
    S = '$VAR'('S').

abridged(Whole, Text) :-
    (   sub_string(Whole, 0, 200, More, Start),
        More > 0
    ->  string_concat(Start, "...", Text)
    ;   Text = Whole
    ).

cause(syntax_error(What), "syntax error: ~w", ['$text'(Text)]) :-
    syntax(What, Text).
cause(instantiation_error, "a variable has no value yet", []).
cause(type_error(evaluable, Name/0), "~w is not a number~w", [Name, '$hint'(Name, [fluent])]) :- !.
cause(type_error(evaluable, Name), "~w is not an arithmetic function", [Name]) :- !.
cause(type_error(Type, Term), "~w is not of the type ~w", [Term, Type]).
cause(domain_error(Domain, Term), "~w is outside the domain ~w", [Term, Domain]).
cause(evaluation_error(zero_divisor), "it divides by zero", []) :- !.
cause(evaluation_error(What), "its arithmetic fails (~w)", [What]).
cause(existence_error(Kind, What), "there is no ~w ~w", [Kind, What]).
cause(permission_error(Action, _, What), "Prolog cannot ~w ~w", [Action, What]).
cause(representation_error(What), "it passes Prolog's limit on ~w", [What]).
cause(resource_error(_), "it is too large or nests too deeply", []).

syntax(What, Text) :-
    functor(What, Name, _),
    (   syntax_text(Name, Text0)
    ->  Text = Text0
    ;   atomic_list_concat(Words, '_', Name),
        atomic_list_concat(Words, ' ', Text)
    ).

syntax_text(operator_expected, "a comma, an operator or a full stop is missing").
syntax_text(cannot_start_term, "a term is missing, or the brackets do not match").
syntax_text(end_of_clause_expected, "the clause should end here; do the brackets match?").
syntax_text(end_of_clause, "the clause ends too early; do the brackets match?").
syntax_text(end_of_file, "the file ends inside a clause; is a full stop missing?").
syntax_text(end_of_file_in_quoted, "a quote is never closed").
syntax_text(end_of_file_in_block_comment, "a comment is never closed").
syntax_text(end_of_term_expected, "one term is expected, and more follows").
syntax_text(operator_clash, "these operators need parentheses").
syntax_text(operator_balance, "an operator lacks an operand").
syntax_text(quoted_punctuation, "a term is missing before this comma or bar").
