"""Obligations that pile up: the wqo, the controller's clocks, and the hand-over to regions."""

import itertools
import random
from functools import partial

import pytest
from player import assert_wins_plays
from support import case

import gocos_pl
from gocos_pl.base.budget import Budget
from gocos_pl.controller.controller import contents_of
from gocos_pl.game.claims import GRAIN
from gocos_pl.game.regions.game import RegionGame
from gocos_pl.game.regions.region import ABOVE, normalised
from gocos_pl.game.regions.survey import Survey
from gocos_pl.game.regions.words import Word, dominates
from gocos_pl.game.rules import Goal, Rules
from gocos_pl.game.solver import Solver
from gocos_pl.mtl.formula import constants, specification

UNBOUNDED = ["unbounded_conjunction", "unbounded_obligations"]
# As they stand, both can also be won by quitting before any time has passed.
NO_SHORTCUT = "clock(x). guard(quit, x >= 1)."


def search_on_words(problem):
    """The paper's procedure alone, with one clock and without the shortcuts around it."""
    formula, [start] = specification(problem.requirements), problem.starts
    survey = Survey(problem.arena, start, constants(formula), Budget(nodes=2500))
    solver = Solver(partial(RegionGame, survey, True), survey.model, formula, start)
    return solver.solve(solver.game(Rules(Goal.SAFE), 1), 1)


@pytest.mark.parametrize("name", UNBOUNDED)
def test_the_search_on_words_ends(name):
    assert search_on_words(case(name)).claim.wins


def test_the_wqo_is_what_ends_it(monkeypatch):
    """Words of one obligation are finitely many, so only the conjunction can show this."""
    monkeypatch.setattr(Word, "embeds_in", Word.__eq__)
    with pytest.raises(gocos_pl.LimitReached, match="node limit"):
        search_on_words(case("unbounded_conjunction"))


@pytest.mark.parametrize("name", UNBOUNDED)
def test_auto_hands_over_where_zones_run_out_of_clocks(name):
    problem = case(name, text=NO_SHORTCUT)
    zones = gocos_pl.synthesize(problem, "safe", "zones", clock_limit=3)
    assert (zones.verdict, zones.engine) == ("unknown", "zones")
    assert "clock limit" in zones.reason
    auto = gocos_pl.synthesize(problem, "safe", clock_limit=3)
    assert (auto.verdict, auto.engine) == ("controllable", "regions")
    assert_wins_plays(problem, auto.controller, plays=20)


def test_auto_takes_zones_where_they_do():
    assert gocos_pl.synthesize(case("camera")).engine == "zones"


@pytest.mark.parametrize("engine", ["regions", "zones", "auto"])
def test_too_few_clocks_never_make_a_problem_uncontrollable(engine):
    problem = gocos_pl.load(
        text="prim_action(ping). prim_action(pong). poss(_, true). env_action(ping)."
        "\nproc(main, conc([ping, ping, ping], star(pong)))."
        "\nrequire(always(impl(occurs(ping), eventually([1, 1], occurs(pong))))).\n"
    )
    for clocks in (1, 2):
        result = gocos_pl.synthesize(problem, engine=engine, clock_limit=clocks)
        assert result.verdict == "unknown"
        assert f"with {clocks} clock" in result.reason
    assert gocos_pl.synthesize(problem, engine=engine, clock_limit=3).verdict == "controllable"


def with_piling_obligations(seed):
    """Pings come at any rate. One rule makes them pile up, and one looks at the past."""
    rng = random.Random(seed)
    pick, objective = rng.choice, rng.choice(["finish", "safe", "forever"])
    interval = pick(["[0, 1]", "[1, inf]", "[1, 1]", "[1, 2]", "[open(0), 1]"])
    event = pick(["occurs(ping)", "occurs(warm)", "occurs(warm)"])
    past = pick([f"once({interval}, {event})", f"since({interval}, neg(occurs(ping)), {event})"])
    pings, owner = pick(
        [
            ("[ping, ping, ping]", "prim_action(ping). env_action(ping)."),
            ("[]", "exog_action(ping). exog_limit(3)."),
        ]
    )
    age = pick([1, 2])
    return f"""
        objective({objective}). min_slack({pick([0, 0, 1])}). clock(x).
        {owner} prim_action(warm). prim_action(quit). poss(_, true).
        guard(ping, x =< 1). guard(quit, and(x >= 1, x =< {pick([2, 3, 4])})).
        proc(main, conc({pings}, [warm, ndet([], warm), quit])).
        forbid(eventually(and(occurs(ping), eventually([{age}, {age}], occurs(quit))))).
        require(always(impl(occurs(quit), {pick([past, f"neg({past})"])}))).
    """


@pytest.mark.parametrize("seed", [1, 3, 4, 6, 9, 10])
def test_words_remember_the_past_under_every_objective_and_slack(seed):
    problem = gocos_pl.load(text=with_piling_obligations(seed))
    result = gocos_pl.synthesize(problem, engine="regions", clock_limit=1, node_limit=4000)
    assert result.verdict in (gocos_pl.synthesize(problem, engine="zones").verdict, "unknown")
    if seed in (1, 6, 9):  # finish, forever, and safe with slack
        locations = contents_of(result.controller).locations
        assert any("timer 1" in location.clocks for location in locations)
    if result.controller:
        assert gocos_pl.verify(problem, result.controller).verdict == "verified"


def random_word(rng):
    """One visible clock and up to three obligations, all with the greatest constant 1."""
    values = [rng.choice([0, 2, 4, 6, GRAIN, 2 * GRAIN]) for _ in range(rng.randint(1, 4))]
    values = normalised((0, *values), (0, *[1] * len(values)))
    return Word(values[:2], frozenset((rng.randrange(2), age) for age in values[2:]))


def embeds_by_definition(low, high):
    """Some map of obligations keeps locations, whole parts, and the order of fractional parts."""

    def region(values):
        parts = [None if v == ABOVE else v % GRAIN for v in values]
        order = [a < b for a in (0, *parts) for b in parts if None not in (a, b)]
        return [None if v == ABOVE else v // GRAIN for v in values], order

    ours = sorted(low.obligations)
    return any(
        [number for number, _ in image] == [number for number, _ in ours]
        and region([high.clocks[1], *(age for _, age in image)])
        == region([low.clocks[1], *(age for _, age in ours)])
        for image in itertools.permutations(high.obligations, len(ours))
    )


def test_domination_is_the_monotone_embedding():
    rng = random.Random(0)
    pairs = [(random_word(rng), random_word(rng)) for _ in range(5000)]
    found = [low.embeds_in(high) for low, high in pairs]
    assert found == [embeds_by_definition(low, high) for low, high in pairs]
    assert 200 < sum(found) < 4000


def test_the_powerset_order_asks_for_a_word_below_each():
    small, other = (Word((0,), frozenset({(number, 0)})) for number in (0, 1))
    large = Word((0,), small.obligations | other.obligations)
    assert dominates([large], [small])
    assert dominates([small], [small, other])
    assert not dominates([small], [large])
    assert not dominates([small, other], [small])
