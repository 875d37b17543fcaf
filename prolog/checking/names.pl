:- module(gocos_names,
          [ check_fluent/2,             % ?Fluent, +Site
            fluent_instance/2,          % +Fluent, +Site
            check_event/3,              % ?Term, +Place, +Site
            check_pattern/2,            % ?Term, +Site
            check_arguments/4,          % ?Term, +Kind, +Use, +Site
            must_last/3,                % ?Action, +Term, +Site
            lasts/2,                    % +Domain, +Pattern
            check_switched/2,           % ?Fluent, +Site
            switchable/2,               % +Domain, +Fluent
            no_instance/4,              % +Term, +Noun, +Kind, +Site
            pattern/3                   % +Term, +Site, -Pattern
          ]).
:- use_module(library(lists)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../theory/durative').
:- use_module('../reading/goals').
:- use_module('../reading/signature').
:- use_module(site).
:- use_module('../base/store').
:- use_module('../base/terms').
:- autoload(spelling, [suggestion/4]).
:- autoload(typos, [check_constant/4]).

/** <module> Checking that a fluent, an action or a step is declared
*/

%!  check_fluent(?Fluent, +Site) is det.
%
%   Fluent stands where a declaration names one, so its arguments are not evaluated.

check_fluent(F, Site) :-
    Site = site(D, _, Origin, _),
    (   var(F)
    ->  true
    ;   \+ ( callable(F), named(D, fluent, F) )
    ->  flag(Site, F, "~w is not a declared fluent~w",
             [F, '$hint'(F, [fluent, declared_by("rel_fluent or fun_fluent")])])
    ;   Origin == written,
        \+ recall(D, instance(fluent, F), _),
        argument_of(F, Argument),
        subterm(Argument, Inner),
        callable(Inner),
        stands_for_value(D, Inner),
        \+ ( ground(Inner), \+ is_instance(D, fluent, Inner) ),
        ( unlisted(D, fluent, F) ; \+ has_instance(D, fluent, F) )
    ->  flag(Site, Inner, "in ~w, the fluent ~w is not replaced by its value: write a variable X \c
                           in its place, and the condition X = ~w", [F, Inner, Inner])
    ;   has_instance(D, fluent, F)
    ->  check_arguments(F, fluent, made, Site)
    ;   no_instance(F, "fluent", fluent, Site)
    ).

%!  fluent_instance(+Fluent, +Site) is det.
%
%   Fluent is read, so its arguments are evaluated.

fluent_instance(F, Site) :-
    Site = site(D, _, _, _),
    check_arguments(F, fluent, read, Site),
    (   has_instance(D, fluent, F)
    ->  true
    ;   pattern(F, Site, Pattern),
        has_instance(D, fluent, Pattern)
    ->  true
    ;   no_instance(F, "fluent", fluent, Site)
    ).

%!  check_event(?Term, +Place, +Site) is det.
%
%   Term names an action, or a step of a durative one. Place is `occurs`, `ssa` or `effect`; only the
%   last gives a meaning to a durative action's own name.

check_event(Term, Place, Site) :-
    Site = site(D, N, _, _),
    (   var(Term)
    ->  true
    ;   callable(Term),
        member(Kind, [action, exogenous]),
        has_instance(D, Kind, Term)
    ->  (   ( Place == effect ; \+ lasts(D, Term) )
        ->  true
        ;   Place == occurs
        ->  flag(Site, occurs(Term), "~w is ambiguous, as ~w has a duration: write ~w or ~w",
                 [occurs(Term), Term, occurs(start(Term)), occurs(end(Term))])
        ;   warn(D, in(N, Term), "this axiom never sees ~w, which has a duration, but only ~w and ~w",
                 [Term, start(Term), end(Term)])
        )
    ;   switch(D, Term, F, _)
    ->  check_fluent(F, Site)
    ;   step_of(D, Term, A)
    ->  must_last(A, Term, Site),
        check_closing(Term, Site)
    ;   callable(Term),
        member(Kind, [action, exogenous]),
        named(D, Kind, Term)
    ->  no_instance(Term, "action", Kind, Site)
    ;   flag(Site, Term, "~w is not a declared action~w",
             [Term, '$hint'(Term, [action, exogenous, declared_by("prim_action")])])
    ).

% Term is meant as a step of A, and not as an action of the domain that has such a name.
step_of(D, Term, A) :-
    part_of(Term, A),
    (   ( named(D, action, Term) ; named(D, exogenous, Term) )
    ->  callable(A),
        named(D, action, A)
    ;   true
    ).

check_closing(Term, site(D, N, Origin, _)) :-
    (   Origin == written,
        closed_by(Term, Declaration),
        \+ declares(D, Declaration)
    ->  functor(Declaration, Name, Arity),
        warn(D, in(N, Term), "~w never happens, as no ~w is declared for it", [Term, Name/Arity])
    ;   true
    ).

closed_by(end(A, _), senses(A, _)).
closed_by(failed(A), exog_failure(A, _)).
closed_by(cancel(A), cancellable(A, _)).

%!  check_pattern(?Term, +Site) is det.
%
%   Term is matched with the actions that happen, and their arguments have been evaluated by then.

check_pattern(Term, Site) :-
    Site = site(D, _, _, _),
    (   part_of(Term, A),
        \+ named(D, action, Term),
        \+ named(D, exogenous, Term)
    ->  check_pattern(A, Site)
    ;   unlisted(D, action, Term),
        argument_of(Term, F),
        callable(F),
        stands_for_value(D, F)
    ->  flag(Site, F, "~w never matches, as the fluent ~w is replaced by its value when the action \c
                       is taken: write a variable there", [Term, F])
    ;   check_arguments(Term, action, read, Site)
    ).

%!  check_arguments(?Term, +Kind, +Use, +Site) is det.
%
%   Where Term is declared with unbound arguments, no list of instances shows a slip in them.

check_arguments(Term, Kind, Use, Site) :-
    Site = site(D, N, Origin, _),
    forall(( unlisted(D, Kind, Term),
             argument_of(Term, Constant),
             atom(Constant),
             \+ named(D, fluent, Constant),
             ( Origin == written -> true ; required_by_name(D, N, Constant) ),
             unvisited(D, constant(Constant, Use))
           ),
           check_constant(Constant, Term, Use, Site)).

% Only a constant that the specification spells out is checked. One that a rule supplies may be
% supplied to the program as well, and so need not be named a second time.
required_by_name(D, N, Constant) :-
    entry(D, clause, N, clause(Head, _, _, _)),
    ( Head = require(_) ; Head = forbid(_) ),
    subterm(Head, Constant),
    !.

unlisted(D, Kind, Term) :-
    compound(Term),
    functor(Term, Name, Arity),
    recall(D, open(Kind, Name, Arity), _),
    \+ recall(D, instance(Kind, Term), _).

%!  must_last(?Action, +Term, +Site) is det.
%
%   Term speaks of a step of Action, or of its running.

must_last(A, Term, Site) :-
    Site = site(D, _, Origin, _),
    (   var(A)
    ->  true
    ;   \+ ( callable(A), has_instance(D, action, A) ),
        \+ part_of(A, _),
        \+ ( callable(A), has_instance(D, exogenous, A) )
    ->  check_event(A, effect, Site)
    ;   lasts(D, A)
    ->  true
    ;   Origin == derived, named(D, action, A), compound(A),
        same_functor(A, Other), may_last(D, Other)
    ->  true
    ;   flag(Site, Term, "there is no ~w, as ~w has no duration~w",
             [Term, A, '$hint'(duration, [])])
    ).

%!  lasts(+Domain, +Pattern) is semidet.
%
%   Some instance of Pattern is durative, or there is no telling.

lasts(D, A) :-
    may_last(D, A),
    (   ground(A)
    ->  durative(D, A)
    ;   few_answers(Actions, durative_instances(D, A, Actions), [Found])
    ->  Found \== []
    ;   true
    ).

%!  check_switched(?Fluent, +Site) is det.
%
%   The program sets or unsets Fluent.

check_switched(F, Site) :-
    Site = site(D, _, _, _),
    (   callable(F),
        named(D, fluent, F)
    ->  functor(F, Name, Arity),
        remember(D, switched(Name, Arity), true),
        fluent_instance(F, Site)
    ;   check_fluent(F, Site),
        remember(D, switched(any), true)
    ).

%!  switchable(+Domain, +Fluent) is semidet.
%
%   The program may `set` or `unset` a fluent of that name.

switchable(D, F) :-
    functor(F, Name, Arity),
    ( recall(D, switched(Name, Arity), _) ; recall(D, switched(any), _) ),
    !.

%!  no_instance(+Term, +Noun, +Kind, +Site) is det.
%
%   Term has a declared name, but matches no instance.

no_instance(Term, Noun, Kind, Site) :-
    Site = site(D, N, Origin, _),
    Format = "~w is not a declared instance of its ~w~w",
    Arguments = [Term, '$text'(Noun), '$hint'(Term, [Kind])],
    (   compound(Term),
        \+ ( arg(_, Term, Argument), nonvar(Argument) )
    ->  true
    ;   Origin == written
    ->  flag(Site, Term, Format, Arguments)
    ;   argument_of(Term, Slip),
        atom(Slip),
        unvisited(D, derived(N, Kind)),
        suggestion(D, Term, [Kind], _)
    ->  warn(D, near(Slip), Format, Arguments)
    ;   true
    ).

argument_of(Term, Argument) :-
    compound(Term),
    arg(_, Term, Argument).

%!  pattern(+Term, +Site, -Pattern) is det.
%
%   What Term may become when the fluents in its arguments are replaced by their values.

pattern(Term, Site, Pattern) :-
    map_arguments(argument_pattern(Site), Term, Pattern).

argument_pattern(Site, Term, Pattern) :-
    Site = site(D, _, _, _),
    (   callable(Term),
        stands_for_value(D, Term)
    ->  ( defined(D, Term) -> true ; fluent_instance(Term, Site) )
    ;   subsumes_term(running(_), Term)
    ->  true
    ;   pattern(Term, Site, Pattern)
    ).
