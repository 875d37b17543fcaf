"""An output is written as a Unix tool would write it, and never by halves."""

import contextlib
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from gocos_pl.base.files import check_writable, overwrites, write_atomically
from gocos_pl.errors import FormatError

resource = pytest.importorskip("resource")
as_root = pytest.mark.skipif(os.geteuid() != 0, reason="only root can give a file away")


def test_a_dash_is_standard_output(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    write_atomically("-", "é\n")
    assert (capsys.readouterr().out, os.listdir()) == ("é\n", [])
    write_atomically("./-", "a file")
    assert os.listdir() == ["-"]


@pytest.mark.parametrize("name", ["new/", "new/.", "old/", "new/../file", "new/file", "."])
def test_what_names_no_file_is_refused(tmp_path, name):
    (tmp_path / "old").write_text("kept")
    for attempt in (check_writable, lambda path: write_atomically(path, "text")):
        with pytest.raises(FormatError, match="cannot be written"):
            attempt(f"{tmp_path}/{name}")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["kept"]


def test_open_streams_are_continued(tmp_path):
    script = """if True:
        import sys
        from gocos_pl.base.files import read_text, write_atomically
        print("before")
        for name in sys.argv[1:]:
            write_atomically(name, "text\\n")
        print(read_text("-"), file=sys.stderr)
    """
    logs = [tmp_path / name for name in ("out", "err", "other")]
    with contextlib.ExitStack() as stack:
        out, err, other = (stack.enter_context(log.open("a")) for log in logs)
        for stream in (out, err, other):
            print("old", file=stream, flush=True)
        names = ["-", "/dev/stdout", "/dev/stderr", logs[1], f"/dev/fd/{other.fileno()}"]
        streams = {"stdout": out, "stderr": err, "pass_fds": [other.fileno()]}
        subprocess.run([sys.executable, "-c", script, *names], input=b"after", **streams)
    assert [log.read_text().split() for log in logs] == [
        ["old", "before", "text", "text"],
        ["old", "text", "text", "after"],
        ["old", "text"],
    ]


@pytest.mark.parametrize("text", ["new", "much longer than before"])
def test_links_and_modes_stay(tmp_path, text):
    file, soft, hard = (tmp_path / name for name in ("file", "soft", "hard"))
    file.write_text("the old text")
    file.chmod(0o640)
    soft.symlink_to(file)
    write_atomically(soft, "in between")
    os.link(file, hard)
    write_atomically(soft, text)
    assert (soft.is_symlink(), hard.read_text(), file.stat().st_mode & 0o777) == (True, text, 0o640)


@as_root
@pytest.mark.parametrize(("writer", "folder_mode"), [(0, 0o755), (2001, 0o777), (2001, 0o755)])
def test_the_owner_stays(writer, folder_mode):
    with tempfile.TemporaryDirectory() as folder:
        os.chmod(folder, folder_mode)
        file = Path(folder, "file")
        file.write_text("old")
        file.chmod(0o666)
        os.chown(file, 2000, 2000)
        os.seteuid(writer)
        try:
            write_atomically(file, "new text")
        finally:
            os.seteuid(0)
        assert (file.stat().st_uid, file.stat().st_gid) == (2000, 2000)
        assert (file.read_text(), os.listdir(folder)) == ("new text", ["file"])


@pytest.mark.parametrize("linked", [False, True])
def test_where_room_runs_out_the_old_text_stays(tmp_path, linked):
    file = tmp_path / "file"
    file.write_text("old")
    if linked:
        os.link(file, tmp_path / "link")
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (1000, before[1]))
    try:
        with pytest.raises(FormatError, match="cannot be written: file too large"):
            write_atomically(file, "x" * 2000)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"] * (1 + linked)


def test_one_file_under_two_names(tmp_path):
    file, soft, hard, new = (tmp_path / name for name in ("file", "soft", "hard", "new"))
    file.touch()
    soft.symlink_to(file)
    os.link(file, hard)
    assert all(overwrites(name, file) for name in (file, soft, hard))
    assert overwrites(new, f"{tmp_path}/./new")
    assert not overwrites(new, file)
    assert not overwrites(os.devnull, os.devnull)
