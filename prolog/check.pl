:- module(gocos_check, [check_domain/2]).
:- use_module(diagnostics).
:- use_module(program).

check_domain(D, Programs) :-
    (   nonvar(Programs), Programs = [N-Main|_], construct(D, Main, mistake(Format, Arguments))
    ->  complain(D, in(N, Main), Format, Arguments)
    ;   true
    ).
