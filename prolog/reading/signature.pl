:- module(gocos_signature,
          [ collect_names/1,            % +Domain
            named/3,                    % +Domain, +Kind, +Term
            stands_for_value/2,         % +Domain, +Term
            is_instance/3,              % +Domain, +Kind, +Term
            has_instance/3,             % +Domain, +Kind, +Pattern
            few_answers/3,              % +Template, :Goal, -Answers
            instances/4,                % +Domain, +Kind, +Pattern, -Instances
            instance_of/3,              % +Domain, +Kind, ?Pattern
            bodies/3                    % +Domain, +Call, -Bodies
          ]).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module(domain).
:- use_module('../base/limits').
:- use_module('../base/store').

/** <module> The names that a domain declares

Kind is `fluent`, `relational`, `action` (a `prim_action`), `exogenous`, `clock` or `procedure`.
A declared instance is *open* if it keeps a variable, as in `prim_action(say(_))`.
*/

declaring(fluent,     F, rel_fluent(F)).
declaring(fluent,     F, fun_fluent(F)).
declaring(fluent,     F, prim_fluent(F)).
declaring(relational, F, rel_fluent(F)).
declaring(action,     A, prim_action(A)).
declaring(exogenous,  A, exog_action(A)).
declaring(clock,      X, clock(X)).
declaring(procedure,  P, proc(P, _)).

%!  collect_names(+Domain) is det.

collect_names(D) :-
    forall(( declaring(Kind, Term, Declaration),
             declared_clause(D, Declaration, N, IsFact)
           ),
           noting_mistakes(D, collect(D, Kind, Term, Declaration, N, IsFact))).

collect(D, Kind, Term, Declaration, N, IsFact) :-
    (   IsFact == true
    ->  add_instance(D, Kind, N, Term)
    ;   var(Term)
    ->  bounded(step, blaming(Declaration,
                              findall(Term, each_declared(D, Declaration, Term, N), Terms))),
        forall(member(Instance, Terms), add_instance(D, Kind, N, Instance))
    ;   add_name(D, Kind, N, Term),
        Kind \== procedure,
        few_answers(Term, declared(D, Declaration, N), Terms)
    ->  forall(member(Instance, Terms), add_instance(D, Kind, N, Instance))
    ;   true
    ).

%!  few_answers(+Template, :Goal, -Answers) is semidet.
%
%   As findall/3, but fails if Goal cannot soon list them: a rule may need its arguments bound.

:- meta_predicate few_answers(?, 0, -).

few_answers(Template, Goal, Answers) :-
    catch(call_with_inference_limit(findall(Template, Goal, Found), 500_000, Result),
          gocos(Kind, Finding),
          ( Kind == cancelled -> throw(gocos(Kind, Finding)) ; fail )),
    Result \== inference_limit_exceeded,
    copy_term(Found, Answers, _).

add_instance(D, Kind, N, Term) :-
    add_name(D, Kind, N, Term),
    (   ( Kind == procedure ; cut_off(D, Kind, Term) )
    ->  true
    ;   ground(Term)
    ->  remember(D, instance(Kind, Term), true)
    ;   functor(Term, Name, Arity),
        remember(D, open(Kind, Name, Arity), true)
    ).

% Clauses are asked one by one, which bypasses the cut of an earlier one.
cut_off(D, Kind, Term) :-
    recall(D, cuts, true),
    ground(Term),
    \+ ( declaring(Kind, Term, Declaration), declared(D, Declaration, _) ).

add_name(D, Kind, N, Term) :-
    (   callable(Term),
        Term \= [_|_]
    ->  functor(Term, Name, Arity),
        intern(D, names(Kind), Name/Arity, _),
        remember(D, name(Kind, Name, Arity), true)
    ;   mistake(in(N, Term), "~w cannot be declared: a name is an atom, or an atom with arguments",
                [Term])
    ).

%!  named(+Domain, +Kind, +Term) is semidet.
%
%   Something of Kind has the name and arity of Term.

named(D, Kind, Term) :-
    functor(Term, Name, Arity),
    recall(D, name(Kind, Name, Arity), _).

%!  stands_for_value(+Domain, +Term) is semidet.
%
%   As an argument, Term is a fluent's value. In Reiter's style it is a name like any other.

stands_for_value(D, Term) :-
    functor(Term, Name, Arity),
    recall(D, name(fluent, Name, Arity), _),
    \+ recall(D, situational(Name, Arity), _).

%!  is_instance(+Domain, +Kind, +Term) is semidet.
%
%   The ground Term is declared.

is_instance(D, Kind, Term) :-
    (   recall(D, instance(Kind, Term), _)
    ->  true
    ;   named(D, Kind, Term),
        declaring(Kind, Term, Declaration),
        declared(D, Declaration, _)
    ->  true
    ).

%!  has_instance(+Domain, +Kind, +Pattern) is semidet.
%
%   Pattern unifies with a declared instance, or there is no telling.

has_instance(D, Kind, Pattern) :-
    named(D, Kind, Pattern),
    (   ground(Pattern),
        recall(D, instance(Kind, Pattern), _)
    ->  true
    ;   \+ \+ ( declaring(Kind, Pattern, Declaration),
                (   few_answers(x, once(declared(D, Declaration, _)), Answers)
                ->  (   Answers \== []
                    ;   \+ ground(Pattern),
                        declared_clause(D, Declaration, N, false),
                        ( only_tests(D, N) ; overlooked(D, Declaration, Pattern, N) )
                    )
                ;   true
                )
              )
    ).

%!  instances(+Domain, +Kind, +Pattern, -Instances) is det.
%!  instance_of(+Domain, +Kind, ?Pattern) is nondet.
%
%   The declared instances that unify with Pattern, in order. A declaration that can test its
%   argument but not list it counts as open.

instances(D, Kind, Pattern, Instances) :-
    (   ground(Pattern)
    ->  ( is_instance(D, Kind, Pattern) -> Instances = [Pattern] ; Instances = [] )
    ;   memo(D, instances(Kind, Pattern), Instances, list_instances(D, Kind, Pattern, Instances))
    ).

instance_of(D, Kind, Pattern) :-
    instances(D, Kind, Pattern, Instances),
    member(Pattern, Instances).

list_instances(D, Kind, Pattern, Instances) :-
    findall(Pattern, ( instance(D, Kind, Pattern), \+ cut_off(D, Kind, Pattern) ), Found),
    copy_term(Found, All, _),
    list_to_set(All, Instances).

instance(D, Kind, Term) :-
    declaring(Kind, Term, Declaration),
    findall(N, declared_clause(D, Declaration, N, _), Clauses),
    member(N, Clauses),
    copy_term(Declaration, Asked),
    catch(blaming(Asked, findall(Asked, declared(D, Asked, N), Answers)),
          gocos(mistake, finding(_, _, [_, '$prolog'(error(instantiation_error, _))])),
          Answers = open),
    (   ( Answers == open ; Answers == [], \+ ground(Term), only_tests(D, N) )
    ->  declared_clause(D, Declaration, N, _)
    ;   member(Declaration, Answers)
    ;   overlooked(D, Declaration, Term, N),
        ( ground(Term) -> is_instance(D, Kind, Term) ; true )
    ).

% A body that begins with `integer(N)` fails on an unbound argument, though it has instances.
only_tests(D, N) :-
    recall(D, begins_with_test(N), _).

%!  bodies(+Domain, +Call, -Bodies) is det.
%
%   Bodies holds `Head-Body` for each `proc` that matches Call.

bodies(D, Call, Bodies) :-
    blaming(Call, findall(Call-Body, declared(D, proc(Call, Body), _), Bodies)).
