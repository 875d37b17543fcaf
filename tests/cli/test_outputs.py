"""Outputs go where a Unix tool would put them, and never over a file that was read."""

import os
import subprocess
import sys

import pytest
from support import cli, cli_json, gocos

import gocos_pl

PLATFORM = "prim_action(a). poss(a, true). duration(a, 1, 2).\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "task.pl").write_text(":- include(middle).\nproc(main, a).\n")
    (tmp_path / "middle.pl").write_text(":- [platform].\n")
    (tmp_path / "platform.pl").write_text(PLATFORM)
    os.symlink("platform.pl", "soft")
    os.link("platform.pl", "hard")
    os.symlink("platform.pl", "run-2.jsonl")
    return tmp_path


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "command",
    [
        "synth task.pl -o middle.pl",
        "synth task.pl -o fresh.json --report platform.pl",
        "synth task.pl --save-trace soft",
        "synth task.pl -o hard",
        "tighten task.pl --slack max -o platform.pl",
        "simulate task.pl --save-trace platform.pl",
        "simulate task.pl --runs 2 --save-trace run.jsonl",
        "simulate task.pl --controller c-1.json --runs 2 --save-trace c.json",
        "verify task.pl --controller c-1.json --forbid eventually(true) --save-trace platform.pl",
        "verify task.pl --controller c-1.json --forbid eventually(true) --save-trace ./c-1.json",
        "export c-1.json --format dot -o c-1.json",
    ],
)
def test_no_output_overwrites_a_file_that_was_read(command, folder):
    assert cli("synth", "task.pl", "-o", "c-1.json").exit_code == 0
    before = contents(folder)
    done = cli(*command.split())
    assert (done.exit_code, contents(folder)) == (2, before)
    assert "is an input" in done.stderr


def test_nor_does_a_report_from_python(folder):
    result = gocos_pl.synthesize(gocos_pl.load("task.pl"))
    with pytest.raises(gocos_pl.FormatError, match="is an input"):
        result.save_report("soft")
    assert (folder / "platform.pl").read_text() == PLATFORM


@pytest.mark.parametrize("path", ["newdir/", "newdir/.", "task.pl/x", "", "."])
def test_a_path_that_names_no_file_is_refused(path, folder):
    before = contents(folder)
    assert (cli("synth", "task.pl", "-o", path).exit_code, contents(folder)) == (2, before)


def test_a_dash_is_standard_output_which_then_holds_nothing_else(folder):
    done = gocos("synth", "task.pl", "-o", "-")
    assert done.stderr.startswith("controllable")
    assert not (folder / "-").exists()
    (folder / "piped.json").write_text(done.stdout)
    assert gocos_pl.Controller.load("piped.json").start().advise().action == "start(a)"


def test_standard_output_serves_one_purpose():
    status, answer = cli_json("synth", "task.pl", "-o", "-")
    assert (status, len(answer["errors"])) == (2, 1)
    assert cli("synth", "task.pl", "-o", "-", "--report", "-").exit_code == 2


def test_several_outputs_may_be_thrown_away():
    assert cli_json("synth", "task.pl", "-o", os.devnull, "--report", os.devnull)[0] == 0


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs a device that is always full")
def test_a_full_disk_behind_standard_output_is_no_internal_error():
    with open("/dev/full", "w") as full:
        command = [sys.executable, "-m", "gocos_pl", "examples", "--json"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 2
    assert done.stderr == "error: standard output cannot be written: no space left on device\n"
