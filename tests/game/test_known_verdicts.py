"""Problems whose verdicts come from a separate solver, with all the evidence for each answer."""

import random

import known
import pytest
from crosscheck import against_known, lookahead, textbook_against_known
from sampling import sized

import gocos_pl

SHARE = sized(15, 60)
"""Of each folder's generated problems. `tests/crosscheck.py known` runs them all."""

KNOWN = {}
for folder in known.FOLDERS:
    KNOWN |= known.named(folder)
    KNOWN |= random.Random(0).sample(sorted(known.generated(folder).items()), SHARE)


@pytest.mark.parametrize("name", KNOWN)
def test_verdicts_and_evidence(name):
    undecided = {who for who, what in against_known(name, *KNOWN[name]) if what == "unknown"}
    assert undecided <= ({"cases, verifier"} if "unbounded" in name else set())


@pytest.mark.parametrize("folder", known.FOLDERS)
def test_the_textbook_solver_knows_them_too(folder):
    problems = known.named(folder)
    tallies = [textbook_against_known(name, *problem) for name, problem in problems.items()]
    undecided = [tally for tally in tallies if tally[f"{folder}, textbook", "unknown"]]
    assert len(undecided) <= len(problems) // 5


@pytest.mark.parametrize("folder", ["cases", "robust"])
def test_the_look_ahead_agrees_where_it_tries_every_proof(folder):
    tallies = [lookahead(text) for text, _ in known.named(folder).values()]
    assert sum(bool(tally["prunings", "network"]) for tally in tallies) >= 1


def test_a_cut_cannot_hide_a_final_configuration_from_safe():
    text = """prim_action(a). prim_action(b). poss(_, true).
        proc(count(N), ndet(?(N >= 3), pi(m, [?(m is N + 1), count(m)]))).
        proc(main, ndet([a, b], [a, count(0)])).
        require(eventually(occurs(b)))."""
    assert gocos_pl.synthesize(gocos_pl.load(text=text), "safe").verdict == "unknown"
