:- module(gocos_arithmetic,
          [ computed/2,                 % +Goal, +Domain
            guarded/3,                  % +Goal, +Domain, -Safe
            vet_expression/2,           % +Expression, +Domain
            vet_elements/2,             % +List, +Domain
            vet_aggregate/2,            % +Template, +Domain
            vet_type/2,                 % +Type, +Domain
            chance_in/1                 % @Term
          ]).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module('../base/limits').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> Arithmetic that gives the same answer each time, and gives it soon

Any term can end up under is/2, so an expression is vetted as it is evaluated. Nothing can interrupt
Prolog within one operation. So we apply one function at a time, and keep all numbers short enough
for that to take a fraction of a second.
*/

most_digits(300_000).
most_bits(996_579).
most_bits_in_powm(8_192).

chance(random(_)).
chance(random_float).
chance(cputime).
chance(realtime).

%!  chance_in(@Term) is semidet.
%
%   Term names a function that depends on chance or on the time.

chance_in(Term) :-
    subterm(Term, Part),
    chance(Part),
    !.

%!  computed(+Goal, +Domain) is semidet.
%
%   Calls Goal, which is a comparison of any kind or is/2.

computed(X is E, D)  :- !, value(E, D, Value), X = Value.
computed(E < F, D)   :- !, value(E, D, X), value(F, D, Y), X < Y.
computed(E > F, D)   :- !, value(E, D, X), value(F, D, Y), X > Y.
computed(E =< F, D)  :- !, value(E, D, X), value(F, D, Y), X =< Y.
computed(E >= F, D)  :- !, value(E, D, X), value(F, D, Y), X >= Y.
computed(E =:= F, D) :- !, value(E, D, X), value(F, D, Y), X =:= Y.
computed(E =\= F, D) :- !, value(E, D, X), value(F, D, Y), X =\= Y.
computed(Goal, _) :-
    call(Goal).

value(E, D, Value) :-
    (   number(E)
    ->  Value = E
    ;   var(E)
    ->  throw(error(instantiation_error, _))
    ;   function(E, D, Value),
        (   integer(Value), abs(Value) < 1 << 56
        ->  true
        ;   bits(Value, Bits),
            must_fit(Bits, E, D)
        )
    ).

function(E + F, D, Value) :- !, value(E, D, X), value(F, D, Y),
    ( integer(X), integer(Y) -> Value is X + Y ; applied(X + Y, Value) ).
function(E - F, D, Value) :- !, value(E, D, X), value(F, D, Y),
    ( integer(X), integer(Y) -> Value is X - Y ; applied(X - Y, Value) ).
function(E * F, D, Value) :- !, value(E, D, X), value(F, D, Y),
    ( integer(X), integer(Y) -> Value is X * Y ; applied(X * Y, Value) ).
function([Character|Rest], _, Value) :- !,
    Code = [Character|Rest],
    Value is Code.
function(roundtoward(E, Mode), D, Value) :- !,          % the mode must be in force for all of E
    value(E, D, _),
    Rounded = roundtoward(E, Mode),
    Value is Rounded.
function(E, D, _) :-
    chance(E),
    \+ recall(D, trusted, true),
    !,
    written(D, E, Where),
    mistake(Where, "~w is refused: a verdict may not depend on chance or on the time of day; \c
                    --trusted allows it", [E]).
function(E, D, Value) :-
    (   \+ compound(E)
    ->  Value is E
    ;   current_arithmetic_function(E)
    ->  compound_name_arguments(E, Name, Operands),
        values(Operands, D, Numbers),
        compound_name_arguments(Operation, Name, Numbers),
        ( foreseen_bits(Operation, Bits) -> must_fit(Bits, E, D) ; true ),
        must_be_quick(Operation, E, D),
        applied(Operation, Value)
    ;   functor(E, Name, Arity),
        throw(error(type_error(evaluable, Name/Arity), _))
    ).

% Infinity stays infinite. `tighten` gives a resource that value, to see whether any amount will do.
applied(Operation, Value) :-
    (   arg(_, Operation, X),
        float(X),
        float_class(X, infinite)
    ->  current_prolog_flag(float_overflow, Usual),
        setup_call_cleanup(set_prolog_flag(float_overflow, infinity),
                           Value is Operation,
                           set_prolog_flag(float_overflow, Usual))
    ;   Value is Operation
    ).

values([], _, []).
values([E|Es], D, [Value|Values]) :-
    value(E, D, Value),
    values(Es, D, Values).

bits(Number, Bits) :-
    (   rational(Number, Numerator, Denominator)
    ->  Bits is msb(max(abs(Numerator), Denominator))
    ;   Bits = 0
    ).

% At least half the length of the result, for the functions that can more than double a length.
foreseen_bits(X ** Y, Bits) :-
    foreseen_bits(X ^ Y, Bits).
foreseen_bits(X ^ Y, Bits) :-
    rational(Y),
    \+ ( integer(X), Y < 0 ),
    bits(X, Each),
    Bits is Each * abs(Y).
foreseen_bits(X << Y, Y) :-
    X =\= 0.
foreseen_bits(X >> Y, Bits) :-
    X =\= 0,
    Bits is -Y.

must_fit(Bits, E, D) :-
    (   most_bits(Most),
        Bits =< Most
    ->  true
    ;   most_digits(Digits),
        too_long(E, D, "gives a number of more than ~w digits", Digits)
    ).

must_be_quick(Operation, E, D) :-
    (   Operation = powm(_, Exponent, Modulus),
        most_bits_in_powm(Most),
        member(Number, [Exponent, Modulus]),
        bits(Number, Bits),
        Bits > Most
    ->  too_long(E, D, "has an exponent or a modulus of more than ~w bits", Most)
    ;   true
    ).

% The operands may be far too long to print.
too_long(E, D, How, Limit) :-
    functor(E, Name, Arity),
    functor(Function, Name, Arity),
    ( '$term_size'(E, 20, _) -> Culprit = E ; Culprit = Function ),
    string_concat("the limit on arithmetic was reached: ~w ", How, Format),
    written(D, Culprit, Where),
    limit_reached(Where, Format, [Culprit, Limit]).

% An expression may have come a long way, so we look for the clause that spells it.
written(D, E, Where) :-
    (   entry(D, read, _, clause(Head, Body, _, Place)),
        subterm((Head :- Body), Part),
        \+ Part \= E,
        entry(D, clause, N, clause(_, _, _, Place))
    ->  Where = in(N, Part)
    ;   Where = near(E)
    ).

%!  guarded(+Goal, +Domain, -Safe) is det.
%
%   Safe does what computed/2 does. A short sum or product of small integers, which is nearly all
%   that rules compute, goes straight to Prolog.

guarded(Goal, D, Safe) :-
    ( Goal = (_ is E) -> Evaluated = E ; Goal =.. [_, Left, Right], Evaluated = Left - Right ),
    Careful = gocos_arithmetic:computed(Goal, D),
    (   '$term_size'(Evaluated, 200, _),
        growth(Evaluated, Growth)
    ->  term_variables(Evaluated, Variables),
        operand_tests(Variables, Growth, Tests),
        Safe = ( Tests -> Goal ; Careful )
    ;   Safe = Careful
    ).

% E lengthens its operands by a few bits at most (0), or multiplies their lengths (1).
growth(E, Growth) :-
    (   ( var(E) ; number(E) )
    ->  Growth = 0
    ;   E =.. [Name, Left, Right]
    ->  ( Name == (*) -> Own = 1 ; memberchk(Name, [+, -, //, /, mod, rem, min, max]), Own = 0 ),
        growth(Left, First),
        growth(Right, Second),
        Growth is max(Own, max(First, Second))
    ;   ( E = abs(Inner) ; E = -Inner )
    ->  growth(Inner, Growth)
    ).

operand_tests([], _, true).
operand_tests([X|Xs], Growth, ( integer(X), Tests )) :-
    ( Growth == 0 -> Tests = Rest ; Tests = ( abs(X) < 0x1000000000000, Rest ) ),
    operand_tests(Xs, Growth, Rest).

%!  vet_expression(+Expression, +Domain) is det.
%!  vet_elements(+List, +Domain) is det.
%!  vet_aggregate(+Template, +Domain) is det.
%!  vet_type(+Type, +Domain) is det.
%
%   For what a library is about to evaluate: an expression, those in a list, those in a template of
%   aggregate_all/3, and the bounds in a type of must_be/2. Other errors are left to the library.

vet_expression(E, D) :-
    (   number(E)
    ->  true
    ;   catch(value(E, D, _), Exception, ( interruption(Exception) -> throw(Exception) ; true ))
    ).

vet_elements(List, D) :-
    (   nonvar(List),
        List = [E|Rest]
    ->  vet_expression(E, D),
        vet_elements(Rest, D)
    ;   true
    ).

vet_aggregate(Template, D) :-
    (   ( \+ compound(Template) ; Template = bag(_) ; Template = set(_) )
    ->  true
    ;   compound_name_arguments(Template, Name, [E|_]),
        memberchk(Name, [sum, max, min])
    ->  vet_expression(E, D)
    ;   forall(arg(_, Template, Part), vet_aggregate(Part, D))
    ).

vet_type(Type, D) :-
    (   \+ compound(Type)
    ->  true
    ;   Type = between(Low, High)
    ->  vet_elements([Low, High], D)
    ;   forall(arg(_, Type, Part), vet_type(Part, D))
    ).
