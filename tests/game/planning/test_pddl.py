"""The benchmark's reader of PDDL."""

import goals
import pddl
import pytest
from support import SAVED_FORMS

import gocos_pl

DOMAIN = """(define (domain ferry) ; Three cars cross one by one.
  (:types car - thing bank)
  (:predicates (at ?c - (either car thing) ?b - bank) (moored ?b - bank)
    (on-board ?c - car) (empty))
  (:action SAIL :parameters (?from ?to - bank)
    :precondition (and (moored ?from) (not (= ?from ?to)))
    :effect (and (moored ?to) (not (moored ?from))))
  (:action board :parameters (?c - thing ?b - bank)
    :precondition (and (at ?c ?b) (moored ?b) (empty))
    :effect (and (on-board ?c) (not (at ?c ?b)) (not (empty))))
  (:action land :parameters (?c - car ?b - bank)
    :precondition (and (on-board ?c) (moored ?b))
    :effect (and (at ?c ?b) (empty) (not (on-board ?c)))))
"""
PROBLEM = """(define (problem BLOCKS-7-0) (:domain ferry)
  (:objects a b c - car near far - bank)
  (:init (at a near) (at b near) (at c near) (moored near) (empty))
  (:goal (and (at a far) (at b far) (at c far))))
"""


def files(folder, domain=DOMAIN, save=str.encode):
    (folder / "instances").mkdir(exist_ok=True)
    paths = folder / "domain.pddl", folder / "instances" / "instance-1.pddl"
    for path, text in zip(paths, (domain, PROBLEM), strict=True):
        path.write_bytes(save(text))
    return paths


def test_a_problem_is_found_by_its_title_and_means_what_it_says(tmp_path):
    (goal,), missing = goals.found_among(files(tmp_path))
    assert goal.target.name == "blocks 10"
    assert len(missing) == len(goals.INSTANCES) - 1
    (play,) = gocos_pl.simulate(gocos_pl.load(text=goal.target.text))
    assert len(play.run.events) == 3 * 3 + 2


@pytest.mark.parametrize("form", ["utf-8 with a mark", "carriage returns", "no last newline"])
def test_it_does_not_matter_how_the_file_was_saved(tmp_path, form):
    assert pddl.read(*files(tmp_path)) == pddl.read(*files(tmp_path, save=SAVED_FORMS[form]))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("(moored ?to)", "(when (empty) (moored ?to))", "does not read when"),
        ("(:types", "(:functions (fuel)) (:types", "neither functions"),
        ("(moored ?to)", "(docked ?to)", "docked is no predicate"),
        ("(not (on-board ?c)))))", "(not (on-board ?c))))", "parentheses"),
    ],
)
def test_what_it_cannot_read_is_refused(tmp_path, old, new, message):
    with pytest.raises(ValueError, match=message):
        pddl.read(*files(tmp_path, DOMAIN.replace(old, new)))
