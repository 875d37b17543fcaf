:- module(gocos_deepening,
          [ deepening/1,                % +Context
            calling/3,                  % +Call, +Context0, -Context
            too_deep/3,                 % +Call, +Context, ?Procedure
            outermost/3,                % +Call, +Context, -Procedure
            must_be_controlled/2,       % +Domain, +Call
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
cut off until it is final.
*/

:- meta_predicate noticing_recursion(+, 0).

%!  deepening(+Context) is semidet.

deepening(in(D, _, _, _)) :-
    recall(D, depth, _).

%!  calling(+Call, +Context0, -Context) is det.
%
%   As entering/3, for a procedure that is a program.

calling(Call, In0, In) :-
    In0 = in(D, _, _, calls(Depth, _, _)),
    ( Depth =:= 12 -> remember(D, recursed, true) ; true ),     % hardly anything else nests so deep
    entering(Call, In0, In).

%!  too_deep(+Call, +Context, ?Procedure) is semidet.
%!  outermost(+Call, +Context, -Procedure) is semidet.
%
%   A depth is set, and Call of Procedure passes it, or is the first since the last action.

too_deep(Call, in(D, _, _, Calls), Name/Arity) :-
    recall(D, depth, Depth),
    functor(Call, Name, Arity),
    times_entered(Call, Calls, Times),
    Times > Depth.

outermost(Call, in(D, _, _, Calls), Name/Arity) :-
    recall(D, depth, _),
    functor(Call, Name, Arity),
    times_entered(Call, Calls, 0).

times_entered(Call, calls(_, _, Entered), Times) :-
    functor(Call, Name, Arity),
    functor(Alike, Name, Arity),
    findall(x, member(Alike, Entered), All),
    length(All, Times).

%!  must_be_controlled(+Domain, +Call) is det.
%
%   Throws a limit if Call may offer an `env_action`, as the cut could keep it from the environment.

must_be_controlled(D, Call) :-
    (   declares(D, env_action(_)),
        short_key(Call, Key),
        memo(D, offers(Key), Offers, findall(A, once(offers(D, [Call], [], A)), Offers)),
        Offers = [Action]
    ->  functor(Call, Name, Arity),
        functor(Head, Name, Arity),
        limit_reached(near(proc(Head, _)),
                      "the procedure ~w recurses without an action, and cannot be cut off at some \c
                       depth, as that could take ~w from the environment", [Name/Arity, Action])
    ;   true
    ).

offers(D, [Source|Sources], Seen, A) :-
    (   subterm(Source, Part),
        environment_may_take(D, Part, A)
    ;   findall(Name/Arity,
                ( subterm(Source, Part),
                  callable(Part),
                  named(D, procedure, Part),
                  functor(Part, Name, Arity),
                  \+ memberchk(Name/Arity, Seen)
                ),
                Found),
        sort(Found, New),
        findall(Text, ( member(Procedure, New), procedure_text(D, Procedure, Text) ), Next, Sources),
        append(New, Seen, Seen1),
        offers(D, Next, Seen1, A)
    ).

% A variable that stands for a program may turn out to be any action.
environment_may_take(D, Part, A) :-
    (   Part == '$any'
    ->  A = 'an env_action'
    ;   callable(Part),
        named(D, action, Part),
        functor(Part, Name, Arity),
        functor(A, Name, Arity),
        declares(D, env_action(A))
    ).

procedure_text(D, Name/Arity, Text) :-
    functor(Head, Name, Arity),
    declared_clause(D, proc(Head, Body), N, _),
    ( recall(D, variable_program(N), _) -> Text = '$any' ; Text = Body ).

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
