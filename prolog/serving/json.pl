:- module(gocos_json,
          [ write_json/1                % +Term
          ]).
:- use_module(library(lists)).

/** <module> Writing replies as JSON

library(http/json) takes longer to load than a small problem takes to solve, and we need little.
*/

%!  write_json(+Term) is det.
%
%   Term is an integer, `true`, `false`, `null`, other text, or a list of such terms. A rational
%   becomes text such as "1/3". `integers(Lists)` holds only integers, which write/1 gets right.

write_json(Term) :-
    (   integer(Term)
    ->  write(Term)
    ;   rational(Term, Numerator, Denominator)
    ->  format('"~d/~d"', [Numerator, Denominator])
    ;   Term == []
    ->  write([])
    ;   Term = [First|Rest]
    ->  put_char('['),
        write_json(First),
        forall(member(Item, Rest), ( put_char(','), write_json(Item) )),
        put_char(']')
    ;   Term = integers(Lists)
    ->  write(Lists)
    ;   ( Term == true ; Term == false ; Term == null )
    ->  write(Term)
    ;   string_codes(Term, Codes),
        put_char('"'),
        write_codes(Codes),
        put_char('"')
    ).

write_codes([]).
write_codes([Code|Codes]) :-
    (   Code >= 0x20, Code < 0x7F, Code =\= 0'", Code =\= 0'\\
    ->  put_code(Code)
    ;   Code >= 0xD800, Code =< 0xDFFF
    ->  write_unit(0xFFFD)
    ;   Code > 0xFFFF
    ->  write_unit(0xD800 + ((Code - 0x10000) >> 10)),
        write_unit(0xDC00 + (Code /\ 0x3FF))
    ;   write_unit(Code)
    ),
    write_codes(Codes).

write_unit(Expression) :-
    Unit is Expression,
    format(string(Digits), "~`0t~16r~4|", [Unit]),
    write('\\u'),
    write(Digits).
