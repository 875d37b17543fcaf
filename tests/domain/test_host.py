"""gocos depends on nothing of the program and the user that it runs for, and changes nothing."""

import json
import os
import subprocess
import sys

import host_program
import pytest
from frontend import MAIN, ROBOT
from support import gocos

from gocos_pl.domain.bridge import bridge

ASCII = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}


def python(*arguments, **settings):
    environment = os.environ | {name: str(value) for name, value in settings.items()}
    done = subprocess.run([sys.executable, *arguments], capture_output=True, env=environment)
    assert (done.returncode, done.stderr) == (0, b""), done.stderr.decode()
    return json.loads(done.stdout)


@pytest.mark.parametrize("cache", ["empty", "unusable"])
def test_a_host_with_habits_of_its_own(tmp_path, cache):
    (tmp_path / "unusable").touch()
    expected = [host_program.meaning(text) for text in host_program.DOMAINS]
    assert "start(say('a:b:c+1')) ()" in expected[0]
    assert "start(say([0.5,0.5,3])) ()" in expected[0]
    seen = python(host_program.__file__, bridge().name, XDG_CACHE_HOME=tmp_path / cache)
    assert seen == {"meanings": expected, "changed": []}


@pytest.mark.skipif(os.name != "posix", reason="signals")
def test_starting_prolog_leaves_the_process_as_it_was(tmp_path):
    (tmp_path / "swi-prolog").mkdir()
    (tmp_path / "swi-prolog" / "init.pl").write_text(
        ":- set_prolog_flag(double_quotes, codes), op(950, xfy, :), writeln(hello), halt(7)."
    )
    script = """if True:
        import json, locale, os, signal, sys, gocos_pl
        def state():
            return locale.setlocale(locale.LC_ALL), sys.exit, sys.argv[:], dict(os.environ)
        caught = []
        signal.signal(signal.SIGUSR2, lambda *_: caught.append("signal"))
        before = state()
        verdict = gocos_pl.synthesize(gocos_pl.load(text=sys.argv[1])).verdict
        signal.raise_signal(signal.SIGUSR2)
        same = state() == before
        if sys.argv[2] == "janus":
            from janus_swi import query
        else:
            from pyswip import Prolog
            query = Prolog.query
        print(json.dumps([verdict, same, caught, [a["X"] for a in query("member(X, [1, 2])")]]))
    """
    seen = python(
        "-c", script, ROBOT + MAIN, bridge().name, XDG_CONFIG_HOME=tmp_path, LANG="C.UTF-8"
    )
    assert seen == ["controllable", True, ["signal"], [1, 2]]


@pytest.mark.parametrize("settings", [{"LC_ALL": "C"}, ASCII], ids=["C", "ASCII in Python too"])
def test_names_outside_the_locale(tmp_path, settings):
    folder = tmp_path / "büro"
    folder.mkdir()
    (folder / "main.pl").write_text(":- ['küche'].", encoding="utf-8")
    (folder / "küche.pl").write_text(ROBOT + ":- include('任务').", encoding="utf-8")
    (folder / "任务.pl").write_text(MAIN)
    places = {"cwd": folder, "env": os.environ | settings | {"XDG_CONFIG_HOME": str(folder)}}
    places["env"]["PYTHONPATH"] = os.pathsep.join(map(os.path.abspath, sys.path))
    done = gocos("synth", folder / "main.pl", "--json", **places)
    assert (json.loads(done.stdout).get("verdict"), done.stderr) == ("controllable", "")


def test_letters_never_depend_on_the_locale(tmp_path):
    path = tmp_path / "domain.pl"
    path.write_text("proc(main, ?(p)). p :- upcase_atom(a, 'A'), upcase_atom(é, 'É').", "utf-8")
    done = gocos("synth", path, env=os.environ | ASCII)
    assert done.returncode == 0 or "would depend on the locale" in done.stderr
