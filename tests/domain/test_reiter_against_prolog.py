"""Generated domains in Reiter's style, held against their own axioms in plain SWI-Prolog.

For a long run, from seed 100 to 3000:

    PYTHONPATH=tests:benchmarks python tests/domain/test_reiter_against_prolog.py 100 3000
"""

import json
import random
import subprocess
import sys

from sampling import sized

import gocos_pl

OBJECTS = ["a", "b", "c"]
ACTIONS = ["tick", *(f"{name}({x})" for name in ("get", "put") for x in OBJECTS)]
STORED = [("lit", 0), ("has", 1), ("near", 1)]
DERIVED = [("free", 1), ("ready", 0)]
NOTATIONS = ["restored", "listed", "declared", "first", "holds", "table"]
GROUND = [f"{n}({x})" if k else n for n, k in STORED + DERIVED for x in OBJECTS[: 1 + 2 * k]]
COMMON = """
object(a). object(b). object(c).
primitive_action(tick).
primitive_action(get(X)) :- object(X). primitive_action(put(X)) :- object(X).
differs(X, Y) :- X \\= Y.
"""


class Domain:
    def __init__(self, seed):
        self.rng = random.Random(seed)
        self.notation = NOTATIONS[seed % len(NOTATIONS)]
        clauses = [COMMON]
        for index, (name, arity) in enumerate(STORED):
            clauses += self.axioms(name, "X" * arity, STORED[:index])
            initial = self.rng.sample(OBJECTS, self.rng.randrange(3))[: 1 + arity]
            clauses += [f"{self.goal(name, x * arity, 's0')}." for x in initial]
        for index, (name, arity) in enumerate(DERIVED):
            known, x = STORED + DERIVED[:index], "X" * arity
            body = f"{self.test(known, x, 'S')}, {self.test(known, x, 'S')}"
            clauses.append(f"{self.goal(name, x, 'S')} :- {body}.")
        for action, x in (("tick", ""), ("get(X)", "X"), ("put(X)", "X")):
            either = " ; ".join(self.test(STORED + DERIVED, x, "S") for _ in range(3))
            clauses.append(f"poss({action}, S) :- {either}.")
        self.text = "\n".join(clauses + self.declarations())

    def goal(self, name, x, situation):
        if self.notation in ("holds", "table"):
            return f"holds({f'{name}({x})' if x else name}, {situation})"
        arguments = [situation, x] if self.notation == "first" else [x, situation]
        return f"{name}({', '.join(filter(None, arguments))})"

    def test(self, fluents, x, situation):
        """About `x`, which need not be bound yet, or about some or all objects."""
        name, arity = self.rng.choice(fluents)
        other = f"Y{self.rng.randrange(10**6)}"
        if arity and (not x or self.rng.random() < 0.3):
            positive = f"(object({other}), {self.goal(name, other, situation)})"
            counted = f"(findall({other}, {positive}, L{other}), sort(L{other}, [_, _|_]))"
            return self.rng.choice([f"\\+ \\+ {positive}", f"\\+ {positive}", counted])
        return self.rng.choice(["", "\\+ "]) + self.goal(name, x * arity, situation)

    def axioms(self, name, x, earlier):
        rng = self.rng
        makes, ends = (rng.choice([f"get({x or '_'})", f"put({x or '_'})"]) for _ in range(2))
        tests = [self.test(STORED + DERIVED, x, "S"), f"differs({x or 'b'}, a)", "true"]
        tests += [self.test(earlier, x, "do(A, S)")] if earlier else []
        when, unless = rng.choice(tests), rng.choice(tests)
        made = rng.choice([f"A = {makes}, {when}", f"{when}, A = {makes}"])
        if x and rng.random() < 0.3:
            made = f"A = tick, {when}, object(X)"
        ended = f"A = {ends}, {unless}"
        head, before = self.goal(name, x, "do(A, S)"), self.goal(name, x, "S")
        if self.notation == "table":
            term = f"{name}({x})" if x else name
            return [f"adds(A, {term}, S) :- {made}.", f"ends(A, {term}, S) :- {ended}."]
        forms = [
            [f"{head} :- {made} ; {before}, \\+ ({ended})."],
            [f"{head} :- {made}.", f"{head} :- \\+ ({ended}), {before}."],
            [f"{self.goal(name, x, 'T')} :- T = do(A, S), ({made} ; {before}, \\+ ({ended}))."],
        ]
        if not x:  # with an argument, a cut would make the answer depend on what is bound
            forms.append([f"{head} :- {made}, !.", f"{head} :- ({ended} -> fail ; {before})."])
        return rng.choice(forms)

    def declarations(self):
        terms = [(name, "X" * k, f"{name}(X)" if k else name) for name, k in STORED + DERIVED]
        if self.notation == "restored":
            return [f"restoreSitArg({term}, S, {self.goal(n, x, 'S')})." for n, x, term in terms]
        if self.notation == "listed":
            return [
                f"rel_fluent({term}) :- {'object(X)' if x else 'true'}." for _, x, term in terms
            ]
        if self.notation == "table":
            return [
                "holds(F, do(A, S)) :- adds(A, F, S).",
                "holds(F, do(A, S)) :- member(F, [lit, has(_), near(_)]), holds(F, S), "
                "\\+ ends(A, F, S).",
                *(f"prim_fluent({term})." for _, _, term in terms),
            ]
        return [] if self.notation == "holds" else [f"rel_fluent({term})." for *_, term in terms]


def walk(domain):
    """A random sequence of possible actions, with what holds and is possible before each."""
    probes = "[]"
    for fluent in GROUND:
        probes = f"ndet([?({fluent}), see('{fluent}?')], {probes})"
    problem = gocos_pl.load(
        text=domain.text + "\nprim_action(see(_)). poss(see(_), true).",
        program=f"[star(pi(x, [{', '.join(ACTIONS)}], x)), {probes}]",
    )
    number, actions, seen = problem.starts[0].configuration, [], []
    while True:
        steps = {step.action: step.target for step in problem.arena.follow(number).steps}
        seen.append(sorted(steps))
        possible = sorted(set(steps) & set(ACTIONS))
        if len(actions) == 5 or not possible:
            return actions, seen
        actions.append(domain.rng.choice(possible))
        number = steps[actions[-1]]


def oracle(module, domain, actions):
    """A goal that prints the same for each situation on the way, by the axioms alone."""
    situation, goals = "s0", []
    for action in [*actions, None]:
        tests = {action: f"poss({action}, {situation})" for action in ACTIONS}
        for fluent in GROUND:
            name, _, x = fluent.rstrip(")").partition("(")
            tests[f"see('{fluent}?')"] = domain.goal(name, x, situation)
        pairs = ", ".join(f'"{label}"-({test})' for label, test in sorted(tests.items()))
        goals.append(f"findall(L, (member(L-G, [{pairs}]), once({module}:G)), Ls), print(Ls), nl")
        situation = f"do({action}, {situation})"
    source = f"open_string({json.dumps(domain.text)}, In), "
    source += f"load_files({module}:{module}, [stream(In)])"
    return "".join(f":- {goal}.\n" for goal in (source, *goals))


def compare(seeds):
    domains = [Domain(seed) for seed in seeds]
    walks = [walk(domain) for domain in domains]
    script = "".join(oracle(f"m{n}", domains[n], walk[0]) for n, walk in enumerate(walks))
    command = [
        "swipl",
        "-q",
        "-f",
        "none",
        "-g",
        "load_files(s, [stream(user_input)])",
        "-t",
        "halt",
    ]
    done = subprocess.run(command, input=script, capture_output=True, text=True)
    assert "ERROR" not in done.stderr, done.stderr
    expected = (
        json.loads(line[line.index("[") :]) for line in done.stdout.splitlines() if "[" in line
    )
    for seed, domain, (actions, seen) in zip(seeds, domains, walks, strict=True):
        for length, ours in enumerate(seen):
            theirs = next(expected)
            assert ours == theirs, (seed, actions[:length], ours, theirs, domain.text)
    return sum(len(actions) for actions, _ in walks)


def test_each_fluent_has_the_value_that_its_axioms_give():
    assert compare(range(sized(15, 30))) > sized(50, 100)


if __name__ == "__main__":
    for first in range(*map(int, sys.argv[1:]), 50):
        print(first, compare(range(first, first + 50)), flush=True)
