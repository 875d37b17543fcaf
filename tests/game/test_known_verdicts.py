"""Problems whose verdicts come from a separate solver, with all the evidence for each answer."""

import pytest
from support import assert_lost_run, assert_wins_plays, known_problems

import gocos_pl

KNOWN = known_problems()


@pytest.mark.parametrize("name", KNOWN)
def test_verdicts_and_evidence(name, tmp_path):
    text, expected = KNOWN[name]
    problem = gocos_pl.load(text=text)
    unbounded = name.startswith("unbounded_")
    for objective, verdict in expected.items():
        for engine in ("regions", "auto" if unbounded else "zones"):
            result = gocos_pl.synthesize(problem, objective, engine)
            assert result.verdict == verdict, (objective, engine, result.reason)
            if verdict == "uncontrollable":
                assert_lost_run(problem, result.losing_run)
                continue
            result.controller.save(tmp_path / "controller.json")
            controller = gocos_pl.Controller.load(tmp_path / "controller.json")
            finished = assert_wins_plays(problem, controller)
            assert finished or result.may_not_finish
            if expected["finish"] == "uncontrollable":
                assert result.may_not_finish
            if not unbounded:
                assert gocos_pl.verify(problem, controller).verdict == "verified"
