"""A domain means the same however it was saved."""

import json
import os

import pytest
from frontend import runs
from support import ENCODINGS, gocos

import gocos_pl
from gocos_pl.base.files import arriving_lines, read_chunks, read_text, write_atomically

TEXT = """% Prices are in €.
prim_action(serve(café)).
poss(serve(_), true). /* at
any time */
proc(main, [serve('café'),
            serve(café)])."""
RUN = {"serve(café) serve(café)"}


@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ENCODINGS)
def test_encodings_and_line_endings(tmp_path, encoding, ending):
    path = tmp_path / "domain.pl"
    for last in ("", "\n"):
        path.write_bytes(ENCODINGS[encoding]((TEXT + last).replace("\n", ending)))
        assert read_text(path) == TEXT + last
        assert list(arriving_lines(read_chunks(path), path.name, strict=True)) == TEXT.split("\n")
        assert runs(gocos_pl.load(path)) == RUN
    (tmp_path / "main.pl").write_text(":- [domain].")
    path.write_bytes(ENCODINGS[encoding](TEXT.replace("serve(café)]", "é]").replace("\n", ending)))
    (error,), _ = gocos_pl.check(tmp_path / "main.pl")
    assert (error.line, error.column, error.source.strip()) == (6, 13, "é]).")


@pytest.mark.parametrize("encoding", ENCODINGS)
def test_lines_that_arrive_byte_by_byte_with_one_that_is_no_text(encoding):
    data = ENCODINGS[encoding]("first\r\na\0b\ncafé")
    lines = arriving_lines((bytes([byte]) for byte in data), "input")
    assert list(lines) == ["first", "a\ufffdb", "café"]


def test_a_file_may_end_in_a_comment_without_a_newline(tmp_path):
    (tmp_path / "a.pl").write_text(TEXT + " % the end", encoding="utf-8")
    (tmp_path / "b.pl").write_text("objective(safe).")
    assert gocos_pl.load(tmp_path / "a.pl", tmp_path / "b.pl").objective == "safe"


@pytest.mark.parametrize("name", ["my domain", "it's", '"q"', "$HOME", "[a]{b}(c)*", "a\\b", "ü~"])
def test_paths_are_taken_literally(tmp_path, name):
    if os.name == "nt" and set(name) & set('"*\\'):
        pytest.skip("Windows has no such names")
    folder = tmp_path / name
    folder.mkdir()
    (folder / "part.pl").write_text(TEXT, encoding="utf-8")
    (folder / f"{name}.pl").write_text(":- [part].\nprim_action(wave).")
    problem = gocos_pl.load(folder / f"{name}.pl")
    assert runs(problem) == RUN
    assert problem.warnings[0].file == str(folder / f"{name}.pl")


def test_an_ascii_locale(tmp_path):
    path = tmp_path / "é.pl"
    path.write_text(TEXT + "\nprim_action(ωmega).", encoding="utf-8")
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = gocos("synth", path, "--json", "-o", tmp_path / "c.json", env=os.environ | locale)
    assert json.loads(done.stdout)["verdict"] == "controllable"
    assert "\\u03c9mega has no poss" in done.stdout
    assert gocos_pl.Controller.load(tmp_path / "c.json").start().advise().action == "serve(café)"


@pytest.mark.parametrize("data", [b"\x7fELF\x02\x01\x00\x00", b"a(\x81).", b"\xff\xfea\x00b"])
def test_what_is_no_text_is_refused(tmp_path, data):
    (tmp_path / "domain.pl").write_bytes(data)
    with pytest.raises(gocos_pl.DomainError, match=r"domain\.pl: is not text"):
        gocos_pl.load(tmp_path / "domain.pl")


def test_what_cannot_be_read_is_named(tmp_path):
    errors, _ = gocos_pl.check(tmp_path / "missing.pl", tmp_path)
    assert [error.file for error in errors] == [str(tmp_path / "missing.pl"), str(tmp_path)]
    assert all("cannot be read" in error.message for error in errors)


def test_a_failed_write_leaves_the_file_as_it_was(tmp_path):
    path = tmp_path / "controller.json"
    write_atomically(path, "é")
    with pytest.raises(gocos_pl.FormatError, match="cannot be written"):
        write_atomically(path, "\ud800")
    assert [(file, file.read_bytes()) for file in tmp_path.iterdir()] == [(path, "é".encode())]
