"""The searches that only large problems reach, forced on small ones whose verdicts are known."""

import os
import random

import known
import pytest
from crosscheck import assert_evidence

import gocos_pl
from gocos_pl.game import solver

SHARE = int(os.environ.get("GOCOS_SHARE", "12"))
"""Of each folder. 1000 takes them all."""


def sample(folder):
    problems = sorted((known.named(folder) | known.generated(folder)).items())
    return dict(random.Random(1).sample(problems, min(SHARE, len(problems))))


def assert_known(text, expected):
    problem = gocos_pl.load(text=text)
    results = [gocos_pl.synthesize(problem, objective, "zones") for objective in expected]
    assert [result.verdict for result in results] == list(expected.values())
    for result in results:
        assert assert_evidence(problem, result, node_limit=None) in (None, "verified")
    return results


REACTIVE = sample("reactive")
PLAIN = {name: one for name, one in sample("cases").items() if "unbounded" not in name}


@pytest.mark.parametrize("name", REACTIVE)
def test_the_sweep(name, monkeypatch):
    def swept(self, monitor, rules):
        try:
            return self._search(self._make_game(monitor, rules), monitor, sweep=True)
        except solver.OutOfClocks:
            return self._search(self._make_game(monitor, rules), monitor)

    monkeypatch.setattr(solver.Solver, "_endure", swept)
    assert_known(*REACTIVE[name])


@pytest.mark.parametrize("name", REACTIVE)
def test_the_queue(name, monkeypatch):
    def queued(self, monitor, rules):
        game = self._make_game(monitor, rules)
        game.form_queue()
        return self._search(game, monitor)

    monkeypatch.setattr(solver.Solver, "_endure", queued)
    assert_known(*REACTIVE[name])


@pytest.mark.parametrize("name", REACTIVE)
def test_the_game_for_progress_alone(name, monkeypatch):
    def direct(self, monitor, rules):
        return self._search(self._make_game(monitor, rules), monitor)

    monkeypatch.setattr(solver.Solver, "_attempt", direct)
    assert_known(*REACTIVE[name])


@pytest.mark.parametrize("name", PLAIN | REACTIVE)
def test_the_search_for_room(name, monkeypatch):
    monkeypatch.setattr(solver, "_is_small", lambda _: False)
    assert_known(*(PLAIN | REACTIVE)[name])
