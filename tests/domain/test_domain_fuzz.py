"""Mutations of our own domains: each gets an answer or a clean error.

For a long run, from seed 200 to 20000:

    PYTHONPATH=tests:benchmarks python tests/domain/test_domain_fuzz.py 200 20000
"""

import random
import re
import sys

import pytest
from sampling import seeds
from support import CASES, DOMAINS, mutated
from test_classic_files import CRANE
from test_reiter_style import BLOCKS

import gocos_pl

TEXTS = [
    *(path.read_text("utf-8") for path in sorted([*CASES.glob("*.pl"), *DOMAINS.glob("*.pl")])),
    *[CRANE + "proc(main, control(basic)). duration(left, 1, 2)."] * 5,
    *[BLOCKS + "proc(main, pi(y, ?(free(y)) : put(a, y)) # put(c, a))."] * 5,
]
ODD = [
    *["_", "X", "[]", "[_|_]", "{}", "0", "-1", "1.5", "1e400", "1r3", "inf", "1.5NaN", '"s"'],
    *["true", "false", "!", "'é 𝄞'", "f(X, X)", "start(_)", "end(a)", "'$v'(x)", "a:b", "(a, b)"],
    *["neg(_)", "pi(_, _)", "some(1, 2)", "?(_)", "open(0)", "text(1)", "running(_)", "X = f(X)"],
]
PLACELESS = re.compile("there is no program|a rule gives a term that is cyclic")
RAW = re.compile(r"error\(|_[G0-9]\d{2,}|gocos_|\$VAR")


def misspelt(rng):
    text = re.sub(r"%.*", "", rng.choice(TEXTS))
    for _ in range(rng.choice([1, 1, 2, 3])):
        terms = list(re.finditer(r"\w+(\([^()]*\))?|\[[^][]*\]", text))
        terms += re.finditer(r"\w+", text)
        start, end = rng.choice(terms).span()
        other, lines = rng.choice(terms)[0], text.splitlines(keepends=True)
        line = rng.choice(lines)
        text = rng.choice(
            [
                *[text[:start] + other + text[end:]] * 3,
                *[text[:start] + rng.choice(ODD) + text[end:]] * 4,
                mutated(text, rng).decode(errors="replace") + "\nspare.",
                text[:end] + ", " + other + text[end:],
                text.replace(line, "", 1) + "\nspare.",
                text + rng.choice(rng.choice(TEXTS).splitlines(keepends=True)),
            ]
        )
    return text


def attempt(seed):
    text = misspelt(random.Random(seed))
    try:
        problem = gocos_pl.load(text=text, time_limit=2)
        found = problem.warnings
        reason = gocos_pl.synthesize(problem, time_limit=2, node_limit=30).reason
    except gocos_pl.DomainError as error:
        found, reason = error.errors + error.warnings, ""
        assert error.errors
        assert all(one.line or PLACELESS.search(one.message) for one in error.errors), error
    except gocos_pl.LimitReached as limit:
        found, reason = [], str(limit)
    for message in (reason, *(one.message for one in found)):
        assert not RAW.search(message), message


@pytest.mark.parametrize("first", seeds(range(0, 200, 50), slow=(50, 150)))
def test_mutations(first):
    for seed in range(first, first + 50):
        attempt(seed)


if __name__ == "__main__":
    for seed in range(*map(int, sys.argv[1:])):
        try:
            attempt(seed)
        except Exception as failure:
            print(seed, repr(failure)[:300], flush=True)
