:- module(gocos_enumeration,
          [ candidates/4,               % +Module, +Goal, +Subject, -Candidates
            listing_members/2,          % +Term, :Goal
            listing_memberchk/2         % ?Element, +List
          ]).
:- use_module(library(apply)).
:- use_module(library(error)).
:- use_module(library(lists)).
:- use_module(builtins, [binds_nothing/1]).
:- use_module('../base/diagnostics').
:- use_module('../base/limits').
:- use_module(scope).

/** <module> Listing all that a rule accepts

A rule with a cut, a negation or an early test accepts instances that it does not list: `door(D) :-
room(D), !` holds of each room, and lists the first. To find the others, the rule is run once more,
in a way that commits to nothing which depends on an argument that is still open. That gives too
many, so the caller puts each candidate to the rule itself.
*/

:- meta_predicate listing_members(+, 0).

%!  listing_members(+Term, :Goal) is nondet.
%!  listing_memberchk(?Element, +List) is nondet.
%
%   While Goal runs, a memberchk/2 that is to bind Term and has nothing to look for is member/2.
%   One that looks up a key, as in `memberchk(tea-Price, Prices)`, still takes the first match.

listing_members(Term, Goal) :-
    ( nb_current(gocos_listing, Outer) -> true ; Outer = [] ),
    b_setval(gocos_listing, Term),
    call(Goal),
    b_setval(gocos_listing, Outer).

listing_memberchk(Element, List) :-
    (   blank(Element),
        nb_current(gocos_listing, Term),
        shares_variable(Term, Element),
        is_list(List)
    ->  member(Element, List)
    ;   memberchk(Element, List)
    ).

blank(Term) :-
    (   var(Term)
    ->  true
    ;   compound(Term),
        compound_name_arguments(Term, _, [First, Second|Others]),
        maplist(blank, [First, Second|Others])
    ).

%!  candidates(+Module, +Goal, +Subject, -Candidates) is semidet.
%
%   Each ground instance of Subject for which Goal succeeds is an instance of an answer of Goal, or
%   of one of Candidates. Fails if the search for them does not soon end.

candidates(M, Goal, Subject, Candidates) :-
    Run = run(M, faithful, 0),
    catch(call_with_inference_limit(findall(Subject, opaque(Goal, Run, [Subject], _), Found),
                                    5_000_000, Result),
          error(resource_error(_), _),
          fail),
    Result \== inference_limit_exceeded,
    (   arg(2, Run, faithful)
    ->  Candidates = []
    ;   copy_term(Found, Plain, _),
        list_to_set(Plain, Candidates)
    ).

% Open holds the subject and each goal that was passed over. A goal that shares no variable with it
% does what it would do if the subject were bound, and so is simply called.
opaque(Goal, Run, Open0, Open) :-
    (   shares_variable(Open0, Goal)
    ->  cut_point(Open0, Cut),
        prove(Goal, Cut, Run, Open0, Open)
    ;   called(Goal, Run, Open0, Open)
    ).

cut_point(Open, cut(Choice, Open, Variables)) :-
    term_variables(Open, Variables),
    prolog_current_choice(Choice).

% A cut is obeyed only if the goals before it have bound no open variable and none was passed over.
% Otherwise another instance of the subject might not have come to it.
prove(!, cut(Choice, Before, Variables), Run, Open, Open) :- !,
    (   Before == Open,
        term_variables(Variables, Same),
        Same == Variables
    ->  prolog_cut_to(Choice)
    ;   strays(Run)
    ).
prove((First, Second), Cut, Run, Open0, Open) :- !,
    prove(First, Cut, Run, Open0, Open1),
    prove(Second, Cut, Run, Open1, Open).
prove((_ -> _ ; Careful), _, Run, Open0, Open) :-       % see guarded/3 in arithmetic.pl
    Careful = gocos_arithmetic:_,
    !,
    called(Careful, Run, Open0, Open).
prove((Left ; Else), Cut, Run, Open0, Open) :- !,
    (   ( Left = (If -> Then) ; Left = (If *-> Then) )
    ->  (   \+ shares_variable(Open0, If)
        ->  (   ( Left = (_ -> _) -> Test = once(If) ; Test = If ),
                called(Test, Run, Open0, Open1)
            *-> prove(Then, Cut, Run, Open1, Open)
            ;   prove(Else, Cut, Run, Open0, Open)
            )
        ;   strays(Run),
            (   opaque(If, Run, Open0, Open1),
                prove(Then, Cut, Run, Open1, Open)
            ;   prove(Else, Cut, Run, [otherwise|Open0], Open)
            )
        )
    ;   ( prove(Left, Cut, Run, Open0, Open) ; prove(Else, Cut, Run, Open0, Open) )
    ).
prove(Goal, Cut, Run, Open0, Open) :-
    Run = run(M, _, _),
    (   stands_for(Goal, Control)
    ->  prove(Control, Cut, Run, Open0, Open)
    ;   \+ shares_variable(Open0, Goal)
    ->  called(Goal, Run, Open0, Open)
    ;   has_rules(M, Goal)
    ->  deepens(Run),
        cut_point(Open0, Own),
        clause(M:Goal, Body),
        prove(Body, Own, Run, Open0, Open)
    ;   \+ ( ( Goal = subset(Xs, _) ; Goal = maplist(_, Xs) ), var(Xs) ),
        each_answer(Goal, Each)
    ->  strays(Run),
        opaque(Each, Run, Open0, Open)
    ;   needs_values(Goal, Open0)
    ->  strays(Run),
        Open = [Goal|Open0]
    ;   called(Goal, Run, Open0, Open)
    ).

stands_for((If -> Then),  (If -> Then ; fail)).
stands_for((If *-> Then), (If *-> Then ; fail)).
stands_for(once(Goal),    (Goal -> true ; fail)).
stands_for(ignore(Goal),  (Goal -> true ; true)).

each_answer(call(Goal),                                  Goal).
each_answer(catch(Goal, _, _),                           Goal).
each_answer(limit(_, Goal),                              Goal).
each_answer(gocos_enumeration:listing_memberchk(X, Xs),  member(X, Xs)).
each_answer(ord_memberchk(X, Xs),                        member(X, Xs)).
each_answer(selectchk(X, Xs, Others),                    select(X, Xs, Others)).
each_answer(subset([X|Xs], Ys),                          (member(X, Ys), subset(Xs, Ys))).
each_answer(maplist(Closure, [X|Xs]),                    (call(Closure, X), maplist(Closure, Xs))).
each_answer(gocos_goals:late(D, N, Goal),                Safe) :-
    nonvar(Goal),
    gocos_goals:vetted(D, N, Goal, Safe, _).
each_answer(Call,                                        gocos_goals:late(D, N, Goal)) :-
    Call =.. [call, gocos_goals:late(D, N, Closure)|Arguments],
    callable(Closure),
    gocos_goals:extended(Closure, Arguments, Goal).

has_rules(M, Goal) :-
    Goal \= _:_,
    predicate_property(M:Goal, dynamic),
    \+ predicate_property(M:Goal, tabled),
    \+ predicate_property(M:Goal, number_of_rules(0)).

needs_values(Goal, Open) :-
    (   ( Goal = findall(_, Inner, _) ; Goal = aggregate_all(_, Inner, _) )
    ->  shares_variable(Open, Inner)
    ;   ( binds_nothing(Goal) ; functor(Goal, Name, Arity), compares(Name, Arity) )
    ->  true
    ;   Goal =.. [Name|Arguments],
        sifts(Name),
        once(append(Given, [_], Arguments)),
        shares_variable(Open, Given)
    ).

compares(Name, Arity) :-
    memberchk(Name/Arity, [ var/1, float/1, rational/1, string/1, callable/1, is_set/1, (=@=)/2,
                            (\=@=)/2, subsumes_term/2, compare/3, ord_subset/2, ord_disjoint/2 ]).

% These compare or match the elements that they are given, to make their last argument.
sifts(Name) :-
    memberchk(Name, [ subtract, intersection, union, delete, include, exclude, partition, sort, msort,
                      keysort, list_to_set, max_member, min_member, ord_subtract, ord_intersection,
                      ord_union, list_to_ord_set ]).

% A branch that the rule itself would have cut off may well be faulty, and then has no answer.
called(Goal, Run, Open0, Open) :-
    Run = run(M, _, _),
    catch(( M:Goal, Open = Open0 ), Exception, true),
    (   var(Exception)
    ->  true
    ;   interruption(Exception),
        Exception \= gocos(mistake, _)
    ->  throw(Exception)
    ;   Exception = error(instantiation_error, _),
        strays(Run),
        Open = [Goal|Open0]
    ).

deepens(Run) :-
    arg(3, Run, Depth0),
    Depth is Depth0 + 1,
    ( limit(recursion, Depth) -> resource_error(recursion) ; setarg(3, Run, Depth) ).

% Until a run does something that Prolog would not have done, it finds nothing new.
strays(Run) :-
    nb_setarg(2, Run, strayed).
