"""Every module loads, and every bundled example goes through the commands.

`make oldest` also runs this under the oldest Python that the package claims.
"""

import importlib
import pkgutil

import pytest
from manual import HOSPITAL, assert_shown, shown_in_tutorial
from player import assert_wins_plays
from support import DOMAINS, cli

import gocos_pl


def test_every_module_loads():
    names = [module.name for module in pkgutil.walk_packages(gocos_pl.__path__, "gocos_pl.")]
    assert "gocos_pl.analysis.remarks.starvation" in names
    for name in names:
        if not name.endswith("__main__"):
            importlib.import_module(name)


@pytest.mark.parametrize("path", sorted(DOMAINS.glob("*.pl")), ids=lambda path: path.stem)
def test_an_example_goes_through_the_commands(path, tmp_path):
    saved, trace = tmp_path / "controller.json", tmp_path / "run.jsonl"
    assert gocos_pl.check(path) == ([], [])
    if path.read_text(encoding="utf-8").startswith("% Uncontrollable"):
        assert gocos_pl.synthesize(gocos_pl.load(path)).verdict == "uncontrollable"
        assert cli("explain", path).exit_code == 1
        return
    done = cli("synth", path, "--verify", "-o", saved, "--report", tmp_path / "page.html")
    assert done.exit_code == 0
    assert "\nverified: " in done.output
    if path.stem == "hospital":
        assert_shown(HOSPITAL, shown_in_tutorial(HOSPITAL), done.output)
    assert_wins_plays(gocos_pl.load(path), gocos_pl.Controller.load(saved))
    played = cli("simulate", path, "--controller", saved, "--world", 0, "--save-trace", trace)
    assert played.exit_code == 0
    assert cli("monitor", path, "--trace", trace, "--world", 0).exit_code == 0
