"""A program that uses Prolog itself, in every way that could disturb gocos.

It loads domains inside a query of its own. It prints what they mean, and what has changed in its
Prolog meanwhile.
"""

import json
import sys

import gocos_pl

DOMAINS = [
    """prim_action(say(_)). poss(_, true). wrong(a:b:c + 1).
       text(T) :- wrong(W), term_to_atom(W, T).
       sums([X, Y, Z]) :- X is 1 / 2, Y is 2 ** -1, aggregate_all(sum(N), member(N, [1, 2]), Z).
       proc(main, [say("é\\n"), say(`a`), say(- 1), pi(t, [?(text(t)), say(t)]),
                   pi(s, [?(sums(s)), say(s)])]). duration(say(_), 0.1, 1/3).""",
    """primitive_action(fill). poss(fill, S) :- not full(S). full(do(A, S)) :- A = fill ; full(S).
       :- dynamic seen/1. proc(main, fill : ?(full)).""",
    "prim_action(boot). poss(boot, true). proc(main, bot). p :- a ===> b.",
    "proc(main, ?(p)). p :- X = f(X), _ is 1 / 0.0.",
    "proc(main, ?(last([], _))).",
]
HABITS = [
    *(f"op({op})" for op in ("950,xfy,:", "700,xfx,===>", "100,yfx,+", "900,fy,say", "0,xfx,=..")),
    "assertz((user:message_hook(_, _, _) :- true))",
    "assertz(last(_, _))",
    "assertz((sum_list(_, _) :- fail))",
    "assertz(term_expansion((_ :- _), []))",
    "assertz(goal_expansion(member(_, _), fail))",
    "assertz((portray(_) :- write(portrayed)))",
    *(
        f"set_prolog_flag({setting})"
        for setting in (
            *("double_quotes,chars", "back_quotes,string", "character_escapes,false"),
            *("rational_syntax,natural", "prefer_rationals,true", "float_format,'~3f'"),
            *("float_zero_div,infinity", "occurs_check,error", "unknown,fail", "optimise,true"),
            *("verbose_load,true", "verbose_autoload,true", "autoload,explicit", "var_prefix,true"),
            "iso,true",
        )
    ),
]
SNAPSHOT = """
    findall(_F = _V, current_prolog_flag(_F, _V), _Flags),
    findall(op(_P, _T, _N), current_op(_P, _T, _N), _Operators),
    findall(_I, ( current_predicate(user:_I), \\+ current_predicate(system:_I) ), _Predicates),
    with_output_to(atom(State), forall(
        ( ( _L = _Flags ; _L = _Operators ; _L = _Predicates ), _All =.. [all|_L],
          arg(_, _All, _X) ),
        ( write_canonical(_X), nl )))
"""


def meaning(text):
    try:
        arena = (problem := gocos_pl.load(text=text)).arena
    except gocos_pl.DomainError as error:
        return str(error)
    number, found = problem.starts[0].configuration, []
    while steps := arena.follow(number).steps:
        found.append(f"{steps[0].action} {steps[0].guard}")
        number = steps[0].target
    return [*found, arena.follow(number).final]


def main(bridge):
    if bridge == "janus":
        from janus_swi import query
    else:
        from pyswip import Prolog

        query = Prolog.query
    states, meanings = [], None
    for answer in query(f"{', '.join(HABITS)}, between(1, 2, _), {SNAPSHOT}"):
        states.append(set(answer["State"].splitlines()))
        meanings = meanings or [meaning(text) for text in DOMAINS]
    added = {item for item in states[1] - states[0] if item[0] != "="}  # libraries add flags
    print(json.dumps({"meanings": meanings, "changed": sorted(states[0] - states[1] | added)}))


if __name__ == "__main__":
    main(sys.argv[1])
