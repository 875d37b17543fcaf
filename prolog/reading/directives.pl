:- module(gocos_directives,
          [ directive/4                 % +Goal, +Domain, :Fetch, +Place
          ]).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module(reader).
:- use_module('../base/store').

/** <module> The directives of classic files

Those that shape how a file is read are obeyed, and those that serve the IndiGolog interpreter are
skipped. Any other goes into the table `directive`, to be vetted once all clauses are known.
*/

:- meta_predicate directive(+, +, 3, +).

%!  directive(+Goal, +Domain, :Fetch, +Place) is det.

directive(Goal, _, _, Place) :-
    \+ callable(Goal),
    Goal \== [],
    !,
    mistake(Place, "~w is not a directive", [Goal]).
directive(Goal, D, _, Place) :-
    Goal = (Lookup, Load),
    callable(Lookup),
    functor(Lookup, Name, _),
    memberchk(Name, [dir, getenv, interpreter, indigolog_dir]),
    finds_and_loads(Load),
    !,
    skipped(D, Place, "it loads the interpreter").
directive((First, Second), D, Fetch, Place) :-
    term_variables(First, []),
    !,
    directive(First, D, Fetch, Place),
    directive(Second, D, Fetch, Place).
directive(catch(Goal, _, _), D, Fetch, Place) :- !,
    directive(Goal, D, Fetch, Place).
directive(Goal, D, Fetch, Place) :-
    loads(Goal, Files),
    !,
    forall(listed(Files, File), noting_mistakes(D, load(File, D, Fetch, Place))).
directive(Goal, D, _, Place) :-
    declares(Goal, Kind, Specs),
    !,
    forall(listed(Specs, Spec), declare(Kind, Spec, D, Place)).
directive(op(Priority, Type, Names), D, _, Place) :- !,
    domain_module(D, M),
    forall(listed(Names, Name),
           (   atom(Name),
               catch(op(Priority, Type, M:Name), error(_, _), fail)
           ->  true
           ;   mistake(Place, "~w does not declare an operator", [op(Priority, Type, Name)])
           )).
directive(set_prolog_flag(Flag, Value), D, _, Place) :-
    recall(D, trusted, true),
    atom(Flag),
    memberchk(Flag, [double_quotes, back_quotes, character_escapes, var_prefix, rational_syntax]),
    !,
    domain_module(D, M),
    catch(set_prolog_flag(M:Flag, Value),
          error(_, _),
          mistake(Place, "~w is no value for the flag ~w", [Value, Flag])).
directive(module(_, Exports), D, Fetch, Place) :-
    is_list(Exports),
    !,
    forall(( member(Export, Exports), subsumes_term(op(_, _, _), Export) ),
           directive(Export, D, Fetch, Place)).
directive(Goal, D, _, Place) :-
    sets_search_path(Goal),
    !,
    skipped(D, Place, "it says where the interpreter is").
directive(Goal, D, _, Place) :-
    ( Goal = assert(Clause) ; Goal = assertz(Clause) ),
    !,
    add_clause(D, Clause, [], Place).
directive(Goal, _, _, _) :-
    without_effect(Goal),
    !.
directive(Goal, D, _, Place) :-
    drives_interpreter(Goal),
    !,
    skipped(D, Place, "it starts or configures the interpreter").
directive(Goal, _, _, Place) :-
    memberchk(Goal, [if(_), elif(_), else, endif]),
    !,
    mistake(Place, "conditional compilation with ~w is not supported", [Goal]).
directive(Goal, D, _, Place) :-
    (   ( Goal = initialization(Started) ; Goal = initialization(Started, _) )
    ->  true
    ;   Started = Goal
    ),
    append_entry(D, directive, Started-Place, _).

finds_and_loads(Goal) :-
    nonvar(Goal),
    (   Goal = (First, Second)
    ->  ( finds_and_loads(First) ; finds_and_loads(Second) )
    ;   loads(Goal, Files),
        \+ ground(Files)
    ).

loads([], []).
loads([File|Files], [File|Files]).
loads(include(Files), Files).
loads(consult(Files), Files).
loads(ensure_loaded(Files), Files).
loads(use_module(Files), Files).
loads(use_module(File, _), File).

declares(dynamic(Specs), dynamic, Specs).
declares(multifile(Specs), dynamic, Specs).
declares(discontiguous(Specs), dynamic, Specs).
declares(table(Specs), table, Specs).

sets_search_path(Goal) :-
    Goal =.. [Assert, Qualified],
    memberchk(Assert, [assert, asserta, assertz]),
    ( subsumes_term(user:_, Qualified) -> Qualified = user:Fact ; Fact = Qualified ),
    nonvar(Fact),
    ( Fact = file_search_path(_, _) ; Fact = library_directory(_) ).

without_effect(true).
without_effect(style_check(_)).
without_effect(no_style_check(_)).
without_effect(encoding(_)).
without_effect(module(_)).

drives_interpreter(Goal) :-
    callable(Goal),
    (   ( Goal = initialization(Started) ; Goal = initialization(Started, _) )
    ->  drives_interpreter(Started)
    ;   functor(Goal, Name, _),
        memberchk(Name, [main, indigolog, set_option, set_debug_level])
    ).

listed(Term, Item) :-
    (   var(Term)
    ->  Item = Term
    ;   ( Term = [First|Rest] ; Term = (First, Rest) )
    ->  ( listed(First, Item) ; listed(Rest, Item) )
    ;   Term \== [],
        Item = Term
    ).

declare(Kind, Spec, D, Place) :-
    (   ground(Spec),
        ( Spec = Name/Arity ; Spec = user:Name/Arity ; Spec = (user:Name)/Arity ),
        atom(Name),
        integer(Arity),
        between(0, 255, Arity)
    ->  append_entry(D, Kind, Name/Arity, _)
    ;   mistake(Place, "~w does not name a predicate: write Name/Arity", [Spec])
    ).

load(Spec, D, Fetch, Place) :-
    (   ground(Spec),
        Spec = library(_)
    ->  load_library(Spec, D, Place)
    ;   path(Spec, Path)
    ->  Place = place(File, _, _, _),
        entry(D, file, File, From),
        call(Fetch, From, Path, Result),
        load_file(Result, Path, D, Fetch, Place)
    ;   compound(Spec),
        compound_name_arguments(Spec, Alias, [Inner]),
        path(Inner, Path),
        ( interpreter_name(Path) ; interpreter_name(Alias) )
    ->  skipped(D, Place, "it loads the interpreter")
    ;   var(Spec)
    ->  mistake(Place, "a variable does not name a file: put a name with a capital in quotes", [])
    ;   mistake(Place, "~w does not name a file", [Spec])
    ).

path(Spec, Path) :-
    (   ( atom(Spec) ; string(Spec) )
    ->  atom_string(Spec, Path)
    ;   nonvar(Spec),
        Spec = Directory/Name,
        path(Directory, Left),
        path(Name, Right),
        atomics_to_string([Left, /, Right], Path)
    ).

% The safe predicates of the standard libraries are always there, so loading one adds nothing.
load_library(Spec, D, Place) :-
    Spec = library(Inner),
    (   path(Inner, Path),
        \+ sub_string(Path, _, _, _, ".."),
        absolute_file_name(Spec, _, [file_type(prolog), access(read), file_errors(fail)])
    ->  (   recall(D, trusted, true)
        ->  append_entry(D, library, Spec, _),
            library_operators(D, Spec)
        ;   true
        )
    ;   path(Inner, Path),
        interpreter_name(Path)
    ->  skipped(D, Place, "it loads the interpreter")
    ;   mistake(Place, "SWI-Prolog has no ~w", [Spec])
    ).

library_operators(D, Spec) :-
    domain_module(D, M),
    use_module(M:Spec, [op(_, _, _)]).

load_file(Result, Path, D, _, Place) :-
    (   Result = file(_, Text)
    ->  interpreter_text(Path, Text)
    ;   interpreter_name(Path)
    ),
    !,
    skipped(D, Place, "it loads the interpreter").
load_file(file(Name, Text), _, D, Fetch, _) :-
    read_source(D, Fetch, Name, Text).
load_file(missing, Path, _, _, Place) :-
    mistake(Place, "cannot find the file ~w", ['$text'(Path)]).
load_file(refused(Reason), _, _, _, Place) :-
    mistake(Place, "~w", ['$text'(Reason)]).

interpreter_name(Path) :-
    string_lower(Path, Lower),
    split_string(Lower, "/", "", Folders),     % the built-ins for file names depend on the locale
    last(Folders, Base),
    atomic_list_concat([Name|_], '.', Base),
    (   member(Stem, [indigolog, congolog, golog]),
        atom_concat(Stem, Rest, Name),
        split_string(Rest, "_-", "", Words),
        subtract(Words, ["", "plain", "vanilla", "swi", "ecl", "eclipse", "interpreter"], [])
    ;   memberchk(Name, [ eval_bat, evalbat, eval_know, env_man, dev_managers, transfinal, systemvar,
                          config ])
    ),
    !.

% An interpreter defines the semantics, and says nothing of an initial state or of time.
interpreter_text(Path, Text) :-
    \+ ( member(Start, [ "initially(", "primitive_action(", "require(", "forbid(", "duration(",
                         "guard(", "deadline(", "env_action(", "unknown(", "maintenance(" ]),
         defines(Text, Start)
       ),
    (   defines(Text, "trans("), defines(Text, "final("), mentions_programs(Text)
    ;   defines(Text, "do("), defines(Text, "holds("), mentions_programs(Text)
    ;   defines(Text, "holds("), defines(Text, "subf(")
    ;   defines(Text, "indigolog(")
    ;   defines(Text, "dir(indigolog")
    ;   interpreter_name(Path),
        \+ sub_string(Path, _, _, _, "config"),
        \+ defines(Text, "proc("),
        \+ defines(Text, "prim_action(")
    ),
    !.

mentions_programs(Text) :-
    forall(member(Construct, ["star(", "pi("]), sub_string(Text, _, _, _, Construct)).

defines(Text, Start) :-
    string_concat("\n", Start, Line),
    ( sub_string(Text, 0, _, _, Start) ; sub_string(Text, _, _, _, Line) ),
    !.

skipped(D, Place, Reason) :-
    warn(D, Place, "this directive is skipped: ~w", ['$text'(Reason)]).
