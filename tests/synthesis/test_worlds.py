"""Worlds are games of their own, so any executor gives the result that one process does."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from player import assert_lost_run
from riddles import in_worlds
from support import CASES, case, gocos

import gocos_pl


def assert_same_results(executor, tmp_path):
    problem = case("initial_worlds")
    for name, helper in (("alone", None), ("spread", executor)):
        gocos_pl.synthesize(problem, executor=helper).controller.save(tmp_path / name)
    assert (tmp_path / "spread").read_text() == (tmp_path / "alone").read_text()
    assert "time limit" in gocos_pl.synthesize(problem, time_limit=0, executor=executor).reason
    problem = case("initial_worlds_one_lost")
    lost = gocos_pl.synthesize(problem, executor=executor)
    assert lost.reason == gocos_pl.synthesize(problem).reason
    assert set(lost.worlds[lost.losing_run.world].values()) == {"false"}
    assert_lost_run(problem, lost.losing_run)


def test_threads(tmp_path):
    with ThreadPoolExecutor(3) as executor:
        assert_same_results(executor, tmp_path)


def test_a_dask_cluster(tmp_path):
    distributed = pytest.importorskip("distributed")
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with (
        distributed.LocalCluster(**options, local_directory=tmp_path) as cluster,
        distributed.Client(cluster) as client,
    ):
        assert_same_results(client, tmp_path)
        problem = gocos_pl.load(text=in_worlds("lost", "hard", "hard", "hard"))
        assert gocos_pl.synthesize(problem, time_limit=60, executor=client).losing_run
        for worker in client.scheduler_info()["workers"]:  # none is still busy
            assert client.submit(abs, -1, workers=[worker], pure=False).result(30) == 1


def test_jobs_on_the_command_line(tmp_path):
    path = tmp_path / "controller.json"
    done = gocos(
        "synth", CASES / "initial_worlds.pl", "--jobs", 2, "--verify", "--json", "-o", path
    )
    answer = json.loads(done.stdout)
    assert (done.returncode, answer["verification"]["verdict"]) == (0, "verified")
    assert len(answer["worlds"]) == 3
    assert gocos_pl.Controller.load(path).worlds == answer["worlds"]


def test_a_run_must_be_told_its_world():
    controller = gocos_pl.synthesize(case("initial_worlds")).controller
    with pytest.raises(ValueError, match="3 worlds"):
        controller.start()
    with pytest.raises(ValueError, match="no world 3"):
        controller.start(world=3)
