"""The modules in plain `swipl`, without Python."""

import re
import subprocess

from support import ROOT

PROLOG = ROOT / "prolog"
MODULES = [path for path in sorted(PROLOG.rglob("*.pl")) if path.parent.name != "tests"]


def swipl(goal, *files):
    options = ["-q", "-f", "none", "--on-error=status", "--on-warning=status"]
    command = ["swipl", *options, "-g", goal, "-t", "halt", *files]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_plunit():
    swipl("run_tests", PROLOG / "tests" / "run.pl")


def test_every_module_loads_and_calls_only_what_is_defined():
    load = "forall(member(File, Files), use_module(File, []))"
    swipl(f"current_prolog_flag(argv, Files), {load}, list_undefined", "--", *MODULES)


def test_exported_predicates_have_modes():
    for path in MODULES:
        text = path.read_text(encoding="utf-8")
        exports = re.findall(r"(\w+)/(\d+)", text[: text.index("])")])
        modes = re.findall(r"^%!  (\w+)(\(.*\))?", text, re.MULTILINE)
        documented = {(name, str(mode.count(",") + bool(mode))) for name, mode in modes}
        assert exports
        assert set(exports) <= documented, path


def test_no_folder_imports_from_a_higher_one():
    layers = ["base", "reading", "theory", "checking", "outlook", "serving", "prolog"]
    imports = 0
    for path in MODULES:
        text = path.read_text(encoding="utf-8")
        for name in re.findall(r"^:- (?:use_module|autoload)\('?([\w./]+)'?[,)]", text, re.M):
            imported = (path.parent / f"{name}.pl").resolve()
            assert imported.is_file()
            assert layers.index(imported.parent.name) <= layers.index(path.parent.name), path
            imports += 1
    assert imports > len(MODULES)
