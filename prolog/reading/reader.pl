:- module(gocos_reader,
          [ prepare_syntax/2,           % +Domain, +Texts
            read_source/4,              % +Domain, :Fetch, +Name, +Text
            read_argument/6,            % +Domain, +Name, +Text, -Term, -Names, -Place
            read_with_layout/4,         % +Domain, +Text, -Term, -Layout
            add_clause/4                % +Domain, +Clause, +Names, +Place
          ]).
:- use_module(library(lists)).
:- use_module(builtins).
:- use_module('../base/diagnostics').
:- use_module('../base/limits').
:- use_module('../base/markers').
:- use_module('../base/store').
:- use_module('../base/terms').
:- autoload(directives, [directive/4]).

/** <module> Reading files as data

Nothing is consulted. Each clause goes into the table `read` as `clause(Head, Body, Names, Place)`,
where Place is `place(File, Line, Start, End)` and File is a number in the table `file`.
*/

:- meta_predicate read_source(+, 3, +, +).

%!  prepare_syntax(+Domain, +Texts) is det.
%
%   Declares the operators that a Golog interpreter would have declared before Texts.

prepare_syntax(D, Texts) :-
    domain_module(D, M),
    keywords(M, 0),
    op(900, fy, M:not),
    op(200, fy, M:(?)),
    (   member(Text, Texts),
        member(Sign, ["primitive_action", "restoreSitArg", "s0)"]),
        sub_string(Text, _, _, _, Sign)
    ->  forall(member(Priority-Name, [800-(&), 850-v, 870-(=>), 880-(<=>), 950-(:), 960-(#)]),
               op(Priority, xfy, M:Name))
    ;   true
    ).

% These prefix operators are also names of objects, so they are off unless a clause needs them.
keywords(M, Priority) :-
    op(Priority, fx, M:[ (table), (dynamic), (discontiguous), (initialization), (multifile),
                         (public), (volatile), (meta_predicate), (thread_local) ]).

%!  read_source(+Domain, :Fetch, +Name, +Text) is det.
%
%   Reads the clauses and obeys the directives of Text. `call(Fetch, Name, Path, Result)` finds an
%   included file: Result is `file(Name, Text)`, `missing` or `refused(Reason)`.

read_source(D, Fetch, Name, Text) :-
    (   first_time(D, source(Name))
    ->  new_file(D, Name, Text, File),
        prepare_included(D, Text),
        setup_call_cleanup(open_string(Text, In),
                           ( skip_shebang(In), read_clauses(D, Fetch, File, In) ),
                           close(In))
    ;   true
    ).

prepare_included(D, Text) :-
    (   domain_module(D, M),
        current_op(_, _, M:(#))
    ->  true
    ;   prepare_syntax(D, [Text])
    ).

new_file(D, Name, Text, File) :-
    append_entry(D, file, Name, File),
    remember(D, text(File), Text).

skip_shebang(In) :-
    (   peek_string(In, 2, "#!")
    ->  skip(In, 0'\n)
    ;   true
    ).

read_clauses(D, Fetch, File, In) :-
    repeat,
    next_term(D, File, In, Result),
    (   Result = term(Term, Names, Place)
    ->  (   Term == end_of_file
        ->  !
        ;   must_have_room(D, Place),
            noting_mistakes(D, take(D, Fetch, Term, Names, Place)),
            fail
        )
    ;   table_size(D, broken, Broken),
        Broken >= 100,
        !
    ).

must_have_room(D, Place) :-
    limit(clauses, Limit),
    (   table_size(D, read, Count),
        Count < Limit
    ->  true
    ;   mistake(Place, "the files pass the limit of ~w clauses here", [Limit])
    ).

next_term(D, File, In, Result) :-
    character_count(In, Before),
    attempt(D, In, [term_position(Position), variable_names(Names)], Outcome),
    character_count(In, End),
    (   Outcome = term(Term)
    ->  stream_position_data(line_count, Position, Line),
        stream_position_data(char_count, Position, Start),
        Result = term(Term, Names, place(File, Line, Start, End))
    ;   Outcome = error(Error, Context),
        append_entry(D, broken, span(File, Before, End), _),
        error_offset(Error, Context, Before, Offset),
        complain(D, at(File, Offset), "~w", ['$prolog'(error(Error, _))]),
        Result = broken
    ).

error_offset(Error, Context, Before, Offset) :-
    (   nonvar(Context),
        Context = stream(_, _, _, At),
        Error \= syntax_error(end_of_file_in_block_comment),
        At >= Before
    ->  Offset = At
    ;   Offset = after(Before)
    ).

attempt(D, In, Options, Outcome) :-
    domain_module(D, M),
    stream_property(In, position(Position)),
    read_once(M, In, Options, First),
    (   First = term(_)
    ->  Outcome = First
    ;   set_stream_position(In, Position),
        read_constraints(M, In, Options, Term)
    ->  Outcome = term(Term)
    ;   set_stream_position(In, Position),
        setup_call_cleanup(keywords(M, 1150), read_once(M, In, Options, Outcome), keywords(M, 0))
    ).

% A clause that needs the operators of CLP(FD) is read, to be refused by name if it is used.
read_constraints(M, In, Options, Term) :-
    findall(op(Priority, Type, M:Name),
            ( constraint_operator(Priority, Type, Name), \+ current_op(_, _, M:Name) ),
            Operators),
    setup_call_cleanup(forall(member(Operator, Operators), Operator),
                       read_once(M, In, Options, term(Term)),
                       forall(member(op(_, Type, Name), Operators), op(0, Type, Name))),
    once(( subterm(Term, Part), constraint(Part) )).

% Asking for the quasi quotations keeps the reader from calling their parsers.
read_once(M, In, Options, Outcome) :-
    catch(( read_term(In, Term, [module(M), syntax_errors(error), quasi_quotations(_)|Options]),
            Outcome = term(Term)
          ),
          error(Error, Context),
          Outcome = error(Error, Context)).

take(D, Fetch, Written, Names, Place) :-
    Place = place(File, _, Start, End),
    catch(well_formed(Written, Place),
          gocos(mistake, Finding),
          ( append_entry(D, broken, span(File, Start, End), _), throw(gocos(mistake, Finding)) )),
    escaped(Written, Term),
    (   nonvar(Term),
        ( Term = (:- Goal) ; Term = (?- Goal) )
    ->  directive(Goal, D, Fetch, Place)
    ;   add_clause(D, Term, Names, Place)
    ).

well_formed(Term, Place) :-
    limit(nesting, Limit),
    well_formed(Term, Limit, Place).

well_formed(Term, Room, Place) :-
    (   \+ compound(Term)
    ->  true
    ;   Term = [Head|Tail]
    ->  Inner is Room - 1,
        well_formed(Head, Inner, Place),
        well_formed(Tail, Room, Place)
    ;   Room =< 0
    ->  limit(nesting, Limit),
        mistake(Place, "this term nests more than ~w deep", [Limit])
    ;   compound_name_arity(Term, Name, 0)
    ->  mistake(Place, "write ~w without the empty parentheses", [Name])
    ;   compound_name_arity(Term, [], _)
    ->  mistake(Place, "syntax error: [] cannot have arguments", [])
    ;   ( is_dict(Term) ; compound_name_arity(Term, '.', 2) )
    ->  mistake(Place, "syntax error: a full stop needs a space or a new line after it, and \c
                        dicts are not supported", [])
    ;   Inner is Room - 1,
        forall(arg(_, Term, Argument), well_formed(Argument, Inner, Place))
    ).

%!  add_clause(+Domain, +Clause, +Names, +Place) is det.

add_clause(D, Clause, Names, Place) :-
    (   nonvar(Clause),
        Clause = (_ --> _),
        catch(dcg_translate_rule(Clause, Rule), error(_, _), fail)
    ->  true
    ;   Rule = Clause
    ),
    (   nonvar(Rule),
        Rule = (Qualified :- Body)
    ->  true
    ;   Qualified = Rule,
        Body = true
    ),
    (   subsumes_term(user:_, Qualified)
    ->  Qualified = user:Head
    ;   Head = Qualified
    ),
    (   subsumes_term((_, _), Head)
    ->  Place = place(File, _, Start, End),
        append_entry(D, broken, span(File, Start, End), _),
        mistake(Place, "a clause ends with a full stop, not with a comma", [])
    ;   callable(Head),
        \+ control(Head)
    ->  append_entry(D, read, clause(Head, Body, Names, Place), _)
    ;   mistake(Place, "~w cannot be the head of a clause", [Head])
    ).

control(Head) :-
    functor(Head, Name, Arity),
    (   memberchk(Name/Arity, [ (;)/2, (->)/2, (*->)/2, (\+)/1, (:)/2, (:-)/2, (-->)/2, (=>)/2,
                                '[|]'/2, (!)/0, true/0, fail/0, false/0, (=)/2, call/1 ])
    ->  true
    ;   sub_atom(Name, 0, _, _, $)
    ).

%!  read_argument(+Domain, +Name, +Text, -Term, -Names, -Place) is det.
%
%   Text holds one term, with or without a full stop. Messages call it Name. The term also goes
%   into the table `arguments`.

read_argument(D, Name, Text, Term, Names, Place) :-
    new_file(D, Name, Text, File),
    string_length(Text, Length),
    Place = place(File, 1, 0, Length),
    read_text(D, Text, [variable_names(Names)], Outcome),
    (   split_string(Text, "", " \t\n.", [""])
    ->  mistake(Place, "a term is missing", [])
    ;   Outcome = term(Written)
    ->  well_formed(Written, Place),
        escaped(Written, Term),
        append_entry(D, arguments, Term, _)
    ;   Outcome = error(Error, Context),
        error_offset(Error, Context, 0, Offset),
        mistake(at(File, Offset), "~w", ['$prolog'(error(Error, _))])
    ).

%!  read_with_layout(+Domain, +Text, -Term, -Layout) is semidet.

read_with_layout(D, Text, Term, Layout) :-
    read_text(D, Text, [subterm_positions(Layout)], term(Written)),
    escaped(Written, Term).

read_text(D, Text, Options, Outcome) :-
    string_concat(Text, "\n.", Closed),
    setup_call_cleanup(open_string(Closed, In),
                       ( attempt(D, In, Options, First),
                         character_count(In, End),
                         read_string(In, _, Rest)
                       ),
                       close(In)),
    (   First = term(_),
        \+ split_string(Rest, "", " \t\n.", [""])
    ->  Outcome = error(syntax_error(end_of_term_expected), stream(_, _, _, End))
    ;   Outcome = First
    ).
