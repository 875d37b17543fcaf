"""Saved controllers: old ones open, and damaged ones are refused."""

import hashlib
import json
import os
import random
from fractions import Fraction
from pathlib import Path

import pytest
from sampling import sized
from support import SAVED_FORMS, cli, mutated

import gocos_pl
from gocos_pl.controller.controller import contents_of

FIXTURES = Path(__file__).parent / "fixtures"
SAVED = (FIXTURES / "version_1.json").read_text(encoding="utf-8")


def signed(document):
    """With the checksum that docs/format.md defines."""
    rest = {key: value for key, value in document.items() if key != "checksum"}
    text = json.dumps(rest, sort_keys=True, separators=(",", ":"))
    return json.dumps({**rest, "checksum": "sha256:" + hashlib.sha256(text.encode()).hexdigest()})


@pytest.mark.parametrize(
    ("version", "domain", "unknown", "promise"),
    [
        (1, "domain.pl", "schwer", ("finish", 0, None)),
        (2, "domain_2.pl", "far", ("forever", 0.25, 1)),
        (3, "domain_2.pl", "far", ("forever", 0.25, 1)),
    ],
)
def test_every_format_version_opens_whole(version, domain, unknown, promise, tmp_path):
    """Never save these fixtures anew: they stand for what users have stored."""
    path = FIXTURES / f"version_{version}.json"
    controller, problem = gocos_pl.Controller.load(path), gocos_pl.load(FIXTURES / domain)
    assert controller.worlds == [{unknown: "false"}, {unknown: "true"}]
    assert (controller.objective, controller.slack, controller.depth) == promise
    controller.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_bytes() == path.read_bytes()
    assert gocos_pl.verify(problem, controller).verdict == "verified"
    assert all(play.won for play in gocos_pl.simulate(problem, controller, runs=6, max_steps=40))


def test_version_3_goes_on_from_its_trace():
    run = gocos_pl.Controller.load(FIXTURES / "version_3.json").start(0)
    assert (run.time, run.advise().action) == (Fraction("2.5"), "start(look)")
    assert run.advise().time == Fraction("3.000000001")


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time": "1"}, "run backwards"),
        ({"not_before": "-1"}, "negative"),
        ({"steps": [["call", 1]]}, "not an action and a time"),
        ({"told": None}, "wrong type"),
    ],
)
def test_a_damaged_trace_is_refused(change, cause, tmp_path):
    document = json.loads((FIXTURES / "version_3.json").read_text(encoding="utf-8"))
    (tmp_path / "c.json").write_text(signed({**document, "after": document["after"] | change}))
    with pytest.raises(gocos_pl.FormatError, match=cause):
        gocos_pl.Controller.load(tmp_path / "c.json")


@pytest.mark.parametrize(
    ("more", "version"),
    [
        ("", 1),
        ("objective(safe). duration(a, 1, 2). exog_failure(a, true). cancellable(a, true).", 1),
        ("objective(forever).", 2),
        ("min_slack(1/7).", 2),
        ("env_action(a). guard(a, or(k < 1, k > 2)).", 2),
    ],
)
def test_a_controller_is_written_in_the_oldest_version_that_holds_it(more, version, tmp_path):
    text = f"prim_action(a). poss(a, true). clock(k). proc(main, a). {more}"
    controller = gocos_pl.synthesize(gocos_pl.load(text=text)).controller
    controller.save(tmp_path / "c.json")
    assert json.loads((tmp_path / "c.json").read_text())["version"] == version
    assert contents_of(gocos_pl.Controller.load(tmp_path / "c.json")) == contents_of(controller)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"version": 1}, "version 1 has no objective 'forever'"),
        ({"version": True}, "no format version"),
        ({"slack": "-1"}, "not a slack"),
        ({"slack": "1/3"}, "does not fit the scale"),
        ({"slack": 0.25}, "wrong type"),
        ({"depth": -1}, "negative"),
    ],
)
def test_what_version_2_adds_is_checked(change, cause, tmp_path):
    document = json.loads((FIXTURES / "version_2.json").read_text())
    (tmp_path / "c.json").write_text(signed(document | change))
    with pytest.raises(gocos_pl.FormatError, match=cause):
        gocos_pl.Controller.load(tmp_path / "c.json")


@pytest.mark.parametrize("form", SAVED_FORMS)
def test_saved_forms(form, tmp_path):
    path = tmp_path / "it's $HOME [1].json"
    text = json.dumps(json.loads(SAVED), indent=3).replace("\\u00df", "ß")
    path.write_bytes(SAVED_FORMS[form](text))
    gocos_pl.Controller.load(path).save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text(encoding="utf-8") == SAVED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "cut short"),
        (SAVED[:1000], "cut short"),
        (SAVED[:-4], "cut short"),
        (SAVED.replace(" <= ", " < ", 1), "edited or damaged"),
        (SAVED.replace('"version": 1', '"version": 99'), "version 99 is from a newer"),
        ('{"action": "a", "time": 0}', "not a controller"),
        ("proc(main, []).", "not JSON"),
    ],
    ids=range(7),
)
def test_a_bad_file_names_its_cause(text, cause, tmp_path):
    path = tmp_path / "controller.json"
    path.write_text(text)
    domain = FIXTURES / "domain.pl"
    for done in (
        cli("run", path),
        cli("export", path, "--format", "dot"),
        cli("verify", domain, "--controller", path),
        cli("simulate", domain, "--controller", path),
    ):
        assert (done.exit_code, done.stdout) == (2, "")
        assert "controller.json" in done.stderr
        assert cause in done.stderr


def test_a_failed_save_loses_nothing(tmp_path, monkeypatch):
    path = tmp_path / "controller.json"
    path.write_text("what was there")

    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        gocos_pl.Controller.load(FIXTURES / "version_1.json").save(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["what was there"]


def test_mutated_bytes_are_refused_or_change_nothing(tmp_path):
    rng, refused = random.Random(0), 0
    for _ in range(300):
        (tmp_path / "in").write_bytes(mutated(SAVED, rng))
        try:
            controller = gocos_pl.Controller.load(tmp_path / "in")
        except gocos_pl.FormatError:
            refused += 1
            continue
        controller.save(tmp_path / "out")
        assert (tmp_path / "out").read_text(encoding="utf-8") == SAVED
    assert refused > 250


def slots(value):
    keys = (
        value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ()
    )
    for key in keys:
        yield value, key
        yield from slots(value[key])


def test_mutated_values_with_a_right_checksum(tmp_path):
    """What another tool might write: each gets an answer or a clean error from every reader."""
    rng, problem, verdicts = random.Random(0), gocos_pl.load(FIXTURES / "domain.pl"), set()
    odd = [
        None,
        True,
        -1,
        0,
        1,
        2,
        10**30,
        0.5,
        "",
        "a(",
        "c1 < 1",
        "c9 < 1",
        "c1 - c2 > 1",
        [],
        {},
    ]
    for _ in range(sized(60, 150)):
        document = json.loads(SAVED)
        (holder, key), (other, donor) = rng.sample(list(slots(document)), 2)
        value = other[donor] if type(other[donor]) is type(holder[key]) else rng.choice(odd)
        holder[key] = json.loads(json.dumps(value))
        (tmp_path / "in").write_text(signed(document))
        try:
            controller = gocos_pl.Controller.load(tmp_path / "in")
            verdicts.add(gocos_pl.verify(problem, controller, node_limit=500).verdict)
            gocos_pl.simulate(problem, controller, runs=2)
            controller.export(rng.choice(["dot", "svg", "uppaal", "tchecker"]))
        except gocos_pl.FormatError:
            verdicts.add("refused")
    assert verdicts >= {"verified", "refuted", "refused"}


def test_a_stored_journal_is_read_and_continued(tmp_path):
    """Never write this fixture anew either."""
    journal = tmp_path / "run.journal"
    journal.write_bytes((FIXTURES / "journal_1.jsonl").read_bytes())
    judgement = gocos_pl.monitor(gocos_pl.load(FIXTURES / "domain.pl"), journal)
    assert (judgement.legal, judgement.steps, judgement.world) == (True, 2, 0)
    line = '{"action": "end(heben)", "time": 2}\n'
    done = cli("run", FIXTURES / "version_1.json", "--world", 0, "--journal", journal, stdin=line)
    advice = json.loads(done.stdout.splitlines()[-1])["advice"]
    assert (advice["action"], advice["earliest"]) == ("ablegen", "2")
