:- module(gocos_requests,
          [ reply/3                     % +Request, :Fetch, -Reply
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../theory/condition').
:- use_module('../theory/deepening').
:- use_module('../theory/worlds', [setting/4]).
:- use_module('../base/diagnostics').
:- use_module('../base/limits').
:- use_module('../outlook/outlook').
:- use_module('../outlook/sketch', [may_choose/1]).
:- use_module('../outlook/values', [use_grounding/2]).
:- use_module(merging).
:- use_module(problem).
:- use_module('../base/store').
:- autoload(describe, [fluents/3, changes/4, remaining/3]).
:- autoload(threads, [busy_threads/3, endless_loop/3]).
:- autoload(growth, [explore/2]).
:- autoload(progress, [work_left/3]).
:- autoload(obstacles, [blocked/3, why_not/4]).
:- autoload(query, [read_query/4, query_holds/5, enter/6]).
:- autoload('../checking/messages', [diagnostic/3, errors/2]).

/** <module> What Python can ask, and the shape of each answer
*/

:- meta_predicate reply(+, 3, -), stepping(+, 0), errors_first(+, 0).
:- dynamic loaded/2.                    % Handle, Domain

%!  reply(+Request, :Fetch, -Reply) is det.
%
%   Request is `request(Dropped, Handle, Labels, Warnings, Question)`. Dropped lists the handles to
%   free. Labels and Warnings count those that the caller has. Reply is
%   `[Status, Answer, NewLabels, NewWarnings]`; for the status `mistake`, `limit` or `deepening`,
%   Answer is a list of diagnostics.

reply(request(Dropped, Handle, Labels, Warnings, Question), Fetch,
      [Status, Answer, NewLabels, NewWarnings]) :-
    forall(( member(Old, Dropped), retract(loaded(Old, Domain)) ), free_domain(Domain)),
    (   loaded(Handle, D)
    ->  true
    ;   new_domain(D),
        assertz(loaded(Handle, D))
    ),
    catch(( answer(Question, D, Fetch, Answer), Status = ok ),
          Exception,
          refusal(Exception, D, Status, Answer)),
    since(D, label, Labels, label, NewLabels),
    since(D, warning, Warnings, diagnostic, NewWarnings).

since(D, Table, Known, Describe, Descriptions) :-
    table_size(D, Table, Size),
    (   Size == Known
    ->  Descriptions = []
    ;   findall(Description,
                ( entry_from(D, Table, Known, _, Entry), once(call(Describe, D, Entry, Description)) ),
                Descriptions)
    ).

refusal(gocos(errors, Diagnostics), _, mistake, Diagnostics) :- !.
refusal(gocos(Status, Finding), D, Status, [Diagnostic]) :-
    Status \== cancelled,
    !,
    diagnostic(D, Finding, Diagnostic).
refusal(error(resource_error(_), _), D, Status, Answer) :- !,
    refusal(gocos(limit, finding(nowhere, "Prolog's stack limit was reached", [])),
            D, Status, Answer).
refusal(error(type_error(Type, _), _), D, Status, Answer) :-
    memberchk(Type, [acyclic_term, free_of_attvar]),
    !,
    refusal(gocos(mistake, finding(nowhere, "a rule gives a term that is cyclic or still has a \c
                                             constraint such as dif/2 on it", [])),
            D, Status, Answer).
refusal(Exception, _, _, _) :-
    throw(Exception).

answer(variant(More, load(Sources, Options)), D, Fetch, Answer) :-
    append(More, Options, All),
    answer(load(Sources, All), D, Fetch, Answer).
answer(load(Sources, Options), D, Fetch,
       [Objective, Slack, ExogLimit, Worlds, Atoms, Requirements, Uses]) :-
    errors_first(D, load_problem(D, Fetch, Sources, Options)),
    recall(D, objective, Objective),
    recall(D, slack, Slack),
    setting(D, exog_limit, inf, ExogLimit),
    findall(World, world(D, World), Worlds),
    atoms(D, main, Atoms),
    findall(Requirement, requirement(D, Requirement), Requirements),
    findall(Use, parameter_use(D, Use), Uses).
answer(expand(How, Numbers), D, _, integers(Descriptions)) :-
    maplist(bounded_expand(D, How), Numbers, Exact),
    maplist(merged(D), Exact, Descriptions).
answer(follow(How, Number), D, _, integers(Description)) :-
    with_growth_limits(false, bounded_expand(D, How, Number, Description)).
answer(step(Number, Label), D, _, [Representative, Letter]) :-
    stepping(D, deferred(D, Number, Label, Target, Letter)),
    representative(D, Target, Representative).
answer(true_step(Number, Label), D, _, [Target, Letter]) :-
    with_growth_limits(false, stepping(D, deferred(D, Number, Label, Target, Letter))).
answer(unlimited(Number), D, _, Other) :-
    with_growth_limits(false, unlimited(D, Number, Other)).
answer(probe(Purpose), D, _, null) :-
    noticing_recursion(D, explore(D, Purpose)).
answer(check, D, _, null) :-
    noticing_recursion(D, errors_first(D, explore(D, mistakes))).
answer(fluents(Number), D, _, Fluents) :-
    bounded(step, fluents(D, Number, Pairs)),
    maplist(assignment, Pairs, Fluents).
answer(changes(Before, After), D, _, Changes) :-
    bounded(step, changes(D, Before, After, Pairs)),
    maplist(assignment, Pairs, Changes).
answer(work_left(Number), D, _, Count) :-
    bounded(step, work_left(D, Number, Count)).
answer(may_choose, D, _, May) :-
    ( may_choose(D) -> May = true ; May = false ).
answer(grounded(Grounding, Question), D, Fetch, Answer) :-
    use_grounding(D, Grounding),
    answer(Question, D, Fetch, Answer).
answer(ground_theory(Effort), D, _, Answer) :-
    once(entry(D, world, _, world(_, _, Number, _))),
    configuration(D, Number, _, Programs, _),
    ( ground_theory(D, Programs, Effort, Theory) -> Answer = Theory ; Answer = null ).
answer(sketch(Number, Known), D, _, Answer) :-
    configuration(D, Number, _, Programs, _),
    ( sketches(D, Programs, Known, Node, Nodes) -> Answer = [Node, Nodes] ; Answer = null ).
answer(impassable(Number), D, _, Answer) :-
    configuration(D, Number, _, Programs, _),
    ( impassable_test(D, Programs, Text) -> Answer = Text ; Answer = null ).
answer(state(Number, Variables), D, _, Values) :-
    configuration(D, Number, _, _, in(_, State, _, _)),
    state_values(D, State, Variables, Values).
answer(remaining(Number), D, _, Texts) :-
    remaining(D, Number, Programs),
    maplist(shown, Programs, Texts).
answer(blocked(Number), D, _, Diagnostics) :-
    bounded(step, blocked(D, Number, Findings)),
    maplist(diagnostic(D), Findings, Diagnostics).
answer(threads(Number), D, _, Described) :-
    bounded(step, busy_threads(D, Number, Threads)),
    findall([Text, Steps],
            ( member(Source-Actions, Threads),
              shown(Source, Text),
              findall([Name, Owner], ( member(A-Owner, Actions), action_text(A, Name) ), Steps)
            ),
            Described).
answer(endless_loop(Number), D, _, Diagnostics) :-
    bounded(step, findall(finding(near(P), "~w", [P]), endless_loop(D, Number, P), Findings)),
    maplist(diagnostic(D), Findings, Diagnostics).
answer(exogenous_names, D, _, Texts) :-
    findall(Text, ( entry(D, names(exogenous), _, Name/_), action_text(Name, Text) ), Texts).
answer(why_not(Number, Text), D, _, Message) :-
    bounded(step, why_not(D, Number, Text, Finding)),
    diagnostic(D, Finding, [Message|_]).
answer(query(Text), D, _, [Id, Query, Atoms]) :-
    bounded(load, noting_mistakes(D, read_query(D, Text, Id, Query))),
    without_errors(D),
    atoms(D, query(Id), Atoms).
answer(holds(Id, Index, State), D, _, Truth) :-
    bounded(step, query_holds(D, Id, Index, State, Truth)).
answer(enter(Id, Program, State), D, _, [Number, Letter]) :-
    bounded(step, enter(D, Id, Program, State, Number, Letter)).

bounded_expand(D, whole, Number, Description) :-
    stepping(D, expand(D, Number, Description)).
bounded_expand(D, outline, Number, Description) :-
    stepping(D, outline(D, Number, Description)).

stepping(D, Goal) :-
    noticing_recursion(D, bounded(step, Goal)).

% A limit that Goal reaches may only follow from an error that it has recorded, so that is reported.
errors_first(D, Goal) :-
    catch(Goal, gocos(limit, Finding), ( without_errors(D), throw(gocos(limit, Finding)) )),
    without_errors(D).

without_errors(D) :-
    (   \+ recorded_error(D, _)
    ->  true
    ;   errors(D, Diagnostics),
        throw(gocos(errors, Diagnostics))
    ).

world(D, [Assignment, State, Number, Letter]) :-
    entry(D, world, _, world(Pairs, State, Number, Letter)),
    maplist(assignment, Pairs, Assignment).

assignment(F-V, [Fluent, Value]) :-
    action_text(F, Fluent),
    action_text(V, Value).

atoms(D, Alphabet, Texts) :-
    findall(Text, ( entry(D, atoms(Alphabet), _, Atom), shown(Atom, Text) ), Texts).

requirement(D, [Kind, Text, File, Line, Formula]) :-
    entry(D, requirement, _, requirement(Declaration, N, Formula)),
    functor(Declaration, Kind, _),
    shown(Declaration, Text),
    origin(D, N, File, Line).

parameter_use(D, [Role, Text, File, Line, Controlled, Other, Lock, Atom]) :-
    entry(D, parameter_use, _, use(Role, Declaration, N, Controlled, Other, Lock, Atom)),
    shown(Declaration, Text),
    origin(D, N, File, Line).

origin(D, N, File, Line) :-
    (   recall(D, argument(N), _)
    ->  File = null, Line = null
    ;   entry(D, clause, N, clause(_, _, _, place(Number, Line, _, _))),
        entry(D, file, Number, File)
    ).

label(_, step(Event, Owner, Guard, Resets), [step, Text, Owner, Bounds, Clocks]) :-
    event_term(Event, Action),
    action_text(Action, Text),
    maplist(bound, Guard, Bounds),
    maplist(clock, Resets, Clocks).
label(_, timing(Deadlines, Running), [timing, Bounds, Clocks]) :-
    maplist(bound, Deadlines, Bounds),
    findall(Clock, ( member(A, Running), clock(action(A), Clock) ), Clocks).
label(_, clocks(Names), [clocks, Clocks]) :-
    findall(Clock, ( member(X, Names), clock(clock(X), Clock) ), Clocks).

bound(bound(X, Relation, Time), [Clock, Relation, Time]) :-
    clock(X, Clock).

clock(clock(X), [Name, false]) :-
    action_text(X, Name).
clock(action(A), [Name, true]) :-
    action_text(A, Name).
