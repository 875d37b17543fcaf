:- module(gocos,
          [ load_domain/2,              % +Files, -Domain
            load_domain/3,              % +Files, -Domain, +Options
            free_domain/1,              % +Domain
            initial/2,                  % +Domain, -Configuration
            step/5,                     % +Domain, +Configuration, ?Action, ?Owner, -Next
            final/2,                    % +Domain, +Configuration
            holds/3,                    % +Domain, +Configuration, +Condition
            remaining/3                 % +Domain, +Configuration, -Programs
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(readutil)).
:- use_module('serving/arena').
:- use_module('theory/condition').
:- use_module('base/diagnostics').
:- use_module('serving/describe').
:- use_module('serving/problem').
:- use_module('checking/messages').
:- use_module('base/store').

/** <module> Walking through a domain from plain swipl

```
$ swipl prolog/gocos.pl
?- load_domain(['tests/problems/cases/camera.pl'], D), initial(D, C), step(D, C, Action, Owner, _).
```

Time plays no part here: guards and deadlines are the business of the engines.
*/

%!  load_domain(+Files, -Domain) is det.
%!  load_domain(+Files, -Domain, +Options) is det.
%
%   Each of Files is the path of a file in UTF-8, or `text(Text)`. For Options, see load_problem/4.
%
%   @error domain_mistakes(Diagnostics), with a list as diagnostic/3 makes for each.

load_domain(Files, D) :-
    load_domain(Files, D, []).

load_domain(Files, D, Options) :-
    maplist(source, Files, Sources),
    new_domain(D),
    catch(( worded(D, load_problem(D, fetch, Sources, Options)),
            (   recorded_error(D, _)
            ->  errors(D, Diagnostics),
                throw(error(domain_mistakes(Diagnostics), _))
            ;   true
            )
          ),
          Exception,
          ( free_domain(D), throw(Exception) )).

source(text(Text), "<text>"-Text) :- !.
source(Path, Name-Text) :-
    atom_string(Path, Name),
    read_file_to_string(Path, Text, [encoding(utf8)]).

fetch(From, Path, Result) :-
    (   absolute_file_name(Path, File, [ relative_to(From), extensions([pl, '']), access(read),
                                         file_errors(fail) ])
    ->  source(File, Name-Text),
        Result = file(Name, Text)
    ;   Result = missing
    ).

worded(D, Goal) :-
    catch(Goal,
          gocos(_, Finding),
          ( diagnostic(D, Finding, Diagnostic), throw(error(domain_mistakes([Diagnostic]), _)) )).

%!  free_domain(+Domain) is det.
%
%   Gives back all the memory of Domain.

%!  remaining(+Domain, +Configuration, -Programs) is det.
%
%   The programs that may remain, as a user would write them.

%!  initial(+Domain, -Configuration) is nondet.
%
%   Once for each world.

initial(D, Configuration) :-
    entry(D, world, _, world(_, _, Configuration, _)).

%!  step(+Domain, +Configuration, ?Action, ?Owner, -Next) is nondet.

step(D, Configuration, Action, Owner, Next) :-
    worded(D, expand(D, Configuration, [_, _, _|Steps])),
    findall(Event-Owner-Next,
            ( member([Label, Next, _], Steps), entry(D, label, Label, step(Event, Owner, _, _)) ),
            All),
    list_to_set(All, Distinct),         % a guard with `or` gives a step for each window
    member(Event-Owner-Next, Distinct),
    event_term(Event, Action).

%!  final(+Domain, +Configuration) is semidet.

final(D, Configuration) :-
    worded(D, expand(D, Configuration, [_, Status|_])),
    Status /\ 1 =:= 1.

%!  holds(+Domain, +Configuration, +Condition) is nondet.

holds(D, Configuration, Condition) :-
    configuration(D, Configuration, _, _, In),
    worded(D, holds(Condition, In)).

:- multifile prolog:error_message//1.

prolog:error_message(domain_mistakes(Diagnostics)) -->
    diagnostics(Diagnostics).

diagnostics([]) --> [].
diagnostics([[Message|Place]|Diagnostics]) -->
    (   { Place = [File, Line, Column|_] }
    ->  [ '~w:~w:~w: ~w'-[File, Line, Column, Message], nl ]
    ;   [ '~w'-[Message], nl ]
    ),
    diagnostics(Diagnostics).
