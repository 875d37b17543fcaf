:- module(gocos_arena,
          [ start/6,                    % +Domain, +Arena, +Program, +State, -Number, -Letter
            expand/3,                   % +Domain, +Number, -Description
            outline/3,                  % +Domain, +Number, -Description
            deferred/5,                 % +Domain, +Number, +Label, -Target, -Letter
            after/4,                    % +Domain, +Label, +Number, -Target
            unlimited/3,                % +Domain, +Number, -Other
            configuration/5             % +Domain, +Number, -Arena, -Programs, -Context
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).
:- use_module('../theory/bat').
:- use_module('../theory/condition').
:- use_module('../theory/deepening').
:- use_module('../reading/domain').
:- use_module('../theory/durative').
:- use_module('../theory/golog').
:- use_module(letters).
:- use_module('../base/limits').
:- use_module('../theory/program').
:- use_module('../base/store').
:- use_module('../base/terms').
:- use_module('../theory/timing').
:- use_module('../theory/waiting').
:- autoload(growth, [program_grows/2, too_many_configurations/1]).

/** <module> The arena: configurations, numbered, with their steps

A configuration is a state with the set of all programs that may remain. Arena is `main`, or
`query(N)`, which has an alphabet of its own and no exogenous steps.

What many steps share is numbered in the table `label`: `step(Event, Owner, Guard, Resets)` and
`timing(Deadlines, Running)`, for one running action or for the declared deadlines. A configuration is
then described by integers alone.
*/

%!  start(+Domain, +Arena, +Program, +State, -Number, -Letter) is det.
%
%   Where Program starts in the state numbered State, with the letter of position 0.

start(D, Arena, Program, State, Number, Letter) :-
    member_of_set(D, Program, Member),
    configuration_number(D, Arena, [Member], State, Number),
    first_letter(D, Arena, State, Letter).

%!  configuration(+Domain, +Number, -Arena, -Programs, -Context) is det.

configuration(D, Number, Arena, Programs, In) :-
    configuration(D, Number, Arena, _, _, Programs, In).

configuration(D, Number, Arena, Members, State, Programs, In) :-
    entry(D, configuration, Number, c(Arena, Members, State)),
    maplist(member_program(D), Members, Programs),
    entry(D, state, State, Values),
    context(D, Values, In).

%!  unlimited(+Domain, +Number, -Other) is det.
%
%   Other is Number with one exogenous step left if `exog_limit` is spent, and else Number itself.
%   A trace is a fact, so it may hold more such steps than the limit allows.

unlimited(D, Number, Other) :-
    entry(D, configuration, Number, c(Arena, Members, State)),
    (   entry(D, state, State, state(0, Running, Bits))
    ->  intern(D, state, state(1, Running, Bits), Spare),
        configuration_number(D, Arena, Members, Spare, Other)
    ;   Other = Number
    ).

%!  expand(+Domain, +Number, -Description) is det.
%!  outline(+Domain, +Number, -Description) is det.
%
%   Description is `[State, Status, Timing|Steps]`. Status is the sum of 1 if the configuration is
%   final, 2 if it is idle, and 4 if a call is cut off. Timing lists labels, and each step is
%   `[Label, Target, Letter]`. Where many actions are on offer, few of them will be tried. So
%   outline/3 then gives -1 for the targets and letters of the controller's, which deferred/5 has.

expand(D, Number, Description) :-
    described(D, Number, inf, Description).

outline(D, Number, Description) :-
    described(D, Number, 32, Description).

described(D, Number, Many, [State, Status, Timing|Steps]) :-
    configuration(D, Number, Arena, Members, State, Programs, In),
    maplist(within_limits(D), Programs),
    (   deepening(In)
    ->  reusing_tests(offered(Programs, In, Status, Successors))
    ;   offered(Programs, In, Status, Successors)
    ),
    by_event(Successors, Grouped),
    ( Members == [any] -> Timed = untimed ; Timed = timed ),
    with_exogenous(Arena, Timed, Grouped, Programs-Members, State, In, All),
    timing(Timed, State, In, Timing),
    In = in(_, Values, _, _),
    reading(D, Arena, State, Values, Reading),
    From = from(Arena, Timed, State, In, Reading),
    (   length(All, Count),
        Count > Many,
        Status /\ 4 =:= 0
    ->  foldl(outlined(From), All, Steps, [])
    ;   foldl(steps(From), All, Steps, [])
    ).

outlined(From, Event-Members, Steps0, Steps) :-
    From = from(_, Timed, _, In, _),
    In = in(D, _, _, _),
    labels(Timed, Event, In, Labels),
    (   Labels = [Label|_],
        entry(D, label, Label, step(_, controller, _, _))
    ->  labelled(Labels, -1, -1, Steps0, Steps)
    ;   steps(From, Event-Members, Steps0, Steps)
    ).

%!  deferred(+Domain, +Number, +Label, -Target, -Letter) is det.
%
%   The Target and Letter of a step for which outline/3 has given -1.

deferred(D, Number, Label, Target, Letter) :-
    entry(D, label, Label, step(Event, _, _, _)),
    configuration(D, Number, Arena, Members, State, Programs, In),
    findall(Rest, successor(Programs, In, Event, Rest), Found),
    sort(Found, Rests),
    ( Members == [any] -> Timed = untimed ; Timed = timed ),
    In = in(_, Values, _, _),
    reading(D, Arena, State, Values, Reading),
    steps(from(Arena, Timed, State, In, Reading), Event-Rests, [[_, Target, Letter]|_], []).

offered(Programs, In, Status, Successors) :-
    status(Programs, In, Status),
    (   Status /\ 4 =:= 0
    ->  findall(Event-Member, successor(Programs, In, Event, Member), Successors)
    ;   successors_of_cut(Programs, In, Successors)
    ).

status(Programs, In, Status) :-
    In = in(D, _, _, _),
    ( member(P, Programs), cut_off(P, In) -> Cut = 4 ; Cut = 0 ),
    (   member(Q, Programs), \+ \+ final(Q, In)
    ->  Status is Cut + 3
    ;   Cut =:= 0,
        \+ table_size(D, names(exogenous), 0),
        forall(member(Q, Programs), waits(Q, In)),
        disturbable(In)
    ->  Status = 2
    ;   Status = Cut
    ).

% At a greater depth, the call that is cut off might have taken the same step. So where no remainder
% of a step shows the cut, it gains a partial program that is never final (see deepening.pl).
successors_of_cut(Programs, In, Successors) :-
    In = in(D, _, _, _),
    knowing_cuts(D, Event-Rest, ( member(P, Programs), trans(P, In, Event, Rest) ), Steps),
    findall(Event-partial(test(false)),
            ( member(Event-_, Steps),
              \+ ( member(Event-Rest, Steps), ( subterm(Rest, partial(_)) ; cut_off(Rest, In) ) )
            ),
            Hidden),
    append(Steps, Hidden, All),
    findall(Event-Member, ( member(Event-Rest, All), remainder(D, Rest, Member) ), Successors).

% The failures come after the program's other steps, and then each `exog_action`. A query has neither.
with_exogenous(_, untimed, Grouped, _, _, _, Grouped) :- !.
with_exogenous(query(_), _, Grouped, _, _, _, Offered) :-
    exclude(is_failure, Grouped, Offered).
with_exogenous(main, _, Grouped, Programs-Members, State, In, All) :-
    In = in(D, _, _, _),
    partition(is_failure, Grouped, Failures, Offered),
    (   \+ table_size(D, names(exogenous), 0),
        while_searching(D, exogenous(State), Events, exogenous_events(In, Events)),
        Events \== []
    ->  disturbed(Programs, Members, In, Woken),
        findall(Event-Woken, member(Event, Events), Exogenous)
    ;   Exogenous = []
    ),
    append([Offered, Failures, Exogenous], All).

is_failure(failed(_)-_).

disturbed(Programs, Members, In, Woken) :-
    In = in(D, _, _, _),
    (   may_wait(D)
    ->  findall(Member, ( member(P, Programs), woken(P, In, Rest), remainder(D, Rest, Member) ), All),
        sort(All, Woken)
    ;   Woken = Members
    ).

%!  after(+Domain, +Label, +Number, -Target) is semidet.
%
%   The event of Label leads from Number to Target. No other step is looked at.

after(D, Label, Number, Target) :-
    entry(D, label, Label, step(Event, Owner, _, _)),
    configuration(D, Number, Arena, Members0, _, Programs, In),
    maplist(within_limits(D), Programs),
    (   Owner-Event = exogenous-act(_)
    ->  once(possible_exogenous(In, Event)),
        disturbed(Programs, Members0, In, Members)
    ;   findall(Rest, successor(Programs, In, Event, Rest), [First|Rests]),
        sort([First|Rests], Members)
    ),
    progress(Event, In, Values),
    intern(D, state, Values, State),
    configuration_number(D, Arena, Members, State, Target).

successor(Programs, In, Event, Member) :-
    In = in(D, _, _, _),
    member(Program, Programs),
    trans(Program, In, Event, Rest),
    remainder(D, Rest, Member).

remainder(D, Rest, Member) :-
    normal(D, Rest, Normal),
    member_of_set(D, Normal, Member).

exogenous_events(In, Events) :-
    findall(Event, possible_exogenous(In, Event), All),
    list_to_set(All, Events).

% One entry for each event, in the order in which they first came.
by_event(Successors, Grouped) :-
    pairs_keys(Successors, Events),
    (   sort(Events, Distinct),
        same_length(Events, Distinct)
    ->  maplist(singleton, Successors, Grouped)
    ;   findall(Event-(Index-Rest), nth0(Index, Successors, Event-Rest), Indexed),
        grouped(Indexed, Groups),
        maplist(first_and_set, Groups, Ranked),
        keysort(Ranked, InOrder),
        pairs_values(InOrder, Grouped)
    ).

singleton(Event-Rest, Event-[Rest]).

first_and_set(Event-Indexed, First-(Event-Set)) :-
    Indexed = [First-_|_],
    pairs_values(Indexed, Rests),
    sort(Rests, Set).

% A program with variables goes by number, so that variants are one member of the set.
member_of_set(D, Program, Member) :-
    (   ground(Program)
    ->  Member = Program
    ;   intern(D, open_program, Program, N),
        Member = open(N)
    ).

member_program(D, Member, Program) :-
    (   Member = open(N)
    ->  entry(D, open_program, N, Program)
    ;   Program = Member
    ).

within_limits(D, Program) :-
    weight(Program, Weight),
    (   grown_past(weight, Weight),
        ( recall(D, heaviest, Heaviest) -> true ; Heaviest = 0 ),
        Gained is Weight - 10 * Heaviest,
        grown_past(weight, Gained)
    ->  program_grows(D, [Program])
    ;   true
    ).

timing(untimed, _, _, []).
timing(timed, State, In, Labels) :-
    In = in(D, state(_, Running, _), _, _),
    (   \+ memo_test(D, has_deadline, declares(D, deadline(_, _)))
    ->  Declared = []
    ;   while_searching(D, deadlines(State), Declared,
                        ( deadlines(In, Bounds), intern(D, label, timing(Bounds, []), Label),
                          Declared = [Label] ))
    ),
    running_labels(Running, In, Labels, Declared).

running_labels([], _, Labels, Labels).
running_labels([A|Running], In, [Label|Labels0], Labels) :-
    In = in(D, _, _, _),
    (   recall(D, running_label(A), Known)
    ->  Label = Known
    ;   running_deadline(A, In, Bounds),
        intern(D, label, timing(Bounds, [A]), Label),
        ( timed_by_state(D, end(A)) -> true ; remember(D, running_label(A), Label) )
    ),
    running_labels(Running, In, Labels0, Labels).

steps(From, Event-Members, Steps0, Steps) :-
    From = from(Arena, Timed, State, in(D, _, _, _), _),
    while_searching(D, edge(Arena, Timed, Event, State), edge(Labels, Next, Letter),
                    edge(From, Event, Labels, Next, Letter)),
    configuration_number(D, Arena, Members, Next, Target),
    labelled(Labels, Target, Letter, Steps0, Steps).

labelled([], _, _, Steps, Steps).
labelled([Label|Labels], Target, Letter, [[Label, Target, Letter]|Steps0], Steps) :-
    labelled(Labels, Target, Letter, Steps0, Steps).

edge(from(_, Timed, _, In, Reading), Event, Labels, Next, Letter) :-
    In = in(D, _, _, _),
    labels(Timed, Event, In, Labels),
    progress(Event, In, Values),
    intern(D, state, Values, Next),
    next_letter(D, Reading, Event, Next, Values, Letter).

% One for each window of the guard.
labels(Timed, Event, In, Labels) :-
    In = in(D, _, _, _),
    (   recall(D, labels(Timed, Event), Known)
    ->  Labels = Known
    ;   resets(Event, In, Resets),
        ( Timed == timed -> windows(Event, In, Windows) ; Windows = [[]] ),
        short_key(Windows, Key),
        memo(D, labels(Timed, Event, Resets, Key), Labels,
             maplist(label(Timed, D, Event, Resets), Windows, Labels)),
        ( fixed_timing(D, Event) -> remember(D, labels(Timed, Event), Labels) ; true )
    ).

label(timed, D, Event, Resets, Guard, Label) :-
    arg(1, Event, A),
    ( unsupported_sensing(D, A, Finding) -> throw(gocos(mistake, Finding)) ; true ),
    owner(D, Event, Owner),
    intern(D, label, step(Event, Owner, Guard, Resets), Label).
label(untimed, D, Event, Resets, Guard, Label) :-
    ( owner(D, Event, controller) -> Owner = controller ; Owner = environment ),
    intern(D, label, step(Event, Owner, Guard, Resets), Label).

configuration_number(D, Arena, Members, State, Number) :-
    intern(D, configuration, c(Arena, Members, State), Number),
    (   grown_past(configurations, Number)
    ->  too_many_configurations(D)
    ;   Members = [_, _|_],
        length(Members, Count),
        grown_past(programs, Count)
    ->  maplist(member_program(D), Members, Programs),
        program_grows(D, Programs)
    ;   true
    ).
