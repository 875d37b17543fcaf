:- module(gocos_letters,
          [ first_letter/4,             % +Domain, +Alphabet, +State, -Letter
            reading/5,                  % +Domain, +Alphabet, +State, +Values, -Reading
            next_letter/6               % +Domain, +Reading, +Event, +State, +Values, -Letter
          ]).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module('../theory/condition').
:- use_module('../base/limits').
:- use_module('../reading/scope').
:- use_module('../reading/signature').
:- use_module('../theory/state').
:- use_module('../base/store').
:- use_module('../base/terms').

/** <module> The letters that the specification reads

A letter has a bit for each atom of an alphabet that holds at a position. An `occurs` depends on the
event alone. Any other atom is read again only if the step has changed something that it may read.
State is the number of a state, and Values is that state.
*/

%!  first_letter(+Domain, +Alphabet, +State, -Letter) is det.
%
%   The letter of position 0.

first_letter(D, Alphabet, State, Letter) :-
    entry(D, state, State, Values),
    reading(D, Alphabet, State, Values, Reading),
    next_letter(D, Reading, none, State, Values, Letter).

%!  reading(+Domain, +Alphabet, +State, +Values, -Reading) is det.
%
%   What the atoms say of a state, from which the letters of its successors follow.

reading(D, Alphabet, State, Values, reading(Alphabet, Conditions, Values, Truths)) :-
    memo(D, conditions(Alphabet), Conditions, atoms(D, Alphabet, condition, Conditions)),
    (   Conditions =:= 0
    ->  Truths = 0-0
    ;   while_searching(D, truths(Alphabet, State), Truths,
                        read_atoms(Conditions, D, Alphabet, Values, 0-0, Truths))
    ).

%!  next_letter(+Domain, +Reading, +Event, +State, +Values, -Letter) is det.
%
%   Event leads to State from the state of Reading.

next_letter(D, Reading, Event, State, Values, Letter) :-
    Reading = reading(Alphabet, Conditions, _, _),
    memo(D, occurring(Alphabet, Event), Occurring, occurring(D, Alphabet, Event, Occurring)),
    (   Conditions =:= 0
    ->  Letter = Occurring
    ;   while_searching(D, truths(Alphabet, State), True-Undecided,
                        updated(D, Reading, Values, True-Undecided)),
        holding(Undecided, D, Alphabet, Values, Event, Decided),
        Letter is True \/ Decided \/ Occurring
    ).

occurring(D, Alphabet, Event, Bits) :-
    memo(D, occurrences(Alphabet), Atoms, atoms(D, Alphabet, occurs, Atoms)),
    holding(Atoms, D, Alphabet, no_state, Event, Bits).

holding(0, _, _, _, _, 0) :- !.
holding(Atoms, D, Alphabet, Values, Event, Bits) :-
    context(D, Values, Event, In),
    bit_set(Index, ( set_bit(Atoms, Index), atom_holds(Alphabet, Index, In) ), Bits).

atom_holds(Alphabet, Index, In) :-
    In = in(D, _, _, _),
    entry(D, atoms(Alphabet), Index, Atom),
    \+ \+ holds(Atom, In).

atoms(D, Alphabet, Kind, Bits) :-
    bit_set(Index, ( entry(D, atoms(Alphabet), Index, Atom), kind(D, Atom, Kind) ), Bits).

kind(D, Atom, Kind) :-
    ( Atom = occurs(_), \+ own_condition(D, Atom) -> Kind = occurs ; Kind = condition ).

% Truths is True-Undecided: the sets of the atoms that hold, and of those that need the event. Only
% running a condition shows for sure whether it does, so each is run with the event withheld.
read_atoms(0, _, _, _, Truths, Truths) :- !.
read_atoms(Atoms, D, Alphabet, Values, True0-Undecided0, Truths) :-
    Index is lsb(Atoms),
    context(D, Values, withheld, In),
    catch(( atom_holds(Alphabet, Index, In) -> Found = true ; Found = false ),
          event_needed,
          Found = undecided),
    ( Found == true -> with_bit(Index, True0, True) ; True = True0 ),
    ( Found == undecided -> with_bit(Index, Undecided0, Undecided) ; Undecided = Undecided0 ),
    Rest is Atoms /\ (Atoms - 1),
    read_atoms(Rest, D, Alphabet, Values, True-Undecided, Truths).

updated(D, reading(Alphabet, _, Before, True0-Undecided0), Values, Truths) :-
    findall(Readers,
            ( difference(D, Before, Values, Changed),
              memo(D, readers(Alphabet, Changed), Readers, readers(D, Alphabet, Changed, Readers))
            ),
            All),
    foldl(united, All, 0, Stale),
    True is True0 /\ \Stale,
    Undecided is Undecided0 /\ \Stale,
    read_atoms(Stale, D, Alphabet, Values, True-Undecided, Truths).

united(Bits, Bits0, United) :-
    United is Bits0 \/ Bits.

difference(_, state(Left0, _, _), state(Left, _, _), exog_limit) :-
    Left0 \== Left.
difference(_, state(_, Running0, _), state(_, Running, _), running(A)) :-
    first_difference(Running0, Running, A).
difference(D, state(_, _, Bits0), state(_, _, Bits), fluent(F)) :-
    Flipped is Bits0 xor Bits,
    changed(D, Flipped, F).

% A step starts or closes one action at most.
first_difference([A|As], [B|Bs], Action) :- !,
    ( A == B -> first_difference(As, Bs, Action) ; A @< B -> Action = A ; Action = B ).
first_difference(As, Bs, Action) :-
    ( As = [Action] -> true ; Bs = [Action] ).

readers(D, Alphabet, Changed, Bits) :-
    memo(D, indexed(Alphabet), true, index_reads(D, Alphabet)),
    bit_set(Index,
            (   entry(D, reads(Alphabet, ground(Changed)), _, Index)
            ;   entry(D, reads(Alphabet, open), _, Changed-Index)
            ),
            Bits).

index_reads(D, Alphabet) :-
    forall(( entry(D, atoms(Alphabet), Index, Atom),
             kind(D, Atom, condition),
             may_read(D, Atom, Read)
           ),
           (   ground(Read)
           ->  intern(D, reads(Alphabet, ground(Read)), Index, _)
           ;   intern(D, reads(Alphabet, open), Read-Index, _)
           )).

% Read unifies with each `fluent(F)` and `running(A)` that Atom depends on. Where the text does not
% show that plainly, it is a variable. A variable that occurs twice could carry the name of a fluent.
may_read(D, Atom, Read) :-
    (   term_variables(Atom, Variables),
        term_singletons(Atom, Singletons),
        same_length(Variables, Singletons),
        few_answers(Found, reads(Atom, D, 8, Found), All)
    ->  member(Read, All)
    ;   true
    ).

reads(C, D, Room, Read) :-
    (   ( \+ callable(C) ; Room =:= 0 )
    ->  true
    ;   ( C == true ; C == false )
    ->  fail
    ;   ( C = and(C1, C2) ; C = or(C1, C2) ; C = impl(C1, C2) ; C = neg(C1), C2 = true )
    ->  ( reads(C1, D, Room, Read) ; reads(C2, D, Room, Read) )
    ;   ( C = some(V, Domain, Scope) ; C = all(V, Domain, Scope) )
    ->  (   ground(Domain)
        ->  quantified(V, [Domain], Scope, Ranges, Instance),
            choose(Ranges, D),
            reads(Instance, D, Room, Read)
        ;   true
        )
    ;   C = some(V, Scope)
    ->  quantified(V, [], Scope, Ranges, Instance),
        ( atomic_read(Instance, D, Found), \+ memberchk(_-[_], Ranges) -> Read = Found ; true )
    ;   atomic_read(C, D, Found)
    ->  Read = Found
    ;   \+ ground(C)
    ->  true
    ;   named(D, procedure, C), \+ named(D, fluent, C), \+ built_in_condition(C)
    ->  bodies(D, C, Bodies),
        member(_-Body, Bodies),
        Inner is Room - 1,
        ( ground(Body) -> reads(Body, D, Inner, Read) ; true )
    ;   C =.. [Relation, Left, Right],
        memberchk(Relation, [=, \=, <, >, =<, >=]),
        \+ own_condition(D, C)
    ->  subterm([Left, Right], Term),
        stateful(D, Term),
        ( atomic_read(Term, D, Found) -> Read = Found ; true )
    ;   true
    ).

built_in_condition(C) :-
    functor(C, Name, Arity),
    memberchk(Name/Arity, [all/2, poss/1, (',')/2, (;)/2, (->)/2]).

% A fluent or a `running`, with no state in its arguments.
atomic_read(C, D, Read) :-
    callable(C),
    \+ built_in_condition(C),
    \+ ( compound(C), arg(_, C, Argument), subterm(Argument, Term), stateful(D, Term) ),
    (   C = running(A)
    ->  \+ own_condition(D, C),
        Read = running(A)
    ;   named(D, fluent, C),
        \+ named(D, procedure, C),
        ( ground(C) -> is_instance(D, fluent, C) ; true ),
        Read = fluent(C)
    ).
