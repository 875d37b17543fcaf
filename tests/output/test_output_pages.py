"""Runs the examples of docs/export.md and docs/executor.md."""

import asyncio
import re
import shlex
from functools import partial
from xml.etree import ElementTree

import pytest
from support import ROOT, cli, gocos
from virtual_time import VirtualTime

import gocos_pl


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def examples(page, language):
    text = (ROOT / "docs" / page).read_text(encoding="utf-8")
    return re.findall(f"```{language}\n(.*?)```", text, re.DOTALL)


def example(page, language):
    return "".join(examples(page, language))


def test_the_commands(tmp_path):
    for line in example("export.md", "sh").splitlines():
        assert gocos(*shlex.split(line)[1:]).returncode == 0
    assert "Controllable" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ElementTree.parse("controller.svg").getroot().tag.endswith("svg")
    assert ElementTree.parse("controller.xml").getroot().tag == "nta"


def test_the_picture_can_be_remade():
    cli("examples", "camera_robot")
    exec(example("export.md", "python"), {})
    assert "camera_on" in ElementTree.parse("camera_run.svg").getroot().itertext()


def test_the_executor_on_virtual_time(monkeypatch):
    cli("examples", "camera_robot")
    real_sleep, real_executor, names = asyncio.sleep, gocos_pl.Executor, {}
    for block in examples("executor.md", "python"):
        time = VirtualTime(lateness="0.002")
        executor = partial(real_executor, clock=time.clock, sleep=time.sleep)
        monkeypatch.setattr(gocos_pl, "Executor", executor, raising=False)
        monkeypatch.setattr(asyncio, "run", time.run)
        monkeypatch.setattr(
            asyncio, "sleep", lambda delay, time=time: (time.sleep if delay else real_sleep)(delay)
        )
        exec(block, names)
    assert names["ending"] == "finished"
    assert (len(names["executor"].trace), len(names["porter"].trace)) == (7, 9)
