:- module(gocos_state,
          [ fluent_value/4,             % +Domain, +Bits, +Fluent, -Value
            assign/4,                   % +Domain, +Fluent-Value, +Bits0, -Bits
            changed/3,                  % +Domain, +Bits, ?Fluent
            novelty/3,                  % +Domain, +Bits, -Novelty
            known_instance/3,           % +Domain, +Bits, ?Fluent
            true_instance/3,            % +Domain, +Bits, ?Fluent
            open_default/3,             % +Domain, +Fluent, -Value
            must_suit/4,                % +Domain, +Clause, +Fluent, +Value
            relational/2                % +Domain, +Fluent
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../base/diagnostics').
:- use_module('../reading/domain').
:- use_module('../base/limits').
:- use_module('../reading/signature').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> The values of all fluents, as one integer

The values of a fluent are numbered as they turn up, with 0 for its initial one. The binary digits of
that number lie at bit positions that the fluent is given as it needs them. So equal states are
equal integers, and reading or writing one fluent does not depend on how many there are.

`'$duration'(A)` is a fluent of our own: the `Min-Max` that the running action A got at its start,
where that depends on the state, and `none` otherwise.
*/

% slot(Initial, Positions), where Initial is value(V), `unset` or `undeclared`.
slot(D, F, Slot) :-
    (   recall(D, slot(F), Known)
    ->  Slot = Known
    ;   initial(D, F, Initial),
        Slot = slot(Initial, []),
        remember(D, slot(F), Slot)
    ).

initial(D, F, Initial) :-
    (   F = '$duration'(_)
    ->  Initial = value(none)
    ;   \+ is_instance(D, fluent, F)
    ->  Initial = undeclared
    ;   declared(D, initially(F, V), N)
    ->  ( ground(V) -> true ; mistake(in(N, F), "nothing says which value ~w starts with", [F]) ),
        must_suit(D, N, F, V),
        ( resource(D, F, V, Amount) -> Initial = value(Amount) ; Initial = value(V) )
    ;   relational(D, F)
    ->  Initial = value(false)
    ;   Initial = unset
    ).

% The first value of F is the parameter of `tighten`, which stands for Amount.
resource(D, F, V, Amount) :-
    recall(D, parameter, V),
    recall(D, resources, Resources-Amount),
    memberchk(F, Resources).

%!  must_suit(+Domain, +Clause, +Fluent, +Value) is det.

must_suit(D, N, F, V) :-
    (   V \== true, V \== false,
        is_instance(D, relational, F)
    ->  mistake(in(N, V), "the relational fluent ~w is true or false, and cannot be ~w", [F, V])
    ;   true
    ).

%!  relational(+Domain, +Fluent) is semidet.
%
%   Fluent is declared to be, or is a `prim_fluent` that the axioms treat as one.

relational(D, F) :-
    (   instances(D, relational, F, [_|_])
    ->  true
    ;   \+ declares(D, fun_fluent(F)),
        functor(F, Name, Arity),
        memo_test(D, boolean(Name, Arity), boolean_axiom(D, Name, Arity))
    ).

boolean_axiom(D, Name, Arity) :-
    member(Axiom, [causes_true(_, F, _), causes_false(_, F, _), ssa(F, _, _)]),
    declared_clause(D, Axiom, _, _),
    nonvar(F),
    functor(F, Name, Arity).

%!  fluent_value(+Domain, +Bits, +Fluent, -Value) is det.
%
%   Value is `value(V)`, `unset` or `undeclared`. Fluent is ground.

fluent_value(D, Bits, F, Value) :-
    slot(D, F, slot(Initial, Positions)),
    code(Positions, Bits, Code),
    (   Code == 0
    ->  Value = Initial
    ;   Index is Code - 1,
        entry(D, values(F), Index, V),
        Value = value(V)
    ).

code([], _, 0).
code([Position|Positions], Bits, Code) :-
    code(Positions, Bits, High),
    Code is High << 1 \/ getbit(Bits, Position).

%!  assign(+Domain, +Change, +Bits0, -Bits) is det.

assign(D, F-V, Bits0, Bits) :-
    slot(D, F, slot(Initial, Positions0)),
    (   Initial == value(V)
    ->  Code = 0,
        Positions = Positions0
    ;   value_code(D, F, V, Code),
        widened(D, F, Initial, Code, Positions0, Positions)
    ),
    code(Positions, Bits0, Old),
    Difference is Old xor Code,
    flip(Positions, Difference, Bits0, Bits).

flip([], _, Bits, Bits).
flip([Position|Positions], Difference, Bits0, Bits) :-
    Bits1 is Bits0 xor ((Difference /\ 1) << Position),
    Rest is Difference >> 1,
    flip(Positions, Rest, Bits1, Bits).

value_code(D, F, V, Code) :-
    (   too_large(V)
    ->  limit(cells, Limit),
        grows(F, "its value passed the limit of ~w cells", Limit)
    ;   intern(D, values(F), V, Index),
        Code is Index + 1,
        (   grown_past(values, Code)
        ->  limit(values, Limit),
            grows(F, "it has taken more than ~w values. A precondition or exog_limit can bound it", Limit)
        ;   true
        )
    ).

widened(D, F, Initial, Code, Positions0, Positions) :-
    length(Positions0, Width),
    (   msb(Code) < Width
    ->  Positions = Positions0
    ;   functor(F, Name, Arity),
        mask(D, Name, Arity, Mask0),
        Count is popcount(Mask0),
        (   ( grown_past(instances, Count) ; too_large(F) )
        ->  functor(Any, Name, Arity),
            limit(instances, Limit),
            grows(Any, "its instances passed the limits on their size or number, ~w", Limit)
        ;   true
        ),
        append_entry(D, bit, F, Position),
        Mask is Mask0 \/ (1 << Position),
        remember(D, mask(Name, Arity), Mask),
        append(Positions0, [Position], Positions1),
        ( Width > 0 -> mark_wide(D, Positions1) ; true ),
        remember(D, slot(F), slot(Initial, Positions1)),
        widened(D, F, Initial, Code, Positions1, Positions)
    ).

mark_wide(D, Positions) :-
    ( recall(D, wide, Mask0) -> true ; Mask0 = 0 ),
    flip(Positions, -1, 0, Own),
    Mask is Mask0 \/ Own,
    remember(D, wide, Mask).

grows(F, How, Limit) :-
    string_concat("the fluent ~w seems to grow without bound: ", How, Format),
    limit_reached(near(causes_val(_, F, _, _)), Format, [F, Limit]).

mask(D, Name, Arity, Mask) :-
    (   recall(D, mask(Name, Arity), Known)
    ->  Mask = Known
    ;   Mask = 0
    ).

%!  changed(+Domain, +Bits, ?Fluent) is nondet.
%
%   Fluent does not have its initial value. It may come more than once.

changed(D, Bits, F) :-
    relevant(D, Bits, F, Own),
    set_bit(Own, Position),
    entry(D, bit, Position, F).

relevant(D, Bits, F, Own) :-
    (   var(F)
    ->  Own = Bits
    ;   functor(F, Name, Arity),
        mask(D, Name, Arity, Mask),
        Own is Bits /\ Mask
    ).

%!  novelty(+Domain, +Bits, -Novelty) is det.
%
%   Novelty is large if a fluent has a value that turned up late, or if a fluent that has changed turned
%   up late.

novelty(D, Bits, Novelty) :-
    ( recall(D, wide, Mask) -> Wide is Bits /\ Mask ; Wide = 0 ),
    findall(F, changed(D, Wide, F), All),
    sort(All, Fluents),
    foldl(later_code(D, Bits), Fluents, 0, Code),
    Novelty is Code + msb(Bits \/ 1).

later_code(D, Bits, F, Code0, Code) :-
    slot(D, F, slot(_, Positions)),
    code(Positions, Bits, Own),
    Code is max(Code0, Own).

%!  known_instance(+Domain, +Bits, ?Fluent) is nondet.
%
%   Fluent is a ground instance that is declared one by one, or else belongs to an open declaration
%   and has been given a value.

known_instance(D, Bits, F) :-
    instances(D, fluent, F, Instances),
    (   ground(Instances)
    ->  member(F, Instances)
    ;   findall(F, ( listed_instance(D, F) ; changed(D, Bits, F) ), All),
        sort(All, Sorted),
        member(F, Sorted)
    ).

listed_instance(D, F) :-
    memo_all(D, listed(F), F, list_instance(D, F), Listed),
    member(F, Listed).

list_instance(D, F) :-
    instance_of(D, fluent, F),
    (   ground(F)
    ->  true
    ;   each_declared(D, initially(F, _), F, _),
        ground(F),
        is_instance(D, fluent, F)
    ).

%!  open_default(+Domain, +Fluent, -Value) is semidet.
%
%   Endlessly many instances of Fluent start with Value, as in `initially(light(_), off)`.

open_default(D, F, Value) :-
    memo_all(D, default(F), V, default(D, F, V), [Value|_]).

default(D, F, V) :-
    instance_of(D, fluent, F),
    \+ ground(F),
    declared(D, initially(F, V), _),
    \+ ground(F).

%!  true_instance(+Domain, +Bits, ?Fluent) is nondet.
%
%   The instances that are true, found without a look at the others.

true_instance(D, Bits, F) :-
    relevant(D, Bits, F, Own),
    while_searching(D, true_instances(F, Own), Instances, true_instances(D, Own, F, Instances)),
    member(F, Instances).

true_instances(D, Bits, F, Instances) :-
    memo_all(D, initially_true(F), F, initially_true(D, F), Initial),
    findall(F, changed(D, Bits, F), Candidates, Initial),
    sort(Candidates, Sorted),
    include(is_true(D, Bits), Sorted, Instances).

is_true(D, Bits, F) :-
    fluent_value(D, Bits, F, value(true)).

initially_true(D, F) :-
    (   open_default(D, F, true)
    ->  mistake(near(F), "nothing says which instances of ~w there are, and all start true", [F])
    ;   listed_instance(D, F),
        fluent_value(D, 0, F, value(true))
    ).
