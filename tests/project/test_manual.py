"""Runs the examples of the manual, each page in a folder of its own.

A block whose first line is a comment with a file's name is saved as that file.
"""

import json
import re
import shlex
import subprocess
from pathlib import Path

import pytest
from manual import HOSPITAL, assert_shown, blocks, commands_in
from support import ROOT, cli

import gocos_pl
from gocos_pl.cli import gocos

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# These need a virtual clock or write pictures, and tests/output runs them.
# ros.md needs rclpy, and tests/ros runs it.
ELSEWHERE = {"executor.md", "export.md", "ros.md"}


def run_console(block):
    for command, shown in commands_in(block):
        if command == HOSPITAL:
            continue
        program, *words = shlex.split(command)
        assert program == "gocos"
        stdin = ""
        if "<" in words:
            *words, _, source = words
            stdin = Path(source).read_text("utf-8")
        assert_shown(command, shown, cli(*words, stdin=stdin).output)


def read_by_prolog(block):
    goal = "repeat, read_term(user_input, T, [syntax_errors(error)]), T == end_of_file, !"
    subprocess.run(["swipl", "-g", goal, "-t", "halt"], input=block.encode(), check=True)


@pytest.mark.parametrize(
    "page", [p for p in PAGES if p.name not in ELSEWHERE and blocks(p)], ids=lambda p: p.name
)
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in blocks(page):
        if named := re.match(r"(%|#) (\w+\.(?:pl|jsonl))\n", block):
            Path(named[2]).write_text(block if named[1] == "%" else block[named.end() :], "utf-8")
        elif language == "console":
            run_console(block)
        elif language == "python":
            exec(block, names)
        elif language == "prolog":
            read_by_prolog(block)
        elif language == "jsonl":
            assert all(json.loads(line).keys() == {"action", "time"} for line in block.splitlines())
        else:
            assert language in ("sh", "text")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text("utf-8")
    for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w-]", "", t.lower().replace(" ", "-")) for t in titles]
    for path in re.findall(r"`((?:gocos_pl|prolog|tests|benchmarks)/[\w/]+\.\w+)`", text):
        assert (ROOT / path).exists()


def test_the_references_are_complete():
    api, commands = (
        (ROOT / "docs" / name).read_text("utf-8") for name in ("api.md", "commands.md")
    )
    assert [name for name in gocos_pl.__all__ if f"`{name}" not in api] == []
    assert [name for name in gocos.commands if f"| `{name}` |" not in commands] == []
    index = (ROOT / "docs" / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES if f"({page.name})" not in index] == ["README.md"] * 2
