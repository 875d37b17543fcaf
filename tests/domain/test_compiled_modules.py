"""The cache of compiled Prolog modules may be in any state."""

import os

import pytest
from frontend import ROBOT
from support import gocos

from gocos_pl.domain.compiled import compiled


@pytest.fixture
def cache(tmp_path, monkeypatch):
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / "cache"))
    return tmp_path / "cache" / "gocos-pl"


def test_compiles_again_only_when_something_has_changed(tmp_path, cache):
    made = []

    def compile_in(folder):
        made.append(folder / "modules.qlf")
        made[-1].write_text(f"compilation {len(made)}")
        return made[-1]

    def content(version=90004):
        return compiled(tmp_path, version, compile_in).read_text()

    (tmp_path / "server.pl").write_text("old.")
    assert content() == content() == "compilation 1"
    (tmp_path / "server.pl").write_text("new.")
    assert content() == "compilation 2"
    (only,) = cache.iterdir()
    only.write_text("compil")
    assert (content(), content(90209), content()) == tuple(f"compilation {n}" for n in (3, 4, 3))


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_folder_that_others_can_write_is_not_used(tmp_path, cache):
    cache.mkdir(parents=True)
    cache.chmod(0o777)
    assert compiled(tmp_path, 90004, pytest.fail) is None


def test_the_answer_is_the_same_with_a_new_a_filled_and_no_cache(tmp_path, cache):
    path = tmp_path / "robot.pl"
    path.write_text(ROBOT + ":- dynamic seen/1.\nproc(main, bot).")
    first = gocos("check", path)
    assert "did you mean boot?" in first.stderr
    (made,) = cache.iterdir()
    age = made.stat().st_mtime_ns
    assert gocos("check", path).stderr == first.stderr
    assert made.stat().st_mtime_ns == age
    made.unlink()
    cache.rmdir()
    cache.write_text("no folder")
    assert gocos("check", path).stderr == first.stderr
