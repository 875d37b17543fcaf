:- module(gocos_scope,
          [ quantifier/5,               % +Term, -Name, -Binder, -Domains, -Scope
            quantified/5,               % +Binder, +Domains, +Scope, -Ranges, -Instance
            shares_variable/2,          % @Term1, @Term2
            scoped/4                    % +Term, +Computed, +Names, -Scoped
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module('../base/terms').

/** <module> The variables of `pi`, `some` and `all`

IndiGolog writes such a variable as an atom. Replacing that atom at run time would also hit an
object of the same name that came in through an argument: `some(b, on(b, X))` with `X = b`. So when
a clause is read, each bound atom `b` becomes `'$v'(b)`, which no object equals.
*/

%!  quantifier(+Term, -Name, -Binder, -Domains, -Scope) is semidet.
%
%   Term binds Binder in the list of terms Scope. Domains is `[]` or `[Domain]`.

quantifier(some(V, C),         some,      V, [],  [C]).
quantifier(some(V, R, C),      some,      V, [R], [C]).
quantifier(all(V, C),          all,       V, [],  [C]).
quantifier(all(V, R, C),       all,       V, [R], [C]).
quantifier(pi(V, P),           pi,        V, [],  [P]).
quantifier(pi(V, R, P),        pi,        V, [R], [P]).
quantifier(rpi(V, P),          rpi,       V, [],  [P]).
quantifier(rpi(V, R, P),       rpi,       V, [R], [P]).
quantifier(for(V, R, P),       for,       V, [R], [P]).
quantifier(interrupt(V, C, P), interrupt, V, [],  [C, P]).

rebuilt(Name, Binder, Domains, Scope, Term) :-
    append(Domains, Scope, Arguments),
    Term =.. [Name, Binder|Arguments].

%!  quantified(+Binder, +Domains, +Scope, -Ranges, -Instance) is det.
%
%   Instance is Scope with a fresh variable for each name in Binder. Ranges holds `X-Domains` for
%   each of them.

quantified(Binder, Domains, Scope, Ranges, Instance) :-
    (   phrase(names(Binder, Domains), Names)
    ->  foldl(instantiate, Names, Ranges, Scope, Instance)
    ;   mistake(near(Binder), "~w cannot name a variable: write an atom or a list of atoms",
                [Binder])
    ).

instantiate(Name-Domains, X-Domains, Scope, Instance) :-
    substitute(Name, X, Scope, Instance).

names(V, Domains)      --> { var(V) ; atom(V) ; V = '$v'(_) }, !, [V-Domains].
names([], _)           --> [].
names([V|Vs], Domains) --> names(V, Domains), { nonvar(Vs) }, names(Vs, Domains).
names((V, Domain), []) --> names(V, [Domain]).

substitute(Name, X, Term, Result) :-
    (   Term == Name
    ->  Result = X
    ;   ( \+ compound(Term) ; Term = '$v'(_) )
    ->  Result = Term
    ;   quantifier(Term, Quantifier, Binder, Domains, Scope),
        phrase(names(Binder, Domains), Names),
        member(Inner-_, Names),
        Inner == Name
    ->  substitute(Name, X, Domains, Domains1),
        rebuilt(Quantifier, Binder, Domains1, Scope, Result)
    ;   map_arguments(substitute(Name, X), Term, Result)
    ).

%!  scoped(+Term, +Computed, +Names, -Scoped) is det.
%
%   Marks the bound names in Term. Computed is `variables(Parameters, Results)`: the variables that
%   the caller binds, and those that the clause's body does. A scope that the body builds is left
%   alone, as its text is not known yet. Names are the clause's variable names.

scoped(Term, Computed, Names, Scoped) :-
    (   compound(Term)
    ->  compound_name_arguments(Term, Functor, Arguments),
        scoped_all(Arguments, Computed, Names, Arguments1),
        compound_name_arguments(Term1, Functor, Arguments1),
        (   quantifier(Term1, Quantifier, Binder, Domains, Scope),
            phrase(names(Binder, Domains), Bound),
            Computed = variables(Parameters, Results),
            \+ shares_variable(Results, Binder-Scope),
            \+ ( member(Name-_, Bound), shares_variable(Parameters, Name) )
        ->  marked(Binder, Names, Binder1, Scope, Scope1),
            rebuilt(Quantifier, Binder1, Domains, Scope1, Scoped)
        ;   Scoped = Term1
        )
    ;   Scoped = Term
    ).

scoped_all([], _, _, []).
scoped_all([Term|Terms], Computed, Names, [Scoped|Rest]) :-
    scoped(Term, Computed, Names, Scoped),
    scoped_all(Terms, Computed, Names, Rest).

%!  shares_variable(@Term1, @Term2) is semidet.

shares_variable(Term1, Term2) :-
    term_variables(Term1, Variables),
    Variables \== [],
    term_variables(Term2, Others),
    member(X, Variables),
    member(Y, Others),
    X == Y,
    !.

marked(V, Names, '$v'(Mark), Scope0, Scope) :-
    var(V),
    !,
    (   member(Name=Other, Names), Other == V
    ->  Mark = '$VAR'(Name)
    ;   Mark = '$VAR'('_')
    ),
    substitute(V, '$v'(Mark), Scope0, Scope).
marked([V|Vs], Names, [V1|Vs1], Scope0, Scope) :- !,
    marked(V, Names, V1, Scope0, Scope1),
    marked(Vs, Names, Vs1, Scope1, Scope).
marked((V, Domain), Names, (V1, Domain), Scope0, Scope) :- !,
    marked(V, Names, V1, Scope0, Scope).
marked(V, _, '$v'(V), Scope0, Scope) :-
    atom(V),
    !,
    substitute(V, '$v'(V), Scope0, Scope).
marked(V, _, V, Scope, Scope).
