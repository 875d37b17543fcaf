:- module(gocos_loader,
          [ describe/2,                 % +Nothing, -Lines
            compile_modules/1,          % +Version
            load_compiled/2,            % +Bytes, -Trouble
            load_sources/2,             % +Folder, -Trouble
            give_back_signal/2,         % +Nothing, -Nothing
            own_settings/1              % -Changed
          ]).
:- set_module(base(system)).

/** <module> Getting our modules into a Prolog that belongs to somebody else

The host's operators, hooks and predicates live in the module `user`, so our modules inherit from
`system` instead. Its flags belong to its threads, so all our work is done in threads of our own.

This is the one file that is read under the host's flags, at every start. So it is short, and uses
no library, no string and no escape. Python calls each export of arity 2 with a text, and gets one.
*/

:- meta_predicate apart(0, -).
:- public note/2, expansion/2.

%!  describe(+Nothing, -Lines) is det.
%
%   The version, the home folder and the architecture.

describe(_, Lines) :-
    findall(Value,
            ( ( Flag = version ; Flag = home ; Flag = arch ), current_prolog_flag(Flag, Value) ),
            Values),
    char_code(Newline, 10),
    atomic_list_concat(Values, Newline, Lines).

%!  own_settings(-Changed) is det.
%
%   Gives this thread Prolog's default flags, and a module of its own to read and write terms in.
%   Changed holds `Flag-Value` for each flag that was set otherwise.

own_settings(Changed) :-
    '$set_source_module'(gocos_loader),
    findall(Flag-Other, ( default(Flag, Value), current_prolog_flag(Flag, Other), Other \== Value ),
            Changed),
    forall(( default(Flag, Value), memberchk(Flag-_, Changed)
           ; current_prolog_flag(version, Version), Version >= 90100,
             Flag = max_integer_size, Value = 4000000   % 9.2 allows a new thread only small ones
           ),
           catch(set_prolog_flag(Flag, Value), error(_, _), true)).

default(allow_dot_in_atom, false).
default(allow_variable_name_as_functor, false).
default(autoload, true).
default(char_conversion, false).
default(character_escapes_unicode, true).
default(debug, false).
default(debug_on_error, false).
default(determinism_error, error).
default(float_format, '~15|').
default(float_overflow, error).
default(float_rounding, to_nearest).
default(float_undefined, error).
default(float_underflow, ignore).
default(float_zero_div, error).
default(gc, true).
default(iso, false).
default(last_call_optimisation, true).
default(max_answers_for_subgoal, infinite).
default(max_rational_size, infinite).
default(max_table_answer_size, infinite).
default(max_table_subgoal_size, infinite).
default(multiline_quoted, false).
default(occurs_check, false).
default(optimise, false).
default(optimise_unify, true).
default(prefer_rationals, false).
default(qcompile, never).
default(quasi_quotations, true).
default(sandboxed_load, false).
default(table_incremental, false).
default(table_shared, false).
default(table_subsumptive, false).
default(verbose_autoload, false).
default(verbose_file_search, false).
default(verbose_load, silent).
default(warn_autoload, false).
default(write_attributes, ignore).
default(xref, false).

%!  compile_modules(+Version) is semidet.
%
%   Makes modules.qlf from modules.pl, in a process of its own. Fails in a Prolog of another Version.

compile_modules(Version) :-
    current_prolog_flag(version, Version),
    as_ours(qcompile(modules, [include(user), optimise(true), encoding(utf8)])).

%!  load_compiled(+Bytes, -Trouble) is det.
%!  load_sources(+Folder, -Trouble) is det.
%
%   Trouble is empty if all went well. Bytes is a text with one character for each byte.

load_compiled(Bytes, Trouble) :-
    (   current_module(gocos_store),
        module_property(gocos_store, file(File)),
        exists_file(File)
    ->  Trouble = 'the host has loaded the sources'
    ;   apart(setup_call_cleanup(
                  open_string(Bytes, In),
                  load_files('/gocos-pl/modules.qlf', [stream(In), format(qlf)]),
                  close(In)),
              Trouble)
    ).

load_sources(Folder, Trouble) :-
    atom_concat(Folder, '/serving/server.pl', Server),
    apart(as_ours(load_files(Server, [if(not_loaded), imports([]), optimise(true), encoding(utf8)])),
          Trouble).

apart(Goal, Trouble) :-
    thread_create(watched(Goal), Thread, [debug(false)]),
    thread_join(Thread, Status),
    (   Status == true
    ->  Trouble = ''
    ;   term_to_atom(Status, Trouble)
    ).

watched(Goal) :-
    own_settings(_),
    nb_setval(gocos_trouble, []),
    assertz(( user:thread_message_hook(Message, Kind, _) :- gocos_loader:note(Kind, Message) )),
    call(Goal),
    nb_getval(gocos_trouble, Errors),
    ( Errors == [] -> current_predicate(gocos_server:exchange/2) ; throw(Errors) ).

note(Kind, Message) :-
    (   Kind == error,
        nb_getval(gocos_trouble, [])
    ->  ( source_location(File, Line) -> Where = File:Line ; Where = somewhere ),
        nb_setval(gocos_trouble, [Where, Message])
    ;   true
    ).

% While Goal runs in this thread, our files are cut off from `user`, and none is left for later.
as_ours(Goal) :-
    thread_self(Me),
    setup_call_cleanup(
        asserta(( system:term_expansion(Term, Terms) :-
                      thread_self(Me), gocos_loader:expansion(Term, Terms) ), Hook),
        Goal,
        erase(Hook)).

expansion((:- module(Name, Exports)), [(:- module(Name, Exports)), (:- set_module(base(system)))]) :-
    sub_atom(Name, 0, _, _, gocos_).
expansion((:- autoload(File, Imports)), (:- use_module(File, Imports))) :-
    File \= library(_),
    prolog_load_context(module, Name),
    sub_atom(Name, 0, _, _, gocos_).

%!  give_back_signal(+Nothing, -Nothing) is det.
%
%   Prolog takes SIGUSR2 as it starts, to wake its threads. This restores the handler from before.

give_back_signal(Nothing, Nothing) :-
    prolog_alert_signal(_, 0).
