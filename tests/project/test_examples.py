"""Every module loads, and every bundled example goes through the commands.

`make oldest` also runs this under the oldest Python that the package claims.
"""

import importlib
import pkgutil

import pytest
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
    if path.stem == "glue":  # the one that shows a conflict
        assert cli("explain", path).exit_code == 1
        return
    assert cli("synth", path, "-o", saved, "--report", tmp_path / "page.html").exit_code == 0
    played = cli("simulate", path, "--controller", saved, "--world", 0, "--save-trace", trace)
    assert played.exit_code == 0
    assert cli("monitor", path, "--trace", trace, "--world", 0).exit_code == 0
