"""What all commands share: help, exit statuses, JSON, and care for users' files."""

import re
import shlex

import pytest
from click.testing import CliRunner
from support import CASES, DOMAINS, cli, cli_json, gocos

import gocos_pl
from gocos_pl.cli import gocos as group

CAMERA = DOMAINS / "camera_robot.pl"


@pytest.mark.parametrize("name", group.commands)
def test_help_has_an_example_that_parses(name):
    [example] = re.findall(rf"gocos {name} (?!\[OPTIONS)(.*)", cli(name, "--help").stdout)
    group.commands[name].make_context(name, shlex.split(example))


def test_the_version_names_the_prolog_and_the_bridge():
    pattern = rf"gocos {gocos_pl.__version__}, SWI-Prolog [\d.]+ through (pyswip|janus)\n"
    assert re.fullmatch(pattern, cli("--version").stdout)


@pytest.mark.parametrize(
    ("options", "status", "verdict"),
    [
        ((), 0, "controllable"),
        (("--forbid", "eventually(holding)"), 1, "uncontrollable"),
        (("--node-limit", 1), 3, "unknown"),
        (("--time-limit", 0), 3, "unknown"),
    ],
)
def test_synth_prints_one_object(options, status, verdict):
    done = gocos("synth", CAMERA, "--json", *options)
    answer = cli_json("synth", CAMERA, *options)[1]
    assert (done.returncode, answer["verdict"]) == (status, verdict)
    assert len(done.stdout.splitlines()) == 1
    assert answer.keys() >= {"verdict", "reason", "engine", "nodes", "seconds", "warnings"}


def test_the_callers_objective_beats_the_domains(tmp_path):
    (tmp_path / "safe.pl").write_text("objective(safe).")
    files = (CASES / "dead_end.pl", tmp_path / "safe.pl")
    assert cli("synth", *files).exit_code == 0
    assert cli("synth", *files, "--objective", "finish").exit_code == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ("synth",),
        ("synth", "nowhere.pl"),
        ("synth", CAMERA, "--engine", "fast"),
        ("synth", CAMERA, "--time-limit", "-1"),
        ("synth", CAMERA, "-o", "no/such/folder.json"),
        ("synth", CAMERA, "--require", "eventually("),
        ("synth", CAMERA, "-o", "same", "--report", "./same"),
        ("simulate", CAMERA, "--world", 1),
        ("tighten", CAMERA, "--resolution", 0),
        ("examples", "nothing"),
    ],
    ids=lambda arguments: str(arguments[-1]),
)
def test_bad_usage(arguments):
    done = cli(*arguments)
    assert (done.exit_code, done.stdout) == (2, "")
    assert done.stderr
    status, answer = cli_json(*arguments)
    assert (status, len(answer["errors"])) == (2, 1)


def test_an_internal_error_is_neither_yes_nor_no(monkeypatch):
    monkeypatch.setattr(gocos_pl, "synthesize", lambda *_, **__: 1 / 0, raising=False)
    done = CliRunner().invoke(group, ["synth", str(CAMERA)])
    assert done.exit_code == 4
    assert "internal error" in done.stderr


def test_users_files_are_not_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert cli("examples", "glue").exit_code == 0
    mine = tmp_path / "glue.pl"
    assert mine.read_text() == (DOMAINS / "glue.pl").read_text()
    mine.write_text(edited := mine.read_text() + "% mine\n")
    assert cli("examples", "glue").exit_code == 2
    assert cli("synth", "glue.pl", "--report", "./glue.pl").exit_code == 2
    assert cli("synth", "glue.pl", "-o", "controller.json").exit_code == 1
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("glue.pl", edited)]


def test_examples_lists_the_bundled_domains():
    listed = cli_json("examples")[1]["examples"]
    assert sorted(listed) == sorted(path.stem for path in DOMAINS.glob("*.pl"))
