:- module(gocos_server,
          [ exchange/2                  % +Message, -Reply
          ]).
:- use_module(library(lists)).
:- use_module(json).
:- use_module(requests).

/** <module> The one predicate that Python calls

Requests run in a thread of their own, and exchange/2 never waits long for it. So the caller stays
free to notice its time limit or Ctrl-C, and the thread's stack limit and output are ours to set,
whichever bridge is in use and whatever else runs in this Prolog.
*/

:- dynamic worker/3.                    % Thread, Requests, Replies
:- dynamic flag_of/3.                   % Handle, Flag, Value

%!  exchange(+Message, -Reply) is det.
%
%   Message is the text of one of these terms, and Reply is JSON text, or empty if there is none yet.
%
%     - `start(Job, Seconds, Request)`: see requests.pl;
%     - `wait(Job, Seconds)`;
%     - `answer(Job, Seconds, Result)`, after the reply `["fetch", From, Path]`;
%     - `cancel(Job)`;
%     - `restart`, in a process that has forked and so lost the thread.

exchange(Message, Reply) :-
    term_string(Term, Message, [module(gocos_server), double_quotes(string)]),
    handle(Term, Reply).

handle(start(Job, Seconds, Request), Reply) :-
    running_worker(Requests),
    thread_send_message(Requests, job(Job, Request)),
    handle(wait(Job, Seconds), Reply).
handle(answer(Job, Seconds, Result), Reply) :-
    worker(_, Requests, _),
    thread_send_message(Requests, answer(Job, Result)),
    handle(wait(Job, Seconds), Reply).
handle(wait(Job, Seconds), Reply) :-
    worker(_, _, Replies),
    (   thread_get_message(Replies, reply(For, Text), [timeout(Seconds)]),
        For == Job
    ->  Reply = Text
    ;   Reply = ""
    ).
handle(cancel(Job), "") :-
    flag(gocos_cancelled, _, Job),
    forall(worker(Thread, _, _), thread_signal(Thread, stop_if_cancelled)).
handle(restart, "") :-
    retractall(worker(_, _, _)).

running_worker(Requests) :-
    (   worker(_, Requests, _)
    ->  true
    ;   message_queue_create(Requests),
        message_queue_create(Replies),
        thread_create(serve(Requests, Replies), Thread,
                      [detached(true), debug(false), stack_limit(268_435_456), c_stack(33_554_432)]),
        assertz(worker(Thread, Requests, Replies))
    ).

serve(Requests, Replies) :-
    open_null_stream(Silence),
    set_output(Silence),
    gocos_loader:own_settings(_),
    nb_setval(gocos_handle, none),
    nb_setval(gocos_job, none),
    repeat,
    thread_get_message(Requests, job(Job, Request)),
    catch(run(Job, Request, Requests, Replies), Exception, failed(Job, Exception, Replies)),
    fail.

% The job is kept in a backtrackable variable, so a late signal finds none once catch/3 is left.
run(Job, Request, Requests, Replies) :-
    b_setval(gocos_job, Job),
    stop_if_cancelled,
    arg(2, Request, Handle),
    turn_to(Handle),
    (   reply(Request, fetch(Job, Requests, Replies), Reply)
    ->  send(Replies, Job, Reply)
    ;   throw(failed)
    ),
    b_setval(gocos_job, none).

% A trusted domain may set Prolog's flags, which must not reach the others.
turn_to(Handle) :-
    nb_getval(gocos_handle, Last),
    (   Last == Handle
    ->  true
    ;   gocos_loader:own_settings(Changed),
        forall(member(Flag-Value, Changed), assertz(flag_of(Last, Flag, Value))),
        forall(retract(flag_of(Handle, Flag, Value)), set_prolog_flag(Flag, Value)),
        nb_setval(gocos_handle, Handle)
    ).

stop_if_cancelled :-
    (   nb_current(gocos_job, Job),
        integer(Job),
        flag(gocos_cancelled, Cancelled, Cancelled),
        Job =< Cancelled
    ->  throw(gocos(cancelled, Job))
    ;   true
    ).

failed(Job, Exception, Replies) :-
    format(string(Text), "~W", [Exception, [quoted(true), max_depth(12)]]),
    send(Replies, Job, [crash, Text]).

fetch(Job, Requests, Replies, From, Path, Result) :-
    send(Replies, Job, [fetch, From, Path]),
    thread_get_message(Requests, answer(Job, Result)).

send(Replies, Job, Reply) :-
    with_output_to(string(Text), write_json(Reply)),
    thread_send_message(Replies, reply(Job, Text)).
