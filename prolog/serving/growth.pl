:- module(gocos_growth,
          [ explore/2,                  % +Domain, +Purpose
            program_grows/2,            % +Domain, +Programs
            too_many_configurations/1   % +Domain
          ]).
:- use_module(library(apply)).
:- autoload(library(heaps)).
:- use_module(library(lists)).
:- use_module(arena).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module(describe).
:- use_module('../base/limits').
:- use_module('../theory/program').
:- use_module('../theory/state').
:- use_module('../base/store').
:- use_module('../theory/deepening').

/** <module> Finding what grows without bound, and naming it

A plain search spreads over all that is finite, and may never get far in the one direction that is
not. So explore/2 goes first where something has just grown, and tries the same steps again.
*/

%!  explore(+Domain, +Purpose) is det.
%
%   Walks a bounded part of the arena, and throws a limit if it can push something past one. Purpose
%   is one of:
%
%     - `mistakes`: records those that it meets;
%     - `growth`: passes them by, and walks only if the search so far gives cause;
%     - `disturbances`: only repeats the exogenous actions that no controller can keep from coming.

explore(D, growth) :-
    \+ suspect(D),
    !.
explore(D, Purpose) :-
    findall(Number, entry(D, world, _, world(_, _, Number, _)), Starts),
    statistics(inferences, Now),
    setup_call_cleanup(trie_new(Seen),
                       explore_from(Starts, walk(D, Purpose, Seen, Now)),
                       trie_destroy(Seen)).

explore_from(Starts, Walk) :-
    Walk = walk(D, Purpose, _, Now),
    (   Purpose == disturbances
    ->  forall(( member(Start, Starts), has_time(Walk), disturbance(D, Start, Label) ),
               repeated(Walk, [Label], Start, _))
    ;   findall(rank(0, 0, Start)-visit(Start, [], []), member(Start, Starts), Visits),
        list_to_heap(Visits, Heap),
        walk(Heap, Walk, 0, 0, Now)
    ).

disturbance(D, Number, Label) :-
    configuration(D, Number, _, _, in(_, state(inf, _, _), _, _)),
    steps(disturbances, D, Number, Steps),
    member([Label|_], Steps),
    entry(D, label, Label, step(_, exogenous, [], _)).

% Takes the steps of Plan again and again, as long as they lead somewhere new.
repeated(Walk, Plan, Number, Last) :-
    Walk = walk(D, _, Seen, _),
    (   has_time(Walk),
        trie_insert(Seen, repeated(Plan, Number)),
        catch(bounded(step, foldl(after(D), Plan, Number, Next)), gocos(mistake, _), fail)
    ->  repeated(Walk, Plan, Next, Last)
    ;   Last = Number
    ).

has_time(walk(_, _, _, Start)) :-
    statistics(inferences, Now),
    Now - Start < 40_000_000.

suspect(D) :-
    (   entry(D, bit, _, F),
        table_size(D, values(F), Count)
    ;   entry(D, names(procedure), _, Name/Arity),
        table_size(D, calls(Name, Arity), Count)
    ),
    Count >= 16.
suspect(D) :-
    table_size(D, configuration, Size),
    Latest is Size - 1,
    configuration(D, Latest, _, [Program|_], _),
    weight(Program, Weight),
    recall(D, heaviest, Heaviest),
    ( Weight > 3 * Heaviest + 300 ; thread(D, Program, iconc(_)) ).

% The walk ends when nothing has grown for a while, or after much work in all.
walk(Heap0, Walk, Count0, Record0, Since0) :-
    Walk = walk(D, Purpose, _, _),
    statistics(inferences, Now),
    (   ( Now - Since0 > 2_000_000 ; empty_heap(Heap0) )
    ->  true
    ;   has_time(Walk)
    ->  get_from_heap(Heap0, _, visit(Number, Path, Plan), Heap1),
        steps(Purpose, D, Number, Steps),
        size(D, Number, Size),
        foldl(successor(Walk, Size, Path, Plan), Steps, Heap1-Count0, Heap-Count),
        (   Size > Record0
        ->  Record = Size, statistics(inferences, Since)
        ;   Record = Record0, Since = Since0
        ),
        walk(Heap, Walk, Count, Record, Since)
    ;   Purpose == mistakes
    ->  warn(D, nowhere, "a fluent or the program was still growing when the check ended, so the \c
                          problem may not be finite", [])
    ;   true
    ).

steps(Purpose, D, Number, Steps) :-
    Goal = bounded(step, expand(D, Number, [_, _, _|Steps])),
    (   Purpose == mistakes
    ->  noting_mistakes(D, Goal)
    ;   catch(Goal, gocos(mistake, _), true)
    ),
    ignore(Steps = []).

% Path holds the steps since the last growth, reversed, and Plan those that are left to repeat.
successor(Walk, Size0, Path0, Plan0, [Label, Target, _], Frontier0, Frontier) :-
    Walk = walk(D, _, Seen, _),
    (   trie_insert(Seen, Target)
    ->  size(D, Target, Size),
        (   Size > Size0
        ->  reverse([Label|Path0], Plan), Path = [], Astray = 0
        ;   Plan0 = [Label|Plan]
        ->  Path = [Label|Path0], Astray = 0
        ;   Plan = [], Path = [Label|Path0], Astray = 1
        ),
        queued(Size, Astray, visit(Target, Path, Plan), Frontier0, Frontier1),
        (   Size > Size0,
            Plan0 == [Label],           % the same steps have made it grow twice
            repeated(Walk, Plan, Target, Last),
            trie_insert(Seen, Last)
        ->  size(D, Last, LastSize),
            queued(LastSize, 0, visit(Last, [], []), Frontier1, Frontier)
        ;   Frontier = Frontier1
        )
    ;   Frontier = Frontier0
    ).

queued(Size, Astray, Visit, Heap0-Count0, Heap-Count) :-
    Count is Count0 + 1,
    Priority is -Size,
    add_to_heap(Heap0, rank(Priority, Astray, Count), Visit, Heap).

% Grows with each new value of a fluent, each new call of a procedure, and the program's weight.
size(D, Number, Size) :-
    configuration(D, Number, _, Programs, in(_, state(_, _, Bits), _, _)),
    novelty(D, Bits, Novelty),
    foldl(larger(D), Programs, 0, Largest),
    Size is Novelty + Largest.

larger(D, Program, Size0, Size) :-
    weight(Program, Weight),
    latest_call(D, Program, 4, Call),
    Size is max(Size0, Weight + Call).

latest_call(D, Program, Depth, Rank) :-
    (   Program = call(Head)
    ->  functor(Head, Name, Arity),
        short_key(Head, Key),
        ( recall(D, call_number(Key), Rank) -> true ; table_size(D, calls(Name, Arity), Rank) )
    ;   Depth > 0,
        parts(D, Program, Parts)
    ->  Inner is Depth - 1,
        foldl(later_call(D, Inner), Parts, 0, Rank)
    ;   Rank = 0
    ).

later_call(D, Depth, Program, Rank0, Rank) :-
    latest_call(D, Program, Depth, Own),
    Rank is max(Rank0, Own).

parts(D, shared(N, _), Parts) :-
    shared_program(D, N, Program),
    ( parts(D, Program, Parts) -> true ; Parts = [] ).
parts(_, seq(P, Q), [P, Q]).
parts(_, conc(P, Q), [P, Q]).
parts(_, pconc(P, Q), [P, Q]).
parts(_, gexec(_, P), [P]).
parts(_, partial(P), [P]).

%!  program_grows(+Domain, +Programs)
%
%   Throws the limit, naming the `iconc` or the recursion that feeds Programs.

program_grows(D, Programs) :-
    (   member(Program, Programs),
        thread(D, Program, iconc(Body))
    ->  source(D, iconc(Body), Source),
        limit_reached(near(Source), "the program seems to grow without bound: ~w starts ever \c
                                     more copies", [Source])
    ;   findall(Indicator, recursive(D, Indicator), Indicators),
        Indicators = [Name/Arity|_]
    ->  functor(Head, Name, Arity),
        limit_reached(near(proc(Head, _)), "the program seems to grow without bound: the \c
                                            recursion of ~w leaves ever more to do",
                      ['$terms'(Indicators)])
    ;   limit(programs, Limit),
        limit_reached(nowhere, "what remains of the program passed the limits on its size, or on \c
                                the number of its alternatives, ~w", [Limit])
    ).

thread(_, Program, Program).
thread(D, Program, Thread) :-
    parts(D, Program, Parts),
    member(Part, Parts),
    thread(D, Part, Thread).

recursive(D, Name/Arity) :-
    entry(D, names(procedure), _, Name/Arity),
    table_size(D, calls(Name, Arity), Count),
    Count > 0,
    functor(Head, Name, Arity),
    findall(Body, declared_clause(D, proc(Head, Body), _, _), Bodies),
    once(reaches(D, Bodies, Head)).

%!  too_many_configurations(+Domain)

too_many_configurations(D) :-
    limit(configurations, Limit),
    findall(Count-F, ( entry(D, bit, _, F), table_size(D, values(F), Count) ), Counts),
    (   max_member(Count-F, Counts),
        Count > 10
    ->  limit_reached(nowhere, "the limit of ~w configurations was reached; the fluent ~w has \c
                                taken ~w values so far", [Limit, F, Count])
    ;   limit_reached(nowhere, "the limit of ~w configurations was reached", [Limit])
    ).
