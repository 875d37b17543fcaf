"""Programs that leave the way to their goal open, each written in another style.

The first line of each has the length of its shortest run, as a breadth-first search finds it.
"""

from pathlib import Path

import pytest

import gocos_pl

PROGRAMS = sorted((Path(__file__).parent / "programs").glob("*.pl"))


@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_the_controller_takes_the_shortest_way_without_a_search(path):
    shortest = int(path.read_text(encoding="utf-8").split()[1])
    problem = gocos_pl.load(path)
    result = gocos_pl.synthesize(problem)
    assert gocos_pl.verify(problem, result.controller).verdict == "verified"
    (play,) = gocos_pl.simulate(problem, result.controller)
    assert len(play.run.events) == shortest
    assert result.nodes <= 2 * (shortest + 1)
