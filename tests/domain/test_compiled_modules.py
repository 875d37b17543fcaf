"""The cache of compiled Prolog modules may be in any state."""

import os
import zlib

import pytest
from frontend import ROBOT
from support import ROOT, gocos

from gocos_pl.domain.bridge import bridge
from gocos_pl.domain.compiled import LOADER, Installation, compilations

PROLOG = Installation(90004, "/usr/lib/swi-prolog", "x86_64-linux")


@pytest.fixture
def cache(tmp_path, monkeypatch):
    bridge()  # or our own modules would be compiled into this cache
    for variable in ("XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(tmp_path / "cache"))
    return tmp_path / "cache" / "gocos-pl"


def test_compiles_again_only_when_something_has_changed(tmp_path, cache):
    made = []

    def compile_in(*_):
        made.append(b"compilation %d" % (len(made) + 1))
        return made[-1]

    def first(version=90004):
        return int(next(compilations(tmp_path, PROLOG._replace(version=version), compile_in))[-1:])

    (tmp_path / "serving").mkdir()
    (tmp_path / "serving" / "server.pl").write_text("old.")
    assert first() == first() == 1
    (tmp_path / "serving" / "server.pl").write_text("new.")
    assert first() == 2
    (only,) = cache.iterdir()
    only.write_text("compil")
    assert (first(), first(90209), first()) == (3, 4, 3)
    assert list(compilations(tmp_path, PROLOG, compile_in)) == [made[2], made[4]]
    assert first() == 6


@pytest.mark.parametrize(
    ("text", "kept"),
    [("p.", 1), ("p(.", 0), (":- use_module(absent).", 0), (":- atom_length(_, _).", 0)],
)
def test_a_compilation_with_errors_is_never_cached(tmp_path, cache, text, kept):
    (tmp_path / "serving").mkdir()
    (tmp_path / LOADER).write_bytes((ROOT / "prolog" / LOADER).read_bytes())
    (tmp_path / "serving" / "server.pl").write_text(f":- module(gocos_server, []).\n{text}\n")
    version, *rest = bridge().call("gocos_loader", "describe", "").split("\n")
    made = next(compilations(tmp_path, Installation(int(version), *rest)), None)
    assert len(list(cache.iterdir())) == bool(made) == kept


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes")
def test_a_folder_that_others_can_write_is_not_used(tmp_path, cache):
    cache.mkdir(parents=True)
    cache.chmod(0o777)
    assert list(compilations(tmp_path, PROLOG, pytest.fail)) == []


def test_the_answer_is_the_same_with_a_new_a_filled_and_a_useless_cache(tmp_path, cache):
    path = tmp_path / "robot.pl"
    path.write_text(ROBOT + ":- dynamic seen/1.\nproc(main, bot).")
    first = gocos("check", path)
    assert "did you mean boot?" in first.stderr
    (made,) = cache.glob("*.qlf")
    age = made.stat().st_mtime_ns
    assert gocos("check", path).stderr == first.stderr
    assert made.stat().st_mtime_ns == age
    made.unlink()
    useless = b"This has the right checksum, and is no compilation."
    planted = made.with_stem(f"{made.stem[:-8]}{zlib.crc32(useless):08x}")
    planted.write_bytes(useless)
    assert gocos("check", path).stderr == first.stderr
    (rebuilt,) = cache.glob("*.qlf")
    assert rebuilt != planted
