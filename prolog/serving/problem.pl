:- module(gocos_problem,
          [ load_problem/4,             % +Domain, :Fetch, +Sources, +Options
            argument_clause/6           % +Domain, +Name, +Wrapper, +Text, -Term, -Clause
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module(arena).
:- use_module('../checking/check').
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../theory/formula').
:- use_module('../base/limits').
:- use_module('../theory/program').
:- use_module('../reading/reader').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../theory/situations', []).
:- use_module('../base/store').
:- use_module('../theory/worlds').
:- autoload(parameter, [note_parameter_uses/2, note_resource_uses/3]).

/** <module> From texts to the start of the arena
*/

:- meta_predicate load_problem(+, 3, +, +).

%!  load_problem(+Domain, :Fetch, +Sources, +Options) is det.
%
%   Sources is a list of `Name-Text`. Options are `program(Text)`, `optional_program`,
%   `require(Text)`, `forbid(Text)`, `parameter(Name)`, `value(Time)` for that parameter, `depth(N)`
%   and `trusted(true)`. Mistakes are recorded. If there are none,
%   Domain has its `objective` and `slack`, and these tables:
%
%     - `requirement`: `requirement(Declaration, Clause, Formula)`;
%     - `world`: `world(Assignment, State, Configuration, Letter)`.

load_problem(D, Fetch, Sources, Options) :-
    forall(member(trusted(Trusted), Options), remember(D, trusted, Trusted)),
    forall(member(parameter(Text), Options),
           ( atom_string(Parameter, Text), remember(D, parameter, Parameter) )),
    forall(member(depth(Depth), Options), remember(D, depth, Depth)),
    forall(member(value(Value), Options), remember(D, parameter_value, Value)),
    pairs_values(Sources, Texts),
    prepare_syntax(D, Texts),
    forall(member(Name-Text, Sources), read_source(D, Fetch, Name, Text)),
    phase(D, install_clauses(D)),
    forall(( member(Option, Options), ( Option = require(Text) ; Option = forbid(Text) ) ),
           phase(D, added_requirement(D, Option, Text))),
    phase(D, collect_names(D)),
    (   memberchk(optional_program, Options),
        \+ named(D, procedure, main),
        \+ named(D, action, main)
    ->  Main = "[]"
    ;   memberchk(program(Main), Options)
    ->  true
    ;   Main = "main"
    ),
    forall(recall(D, parameter, Name), phase(D, note_parameter_uses(D, Name))),
    phase(D, main_programs(D, Main, Programs)),
    phase(D, requirements(D)),
    forall(( recall(D, parameter, Name), nonvar(Programs), pairs_values(Programs, Written) ),
           phase(D, note_resource_uses(D, Name, Written))),
    phase(D, ( setting(D, objective, finish, Objective), remember(D, objective, Objective) )),
    phase(D, ( setting(D, min_slack, 0, Slack), remember(D, slack, Slack) )),
    phase(D, check_domain(D, Programs)),
    phase(D, parameter_must_stand(D)),
    (   \+ recorded_error(D, _)
    ->  phase(D, starts(D, Programs))
    ;   table_size(D, broken, 0)
    ->  catch(phase(D, worlds(D, _)), gocos(limit, _), true)
    ;   true
    ).

phase(D, Goal) :-
    noting_mistakes(D, bounded(load, Goal)).

added_requirement(D, Option, Text) :-
    functor(Option, Kind, _),
    format(string(Name), "<~w>", [Kind]),
    read_argument(D, Name, Text, Formula, Names, Place),
    (   recall(D, parameter, Parameter),
        memberchk(Parameter=Variable, Names)
    ->  Variable = Parameter
    ;   true
    ),
    Head =.. [Kind, Formula],
    install_clause(D, clause('$declared'(Head), true, Names, Place), N),
    remember(D, argument(N), true).

%!  argument_clause(+Domain, +Name, +Wrapper, +Text, -Term, -Clause) is det.
%
%   Reads Term from a caller's Text, and numbers it as a clause so that messages can point into it.

argument_clause(D, Name, Wrapper, Text, Term, N) :-
    read_argument(D, Name, Text, Written, Names, Place),
    scoped(Written, variables([], []), Names, Term),
    Head =.. [Wrapper, Term],
    append_entry(D, clause, clause(Head, true, [], Place), N),
    remember(D, argument(N), true).

main_programs(D, Text, [N-Main|Maintenance]) :-
    argument_clause(D, "<program>", '$program', Text, Main, N),
    findall(M-Program, declared(D, maintenance(Program), M), Maintenance).

requirements(D) :-
    blaming(require(_),
            findall(N-Declaration,
                    ( member(Declaration, [require(_), forbid(_)]), declared(D, Declaration, N) ),
                    All)),
    keysort(All, InOrder),
    forall(member(N-Declaration, InOrder), noting_mistakes(D, requirement(D, N, Declaration))),
    forall(( member(Rule, [require(_), forbid(_)]),
             declared_clause(D, Rule, N, false),
             \+ memberchk(N-_, InOrder)
           ),
           warn(D, in(N, _), "the body of this rule fails, so it asks for nothing", [])).

parameter_must_stand(D) :-
    (   recall(D, parameter, Name),
        \+ recall(D, parameter_used, _),
        table_size(D, parameter_use, 0),
        \+ recorded_error(D, _)
    ->  mistake(nowhere, "the parameter ~w stands at the end of no interval, and in no duration, \c
                          guard, exog_limit or initially", ['$text'(Name)])
    ;   true
    ).

requirement(D, N, Declaration) :-
    arg(1, Declaration, Source),
    formula(D, main, N, Source, Formula),
    append_entry(D, requirement, requirement(Declaration, N, Formula), _).

starts(D, Programs) :-
    instances(D, clock, _, Clocks),
    intern(D, label, clocks(Clocks), _),
    pairs_values(Programs, [Main|Maintenance]),
    foldl(beside, Maintenance, Main, Source),
    remember(D, source, Source),
    program(D, Source, Program),
    worlds(D, Worlds),
    forall(member(Assignment-State, Worlds),
           ( intern(D, state, State, Initial),
             start(D, main, Program, Initial, Number, Letter),
             append_entry(D, world, world(Assignment, Initial, Number, Letter), _)
           )),
    first_steps(D).

beside(Q, P, conc(P, Q)).

% Many mistakes show in the first few steps, and the search would take those anyway.
first_steps(D) :-
    statistics(inferences, Start),
    catch(forall(( between(0, 31, Number),
                   entry(D, configuration, Number, _),
                   statistics(inferences, Now),
                   Now - Start < 200_000
                 ),
                 noting_mistakes(D, call_with_inference_limit(expand(D, Number, _), 1_000_000, _))),
          gocos(limit, _),
          true).
