:- module(gocos_builtins,
          [ builtin/2,                  % +Goal, -Kind
            binds_nothing/1,            % @Goal
            constraint/1,               % @Goal
            constraint_operator/3       % ?Priority, ?Type, ?Name
          ]).
:- set_module(base(system)).
:- use_module(library(apply)).
:- use_module(library(lists)).
:- use_module(library(pairs)).

/** <module> The built-in and library predicates that a domain may call

A domain's module inherits from this one. All that is listed here depends on its arguments alone.
library(sandbox) is too generous for that: it lets a goal assert, read the time and draw random
numbers, any of which would make one state give two answers.
*/

%!  builtin(+Goal, -Kind) is semidet.
%
%   Kind is `pure`, or says what needs care:
%
%     - `arithmetic`: it is is/2 or a comparison of numbers;
%     - `evaluating`: it evaluates what its first argument holds;
%     - `spelling`: it reads the characters of a name (see markers.pl);
%     - `text`: it can build a long atom;
%     - `numeral`: it can read a long number;
%     - `letters`: it asks the locale;
%     - `output`: it only prints, and so is skipped;
%     - `meta(Arguments)`, with argument specifiers as for meta_predicate/1.

builtin(Goal, Kind) :-
    functor(Goal, Name, Arity),
    (   meta(Name, Arity, Arguments)
    ->  Kind = meta(Arguments)
    ;   listed(Name, Arity, Kind)
    ->  true
    ).

meta(call, Arity, [Extra|Rest]) :-
    between(1, 8, Arity),
    Extra is Arity - 1,
    data(Extra, Rest).
meta(Name, Arity, [Lists|Rest]) :-
    memberchk(Name-Low-High, [maplist-2-5, foldl-4-6]),
    between(Low, High, Arity),
    Lists is Arity - 1,
    data(Lists, Rest).
meta(>>, Arity, [?, 0|Rest]) :-
    between(2, 7, Arity),
    Extra is Arity - 2,
    data(Extra, Rest).
meta(',', 2, [0, 0]).
meta(;, 2, [0, 0]).
meta(->, 2, [0, 0]).
meta(*->, 2, [0, 0]).
meta(\+, 1, [0]).
meta(^, 2, [?, 0]).
meta(not, 1, [0]).
meta(once, 1, [0]).
meta(ignore, 1, [0]).
meta(forall, 2, [0, 0]).
meta(findall, 3, [?, 0, ?]).
meta(findall, 4, [?, 0, ?, ?]).
meta(bagof, 3, [?, 0, ?]).
meta(setof, 3, [?, 0, ?]).
meta(aggregate, 3, [?, 0, ?]).
meta(aggregate_all, 3, [?, 0, ?]).
meta(aggregate_all, 4, [?, ?, 0, ?]).
meta(limit, 2, [?, 0]).
meta(distinct, 1, [0]).
meta(distinct, 2, [?, 0]).
meta(order_by, 2, [?, 0]).
meta(include, 3, [1, ?, ?]).
meta(exclude, 3, [1, ?, ?]).
meta(partition, 4, [1, ?, ?, ?]).
meta(convlist, 3, [2, ?, ?]).
meta(predsort, 3, [3, ?, ?]).
meta(max_member, 3, [2, ?, ?]).
meta(min_member, 3, [2, ?, ?]).
meta(map_list_to_pairs, 3, [2, ?, ?]).

data(Count, Arguments) :-
    length(Arguments, Count),
    maplist(=(?), Arguments).

term_expansion(kind(Kind, Predicates), Clauses) :-
    findall(listed(Name, Arity, Kind), member(Name/Arity, Predicates), Clauses).

kind(pure,
     [ (!)/0, true/0, fail/0, false/0, otherwise/0, repeat/0,
       (=)/2, (\=)/2, (==)/2, (\==)/2, (@<)/2, (@>)/2, (@=<)/2, (@>=)/2, (=@=)/2, (\=@=)/2,
       compare/3, dif/2, subsumes_term/2, unify_with_occurs_check/2,
       succ/2, plus/3, between/3, divmod/4,
       var/1, nonvar/1, atom/1, number/1, integer/1, float/1, rational/1, rational/3, atomic/1,
       compound/1, callable/1, is_list/1, string/1, ground/1,
       functor/3, arg/3, (=..)/2, copy_term/2, term_variables/2, compound_name_arguments/3,
       compound_name_arity/3, sub_term/2, char_code/2,
       length/2, member/2, memberchk/2, append/2, append/3, prefix/2, select/3, select/4,
       selectchk/3, nextto/3, delete/3, nth0/3, nth1/3, nth0/4, nth1/4, last/2, same_length/2,
       reverse/2, permutation/2, flatten/2, clumped/2, max_member/2, min_member/2,
       numlist/3, is_set/1, list_to_set/2, intersection/3,
       union/3, subset/2, subtract/3, sort/2, sort/4, msort/2, keysort/2,
       pairs_keys/2, pairs_values/2, pairs_keys_values/3, group_pairs_by_key/2, transpose_pairs/2,
       list_to_ord_set/2, ord_memberchk/2, ord_add_element/3, ord_del_element/3, ord_union/2,
       ord_union/3, ord_subtract/3, ord_intersection/3, ord_subset/2, ord_disjoint/2, ord_empty/1,
       empty_assoc/1, get_assoc/3, put_assoc/4, list_to_assoc/2, assoc_to_list/2, assoc_to_keys/2,
       assoc_to_values/2, vertices_edges_to_ugraph/3, reachable/3, neighbours/3, top_sort/2,
       transitive_closure/2
     ]).
kind(spelling,
     [ atom_length/2, sub_atom/5, sub_string/5, atom_string/2, string_length/2, string_to_atom/2,
       string_code/3, split_string/4
     ]).
kind(arithmetic, [(is)/2, (<)/2, (>)/2, (=<)/2, (>=)/2, (=:=)/2, (=\=)/2]).
kind(evaluating, [sum_list/2, sumlist/2, max_list/2, min_list/2, must_be/2]).
kind(numeral, [atom_number/2, number_codes/2, number_chars/2, number_string/2]).
kind(letters,
     [char_type/2, code_type/2, upcase_atom/2, downcase_atom/2, string_upper/2, string_lower/2]).
kind(text,
     [ atom_concat/3, atomic_list_concat/2, atomic_list_concat/3, concat_atom/2, concat_atom/3,
       string_concat/3, atom_chars/2, atom_codes/2, string_chars/2, string_codes/2, name/2
     ]).
kind(output,
     [ write/1, writeln/1, writeq/1, print/1, write_canonical/1, nl/0, tab/1, format/1, format/2,
       flush_output/0, ttyflush/0, report_message/2, logging/2, logging/3
     ]).

%!  binds_nothing(@Goal) is semidet.
%
%   Goal is a built-in or a connective that only tests.

binds_nothing(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    (   memberchk(Name, [neg, not, \+, impl, all, forall, \=, \==, ==, <, >, =<, >=, =:=, =\=,
                         @<, @>, @=<, @>=])
    ->  true
    ;   Arity == 1,
        memberchk(Name, [nonvar, ground, atom, atomic, number, integer, compound, is_list])
    ).

%!  constraint(@Goal) is semidet.
%!  constraint_operator(?Priority, ?Type, ?Name) is nondet.
%
%   The goals and operators of CLP(FD) and its like, which we know only so as to name them.

constraint(Goal) :-
    compound(Goal),
    compound_name_arity(Goal, Name, Arity),
    (   memberchk(Name/Arity, [ label/1, labeling/1, labeling/2, indomain/1, all_different/1,
                                all_distinct/1, alldifferent/1, {}/1 ])
    ->  true
    ;   memberchk(Name, [in, ins])
    ->  Arity == 2,
        arg(2, Goal, Range),
        subsumes_term('..'(_, _), Range)
    ;   constraint_operator(_, _, Name)
    ->  true
    ).

constraint_operator(Priority, Type, Name) :-
    member(Priority-Type-Names,
           [ 700-xfx-[#=, #\=, #<, #>, #=<, #<=, #>=, in, ins, ::, $=, $<, $>, $=<, $>=],
             760-yfx-[#<==>], 750-xfy-[#==>], 750-yfx-[#<==], 740-yfx-[#\/], 720-yfx-[#/\],
             710-fy-[#\], 450-xfx-[..]
           ]),
    member(Name, Names).
