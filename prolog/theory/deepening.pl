:- module(gocos_deepening,
          [ deepening/1,                % +Context
            calling/3,                  % +Call, +Context0, -Context
            too_deep/3,                 % +Call, +Context, ?Procedure
            outermost/3,                % +Call, +Context, -Procedure
            knowing_cuts/4,             % +Domain, ?Template, :Goal, -Answers
            must_hide_nothing/2,        % +Domain, +Call
            reaches/3,                  % +Domain, +Sources, ?Part
            noticing_recursion/2        % +Domain, :Goal
          ]).
:- use_module(library(lists)).
:- use_module(condition).
:- use_module('../reading/domain').
:- use_module('../base/limits').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Cutting off recursion without an action

At depth N, a call is cut off if its procedure has been entered more than N times since the last
action. It then has no step and is not final, but it must not help the controller by that: so it
counts as a step for priority, for waiting and for being stuck.

The deeper calls might have taken the same actions as the shallow ones, and then have gone on where
those run out of their bound. So what remains of the outermost call is `partial(P)`, which counts as
cut off until it is final. And where another part of the program takes a step, the deeper calls might
have taken it too, so the arena keeps a partial program that is never final.
*/

:- meta_predicate
    knowing_cuts(+, ?, 0, -),
    noticing_recursion(+, 0).

%!  deepening(+Context) is semidet.

deepening(in(D, _, _, _)) :-
    recall(D, depth, _).

%!  calling(+Call, +Context0, -Context) is det.
%
%   As entering/3, for a procedure that is a program. Twelve nested calls with no action between
%   them count as recursion for noticing_recursion/2, as hardly anything else nests so deep.

calling(Call, In0, In) :-
    In0 = in(D, _, _, calls(Depth, _, _)),
    ( Depth =:= 12 -> remember(D, recursed, true) ; true ),
    entering(Call, In0, In).

%!  too_deep(+Call, +Context, ?Procedure) is semidet.
%!  outermost(+Call, +Context, -Procedure) is semidet.
%
%   A depth is set, and Call of Procedure passes it, or has been cut off somewhere and is the first
%   since the last action.

too_deep(Call, in(D, _, _, Calls), Name/Arity) :-
    recall(D, depth, Depth),
    Calls = calls(Nesting, _, _),
    Nesting > Depth,
    times_entered(Call, Calls, Times),
    Times > Depth,
    functor(Call, Name, Arity),
    intern(D, cut_procedure, Name/Arity, _).

outermost(Call, in(D, _, _, Calls), Name/Arity) :-
    recall(D, depth, _),
    functor(Call, Name, Arity),
    entry(D, cut_procedure, _, Name/Arity),
    times_entered(Call, Calls, 0).

%!  knowing_cuts(+Domain, ?Template, :Goal, -Answers) is det.
%
%   As findall/3. Only a procedure that has been cut off before is worth a search for cuts within its
%   calls, so Goal runs again if it cuts off a new one.

knowing_cuts(D, Template, Goal, Answers) :-
    table_size(D, cut_procedure, Known),
    findall(Template, Goal, Found),
    (   table_size(D, cut_procedure, Known)
    ->  Answers = Found
    ;   knowing_cuts(D, Template, Goal, Answers)
    ).

times_entered(Call, calls(_, _, Entered), Times) :-
    same_functor(Call, Alike),
    findall(x, member(Alike, Entered), All),
    length(All, Times).

%!  must_hide_nothing(+Domain, +Call) is det.
%
%   Throws a limit if to cut Call off could take a choice from the environment: a `wait` within it,
%   or any `env_action`, which may come sooner if a deeper call is final.

must_hide_nothing(D, Call) :-
    short_key(Call, Key),
    memo_all(D, hidden(Key), Part, once(hidden(D, Call, Part)), Hidden),
    (   Hidden = [Part]
    ->  functor(Call, Name, Arity),
        functor(Head, Name, Arity),
        limit_reached(near(proc(Head, _)),
                      "the procedure ~w recurses without an action, and to cut it off could hide \c
                       ~w from the environment: give it a bound", [Name/Arity, Part])
    ;   true
    ).

hidden(D, Call, wait) :-
    reaches(D, [Call], Part),
    ( Part == wait ; Part == wait_exog_action ),
    \+ named(D, action, Part),
    \+ own_condition(D, Part).
hidden(D, _, A) :-
    declared_clause(D, env_action(A), _, _),
    recall(D, source, Program),
    reaches(D, [Program], Part),
    (   Part == '$any'
    ;   named(D, action, Part),
        ( var(A) -> A = Part ; same_functor(A, Part) )
    ).

%!  reaches(+Domain, +Sources, ?Part) is nondet.
%
%   Part is written in one of Sources, or in a procedure that they name. It is `'$any'` where a
%   variable stands for a program, which may be anything.

reaches(D, Sources, Part) :-
    reaches(D, Sources, [], Part).

reaches(D, [Source|Sources], Seen, Part) :-
    (   subterm(Source, Part),
        callable(Part)
    ;   findall(Name/Arity,
                ( subterm(Source, Call),
                  callable(Call),
                  named(D, procedure, Call),
                  functor(Call, Name, Arity),
                  \+ memberchk(Name/Arity, Seen)
                ),
                Found),
        sort(Found, New),
        findall(Text, ( member(Procedure, New), procedure_text(D, Procedure, Text) ), Next, Sources),
        append(New, Seen, Seen1),
        reaches(D, Next, Seen1, Part)
    ).

procedure_text(D, Name/Arity, Text) :-
    functor(Head, Name, Arity),
    declared_clause(D, proc(Head, Body), N, _),
    ( Text = Body ; recall(D, variable_program(N), _), Text = '$any' ).

%!  noticing_recursion(+Domain, :Goal) is semidet.
%
%   Runs Goal once. A limit that it reaches after a procedure has recursed without an action is
%   thrown as `gocos(deepening, Finding)`, unless a depth is set already.

noticing_recursion(D, Goal) :-
    remember(D, recursed, false),
    catch(Goal,
          gocos(limit, Finding),
          (   recall(D, recursed, true),
              \+ recall(D, depth, _)
          ->  throw(gocos(deepening, Finding))
          ;   throw(gocos(limit, Finding))
          )).
