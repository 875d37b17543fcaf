"""Problems whose verdicts come from a separate solver, with all the evidence for each answer."""

import random

import known
import pytest
from crosscheck import against_known, textbook_against_known

SHARE = 40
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
