"""The note of where Prolog's library is must never outlive the installation that it describes."""

import os
import sys

import pytest

from gocos_pl.domain.locating import recalled, remember

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="pyswip asks the registry there")


@pytest.fixture
def home(tmp_path, monkeypatch):
    home = tmp_path / "prolog"
    (home / "bin").mkdir(parents=True)
    for name in ("boot.prc", "libswipl.so", "bin/swipl"):
        (home / name).touch(mode=0o755)
    for name in ("LIBSWIPL_PATH", "SWI_HOME_DIR", "SWIPL"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("PATH", str(home / "bin"))
    remember(str(home / "libswipl.so"), str(home))
    return home


def told():
    before = dict(os.environ)
    with recalled() as known:
        paths = known and (os.environ["LIBSWIPL_PATH"], os.environ["SWI_HOME_DIR"])
    assert os.environ == before
    return paths


def test_the_same_installation_is_recalled(home):
    assert told() == (str(home / "libswipl.so"), str(home))


def test_an_upgrade_is_asked_again(home):
    (home / "bin" / "swipl").write_text("newer")
    assert not told()


def test_a_library_that_is_gone_is_looked_for(home):
    (home / "libswipl.so").unlink()
    assert not told()


def test_no_part_of_a_note_is_believed(home, tmp_path):
    [note] = (tmp_path / "cache" / "gocos-pl").iterdir()
    whole = note.read_bytes()
    for length in range(len(whole)):
        note.write_bytes(whole[:length])
        assert not told()


def test_a_wrapper_is_always_asked(home, tmp_path, monkeypatch):
    (tmp_path / "swipl").touch(mode=0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    remember(str(home / "libswipl.so"), str(home))
    assert not told()


def test_the_users_own_setting_wins(home, monkeypatch):
    monkeypatch.setenv("SWI_HOME_DIR", "elsewhere")
    assert not told()
