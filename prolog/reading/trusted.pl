:- module(gocos_trusted,
          [ load_libraries/1,           % +Domain
            run_directives/1            % +Domain
          ]).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module(domain).
:- use_module(goals).
:- use_module('../base/store').

/** <module> What only a trusted domain may do as it loads
*/

%!  load_libraries(+Domain) is det.
%
%   Imports what the domain does not define itself.

load_libraries(D) :-
    domain_module(D, M),
    forall(entry(D, library, _, Spec),
           (   use_module(M:Spec, []),
               absolute_file_name(Spec, File, [file_type(prolog), access(read)]),
               forall(( module_property(Library, file(File)),
                        module_property(Library, exports(Exports)),
                        member(Name/Arity, Exports),
                        \+ current_predicate(M:Name/Arity)
                      ),
                      M:import(Library:Name/Arity))
           )).

%!  run_directives(+Domain) is det.
%
%   They run in order, after all files have been read.

run_directives(D) :-
    forall(entry(D, directive, _, Goal-Place), noting_mistakes(D, run(D, Goal, Place))).

run(D, Goal, Place) :-
    (   Goal =.. [halt|_]
    ->  mistake(Place, "~w would end the program that loads this file", [Goal])
    ;   catch(solve(D, Goal),
              gocos(mistake, finding(_, Format, Arguments)),
              mistake(Place, Format, Arguments))
    ->  adopt_asserted(D, Place)
    ;   warn(D, Place, "the directive ~w fails", [Goal])
    ).

% A declaration that a directive asserts has no number yet.
adopt_asserted(D, Place) :-
    domain_module(D, M),
    forall(( declaration(Head),
             functor(Head, Name, Arity),
             \+ recall(D, ordinary(Name, Arity), _),
             local_goal(D, Head, Local),
             nth_clause(M:Local, Index, Reference),
             Index > 1,
             clause(M:Local, Body, Reference)
           ),
           (   install_clause(D, clause(Head, Body, [], Place), _),
               append_entry(D, adopted, Reference, _)
           )),
    forall(( entry(D, adopted, _, Reference), \+ clause_property(Reference, erased) ),
           erase(Reference)).
