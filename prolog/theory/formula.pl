:- module(gocos_formula,
          [ formula/5,                  % +Domain, +Alphabet, +Clause, +Source, -Formula
            boolean/4,                  % +Domain, +Source, -Connective, -Operands
            mentions/3,                 % +Domain, +Kind, +Source
            operator/3,                 % +Domain, +Source, -Kind
            must_not_share/2,           % +Clause, +Operands
            temporal/4,                 % +Source, -Name, -Interval, -Operands
            past/2                      % ?Name, ?Operands
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(condition).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../base/limits').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module(timing).

/** <module> Formulas of MTL

A formula becomes a tree of lists: `[atom, Index]`, `[neg, F]`, `[and|Fs]`, `[or|Fs]` or
`[Operator, Interval|Fs]`. An atom is an `occurs` or a largest part without one, and Index is its
place in the table `atoms(Alphabet)`. An interval is `[Low, High, LowOpen, HighOpen]`, and each end
is a time, `inf` or `parameter`.
*/

%!  formula(+Domain, +Alphabet, +Clause, +Source, -Formula) is det.

formula(D, Alphabet, N, Source, Formula) :-
    limit(formula_nesting, Room),
    translate(scope(D, Alphabet, N, anywhere), Room, Source, Formula).

translate(Scope, Room, Source, Formula) :-
    Scope = scope(D, Alphabet, N, Within),
    Inner is Room - 1,
    ( recall(D, operators(Alphabet), Before) -> Size is Before + 1 ; Size = 1 ),
    remember(D, operators(Alphabet), Size),
    (   var(Source)
    ->  mistake(in(N, _), "a variable stands where a formula should", [])
    ;   limit(formula_size, Limit),
        Size > Limit
    ->  mistake(in(N, _), "written out, the formulas have more than ~w operators", [Limit])
    ;   Room =< 0
    ->  limit(formula_nesting, Limit),
        mistake(in(N, _), "this formula nests more than ~w deep", [Limit])
    ;   quantifier(Source, Quantifier, _, [Domain], _),
        memberchk(Quantifier, [some, all]),
        var(Domain)
    ->  mistake(in(N, Source), "a variable stands where the domain of ~w should", [Quantifier])
    ;   Source == true
    ->  Formula = [and]
    ;   Source == false
    ->  Formula = [or]
    ;   operator(D, Source, temporal)
    ->  temporal(Source, Name, Written, Operands),
        interval(D, N, Written, Interval),
        must_not_share(N, Operands),
        within(Name, Source, N, Within, Inside),
        maplist(translate(scope(D, Alphabet, N, Inside), Inner), Operands, Formulas),
        Formula = [Name, Interval|Formulas]
    ;   splits(D, Source),
        boolean(D, Source, Connective, Operands),
        ( mentions(D, temporal, Source) -> must_not_share(N, Operands) ; \+ shared(Operands, _) )
    ->  maplist(translate(Scope, Inner), Operands, Formulas),
        Formula = [Connective|Formulas]
    ;   mentions(D, temporal, Source)
    ->  (   quantifier(Source, _, _, _, _)
        ->  mistake(in(N, Source), "a quantifier around a temporal operator needs a domain, as in \c
                                    some(V, Domain, F), and ~w has none", [Source])
        ;   mistake(in(N, Source), "Prolog's -> cannot join temporal formulas, as in ~w: write \c
                                    impl(F, G)", [Source])
        )
    ;   atom_index(Scope, Source, Index),
        Formula = [atom, Index]
    ).

within(Name, Source, N, Within, Inside) :-
    (   past(Name, _)
    ->  Inside = past(Name)
    ;   Within = past(Outer)
    ->  mistake(in(N, Source), "~w looks into the future, so it cannot stand inside ~w",
                [Source, Outer])
    ;   Inside = Within
    ).

splits(D, Source) :-
    ( Source = neg(_) ; mentions(D, temporal, Source) ; mentions(D, occurs, Source) ),
    !.

atom_index(scope(D, Alphabet, N, _), Atom, Index) :-
    intern(D, atoms(Alphabet), Atom, Index),
    (   recall(D, atom_clause(Alphabet, Index), _)
    ->  true
    ;   remember(D, atom_clause(Alphabet, Index), N)
    ),
    limit(atoms, Limit),
    (   Index < Limit
    ->  true
    ;   mistake(in(N, _), "the specification has more than ~w atoms", [Limit])
    ).

%!  must_not_share(+Clause, +Operands) is det.
%
%   Operands are read at different times, so no unbound variable can tie them together.

must_not_share(N, Operands) :-
    (   shared(Operands, Operand)
    ->  mistake(in(N, Operand), "a variable of ~w is also used at another time: bind it in the \c
                                 rule's body, or with all(V, Domain, F)", [Operand])
    ;   true
    ).

shared(Operands, Operand) :-
    \+ ground(Operands),
    append(_, [Operand|Later], Operands),
    shares_variable(Operand, Later),
    !.

%!  boolean(+Domain, +Source, -Connective, -Operands) is semidet.
%
%   Source is the `and`, `or` or `neg` of Operands, after a quantifier or procedure is expanded.

boolean(D, Source, Connective, Operands) :-
    (   chain(Source, Connective, _, _)
    ->  phrase(operands(Source, Connective), Operands)
    ;   Source = neg(F)
    ->  Connective = neg, Operands = [F]
    ;   Source = impl(F, G)
    ->  Connective = or, Operands = [neg(F), G]
    ;   quantifier(Source, Name, Binder, Domains, [F]),
        memberchk(Name-Connective, [all-and, some-or])
    ->  quantified(Binder, Domains, F, Ranges, Instance),
        \+ memberchk(_-[], Ranges),
        findall(Instance, choose(Ranges, D), Operands)
    ;   abbreviation(D, Source, Meaning)
    ->  Connective = and, Operands = [Meaning]
    ;   callable(Source),
        named(D, procedure, Source)
    ->  bodies(D, Source, Bodies),
        Bodies \== [],
        Connective = or,
        findall(Body, member(_-Body, Bodies), Operands)
    ).

chain(and(F, G), and, F, G).
chain((F, G), and, F, G).
chain(or(F, G), or, F, G).
chain((F ; G), or, F, G) :-
    \+ subsumes_term((_ -> _), F).

operands(Source, Connective) -->
    (   { nonvar(Source), chain(Source, Connective, F, G) }
    ->  operands(F, Connective),
        operands(G, Connective)
    ;   [Source]
    ).

%!  operator(+Domain, +Source, -Kind) is semidet.
%
%   Source is `temporal`, `occurs` or `modal` at its top. A domain may use these names itself; an
%   interval then tells a future operator apart, and a past one is the domain's.

operator(D, Source, Kind) :-
    compound(Source),
    (   temporal(Source, _, _, _)
    ->  Kind = temporal
    ;   Source = occurs(_)
    ->  Kind = occurs
    ;   ( Source = after(_, _) ; Source = along(_, _) ; Source = box(_) )
    ->  Kind = modal
    ),
    (   own_condition(D, Source)
    ->  \+ ( compound_name_arity(Source, Name, _), past(Name, _) ),
        arg(_, Source, Argument),
        looks_like_formula(D, Argument),
        !
    ;   true
    ).

looks_like_formula(D, Term) :-
    callable(Term),
    (   Term = [_|_]
    ;   named(D, fluent, Term)
    ;   operator(D, Term, _)
    ;   functor(Term, Name, Arity),
        memberchk(Name/Arity, [and/2, or/2, neg/1, impl/2, some/2, some/3, all/3, (=)/2])
    ).

%!  temporal(+Source, -Name, -Interval, -Operands) is semidet.

temporal(Source, Name, Interval, Operands) :-
    compound_name_arguments(Source, Name, Arguments),
    (   future(Name, Arity),
        length(Arguments, Arity)
    ->  Interval = [0, inf],
        Operands = Arguments
    ;   ( future(Name, Arity) -> true ; past(Name, Arity) ),
        Arguments = [Interval|Operands],
        length(Operands, Arity)
    ).

future(until, 2).
future(release, 2).
future(until_incl, 2).
future(eventually, 1).
future(always, 1).
future(next, 1).
future(eventually_incl, 1).
future(always_incl, 1).

%!  past(?Name, ?Operands) is nondet.

past(since, 2).
past(once, 1).
past(historically, 1).
past(previous, 1).

%!  mentions(+Domain, +Kind, +Source) is semidet.
%
%   Source has an operator of Kind, perhaps through procedures.

mentions(D, Kind, Source) :-
    mentioned([Source], D, Kind, []).

mentioned([Source|Rest], D, Kind, Seen) :-
    (   \+ callable(Source)
    ->  mentioned(Rest, D, Kind, Seen)
    ;   operator(D, Source, Kind)
    ->  true
    ;   parts(D, Source, Parts)
    ->  append(Parts, Rest, Next),
        mentioned(Next, D, Kind, Seen)
    ;   named(D, procedure, Source),
        length(Seen, Count),
        Count < 300,
        fits(Source, 10_000, _),
        variant_sha1(Source, Hash),
        \+ memberchk(Hash, Seen)
    ->  catch(bodies(D, Source, Bodies), gocos(mistake, _), Bodies = []),
        findall(Body, member(_-Body, Bodies), Next, Rest),
        mentioned(Next, D, Kind, [Hash|Seen])
    ;   mentioned(Rest, D, Kind, Seen)
    ).

parts(D, Source, Parts) :-
    (   subconditions(Source, Operands)
    ->  Parts = Operands
    ;   quantifier(Source, _, Binder, Domains, [F])
    ->  quantified(Binder, Domains, F, Ranges, Instance),
        (   computed_bodies(D),
            catch(findall(Instance, choose(Ranges, D), Instances), gocos(mistake, _), fail)
        ->  Parts = [Instance|Instances]
        ;   Parts = [Instance]
        )
    ;   operator(D, Source, temporal)
    ->  temporal(Source, _, _, Parts)
    ;   abbreviation(D, Source, Meaning),
        Parts = [Meaning]
    ).

% A rule for proc/2 may give no body until its arguments are known.
computed_bodies(D) :-
    memo_test(D, computed_bodies, declared_clause(D, proc(_, _), _, false)).

interval(D, N, Written, [Low, High, LowOpen, HighOpen]) :-
    (   is_list(Written),
        Written = [Left, Right]
    ->  interval_end(D, N, Left, Low, LowOpen),
        interval_end(D, N, Right, High, HighOpen)
    ;   mistake(in(N, Written), "~w is not an interval: write [Low, High]", [Written])
    ),
    (   holds_time(Low, High, LowOpen, HighOpen)
    ->  true
    ;   mistake(in(N, Written), "the interval ~w holds no time", [Written])
    ).

interval_end(D, N, Written, End, Open) :-
    ( nonvar(Written), Written = open(Term) -> Open = true ; Term = Written, Open = false ),
    (   Term == inf
    ->  End = inf
    ;   atom(Term),
        recall(D, parameter, Term)
    ->  End = parameter,
        remember(D, parameter_used, true)
    ;   time_constant(D, in(N, Term), Term, End)
    ).

holds_time(Low, High, LowOpen, HighOpen) :-
    Low \== inf,
    (   High == inf
    ->  true
    ;   Low == High
    ->  LowOpen-HighOpen == false-false
    ;   High == parameter
    ->  true
    ;   Low == parameter
    ->  holds_time(0, High, LowOpen, HighOpen)
    ;   Low < High
    ).
