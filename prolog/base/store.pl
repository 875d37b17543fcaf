:- module(gocos_store,
          [ new_domain/1,               % -Domain
            free_domain/1,              % +Domain
            domain_module/2,            % +Domain, -Module
            recall/3,                   % +Domain, +Key, ?Value
            remember/3,                 % +Domain, +Key, +Value
            memo/4,                     % +Domain, +Key, ?Value, :Goal
            memo_all/5,                 % +Domain, +Key, ?Template, :Goal, ?Answers
            memo_test/3,                % +Domain, +Key, :Goal
            first_time/2,               % +Domain, +Key
            append_entry/4,             % +Domain, +Table, +Term, -Number
            intern/4,                   % +Domain, +Table, +Term, -Number
            entry/4,                    % +Domain, +Table, ?Number, ?Term
            entry_from/5,               % +Domain, +Table, +First, -Number, ?Term
            table_size/3,               % +Domain, +Table, -Size
            short_key/2                 % +Term, -Key
          ]).

/** <module> The memory of one domain

A domain is a module for the user's clauses and a trie for all that we derive from them, so domains
cannot see each other and each is freed in one step. Keys are compared as variants.

A time limit can strike between any two writes. So an entry is always written before whatever
points to it.
*/

:- meta_predicate
    memo(+, +, ?, 0),
    memo_all(+, +, ?, 0, ?),
    memo_test(+, +, 0).

%!  new_domain(-Domain) is det.

new_domain(domain(Module, Trie)) :-
    flag(gocos_domains, N, N + 1),
    atom_concat(gocos_user_, N, Module),
    set_module(Module:class(temporary)),
    set_module(Module:base(system)),
    trie_new(Trie).

%!  free_domain(+Domain) is det.

free_domain(domain(Module, Trie)) :-
    (   trie_lookup(Trie, tabled, _)
    ->  abolish_module_tables(Module)
    ;   true
    ),
    trie_destroy(Trie),
    '$destroy_module'(Module).

%!  domain_module(+Domain, -Module) is det.

domain_module(domain(Module, _), Module).

%!  recall(+Domain, +Key, ?Value) is semidet.
%!  remember(+Domain, +Key, +Value) is det.

recall(domain(_, Trie), Key, Value) :-
    trie_lookup(Trie, Key, Value).

remember(domain(_, Trie), Key, Value) :-
    trie_update(Trie, Key, Value).

%!  memo(+Domain, +Key, ?Value, :Goal) is semidet.
%!  memo_all(+Domain, +Key, ?Template, :Goal, ?Answers) is semidet.
%!  memo_test(+Domain, +Key, :Goal) is semidet.
%
%   Goal runs only the first time. memo/4 keeps the Value of its first solution, and Goal must not
%   bind Key. memo_all/5 keeps what findall/3 gives, and memo_test/3 whether Goal succeeds.

memo(domain(_, Trie), Key, Value, Goal) :-
    (   trie_lookup(Trie, Key, Known)
    ->  Value = Known
    ;   call(Goal)
    ->  trie_update(Trie, Key, Value)
    ).

memo_all(domain(_, Trie), Key, Template, Goal, Answers) :-
    (   trie_lookup(Trie, Key, Known)
    ->  true
    ;   findall(Template, Goal, Known),
        trie_update(Trie, Key, Known)
    ),
    Answers = Known.

memo_test(D, Key, Goal) :-
    memo(D, Key, Truth, ( \+ Goal -> Truth = false ; Truth = true )),
    Truth == true.

%!  first_time(+Domain, +Key) is semidet.

first_time(domain(_, Trie), Key) :-
    trie_insert(Trie, Key, true).

%!  append_entry(+Domain, +Table, +Term, -Number) is det.
%!  intern(+Domain, +Table, +Term, -Number) is det.
%
%   Number is the place of Term in Table, from 0. intern/4 gives variants the same number.

append_entry(domain(_, Trie), Table, Term, Number) :-
    ( trie_lookup(Trie, size(Table), Known) -> Number = Known ; Number = 0 ),
    trie_update(Trie, entry(Table, Number), Term),
    Size is Number + 1,
    trie_update(Trie, size(Table), Size).

intern(D, Table, Term, Number) :-
    D = domain(_, Trie),
    (   '$term_size'(Term, 12, _)
    ->  (   trie_lookup(Trie, number(Table, Term), Known)
        ->  Number = Known
        ;   append_entry(D, Table, Term, Number),
            trie_update(Trie, number(Table, Term), Number)
        )
    ;   ( term_hash(Term, Hash), nonvar(Hash) -> true ; variant_hash(Term, Hash) ),
        probe(D, Table, Term, Hash, Number)
    ).

% A trie spends a node on each cell of a key, so a larger term takes the first free slot from its hash.
probe(D, Table, Term, Slot, Number) :-
    D = domain(_, Trie),
    (   trie_lookup(Trie, slot(Table, Slot), Known)
    ->  trie_lookup(Trie, entry(Table, Known), Other),
        ( Other =@= Term -> Number = Known ; probe(D, Table, Term, next(Slot), Number) )
    ;   append_entry(D, Table, Term, Number),
        trie_update(Trie, slot(Table, Slot), Number)
    ).

%!  entry(+Domain, +Table, ?Number, ?Term) is nondet.
%!  entry_from(+Domain, +Table, +First, -Number, ?Term) is nondet.

entry(D, Table, Number, Term) :-
    (   var(Number)
    ->  entry_from(D, Table, 0, Number, Term)
    ;   D = domain(_, Trie),
        trie_lookup(Trie, entry(Table, Number), Term)
    ).

entry_from(D, Table, First, Number, Term) :-
    table_size(D, Table, Size),
    Last is Size - 1,
    between(First, Last, Number),
    D = domain(_, Trie),
    trie_lookup(Trie, entry(Table, Number), Term).

%!  table_size(+Domain, +Table, -Size) is det.

table_size(domain(_, Trie), Table, Size) :-
    (   trie_lookup(Trie, size(Table), Known)
    ->  Size = Known
    ;   Size = 0
    ).

%!  short_key(+Term, -Key) is det.
%
%   A trie spends a node on each cell of a key, so a large term goes by its hash.

short_key(Term, Key) :-
    (   '$term_size'(Term, 100, _)
    ->  Key = Term
    ;   variant_sha1(Term, Hash),
        Key = '$hash'(Hash)
    ).
