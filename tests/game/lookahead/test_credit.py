"""Proofs beneath the root are paid for by the size of their relaxations."""

import gocos_pl
from gocos_pl.game.lookahead.proofs.prover import Prover


def test_a_program_that_grows_gets_ever_fewer_proofs(monkeypatch):
    relaxed, nodes = Prover.relaxed, []
    monkeypatch.setattr(Prover, "relaxed", lambda *a, **k: nodes.append(a) or relaxed(*a, **k))
    problem = gocos_pl.load(text="prim_action(a). poss(a, true). proc(main, [a, main, a]).")
    assert gocos_pl.synthesize(problem, node_limit=2500).verdict == "unknown"
    assert 0 < len(nodes) < 65
