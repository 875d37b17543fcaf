"""What the stages have found out about one world so far."""

from __future__ import annotations

from enum import Enum
from functools import cached_property, partial
from typing import TYPE_CHECKING, cast

from gocos_pl.arena.configurations import Start
from gocos_pl.arena.model import Model
from gocos_pl.game.claims import Point, origin
from gocos_pl.game.lookahead.guides import Lookahead
from gocos_pl.game.product import ProductNode
from gocos_pl.game.rules import Goal, Rules, Slack, Window
from gocos_pl.game.solver import SearchResult, Solution, Solver, TooFewClocks
from gocos_pl.game.thresholds import WIDE
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.mtl.formula import Formula
from gocos_pl.synthesis.tasks import Task

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.proofs.analysis import Proof
    from gocos_pl.game.lookahead.proving import ProvingGuide
    from gocos_pl.game.regions.survey import Survey
    from gocos_pl.game.runs.player import Counterplay


class StageOutcome(Enum):
    """Those on which a later stage may depend. For others, a stage gives its own words."""

    WON = "controllable"
    LOST = "uncontrollable"
    SPENT = "undecided within its allowance"
    TOO_FEW_CLOCKS = "too few clocks"
    CANNOT_FINISH = "no controller also finishes"
    STOPS_TIME = "its controller may stop time"
    PUNCTUAL = "some action needs an exact instant"
    NO_RUN = "no run found"


class Status:
    def __init__(self, model: Model, start: Start, task: Task) -> None:
        self.model = model
        self.start = start
        self.task = task
        self.goal = Goal.of(task.objective)
        """The objective's, or one that has been proved to have the same winner."""
        self.on_zones = task.engine != "regions"
        eager = task.lookahead == "always"
        self.lookahead = None if task.lookahead == "never" else Lookahead(model, start, eager)
        self.last: StageOutcome | str = ""
        """How the latest stage has ended."""
        self.grounded = False
        """Whether the look-ahead has the ground theory and a sketch, for proofs."""
        self.may_finish = task.objective != "forever"
        """Whether a controller that finishes is wanted, and has not been ruled out."""
        self.may_stop_time = False
        self.queue = False
        self.clocks = min(2, task.clock_limit or 2)
        """For each subformula, in the next game on zones."""
        self.out_of_clocks = 0
        """The most that have turned out too few."""
        self.solution: Solution | None = None
        self.proof: Proof | None = None
        """The look-ahead's, if that has shown the root to be lost."""
        self.cause: tuple[str, ...] = ()
        self.culprits: tuple[Formula, ...] | None = None
        self.run: Counterplay | None = None
        self.overturned = False
        """Whether the search alone has won what the look-ahead had called lost."""

    @property
    def verdict(self) -> Solution:
        """For the stages that come after it."""
        assert self.solution
        return self.solution

    @property
    def won(self) -> bool:
        return bool(self.solution and self.solution.claim.wins)

    @property
    def spent(self) -> bool:
        return self.last is StageOutcome.SPENT

    @property
    def few_clocks(self) -> bool:
        """Whether the latest stage has lost only for lack of clocks."""
        return self.last is StageOutcome.TOO_FEW_CLOCKS

    @property
    def safe(self) -> bool:
        return self.goal is Goal.SAFE

    @property
    def forever(self) -> bool:
        return self.goal is Goal.FOREVER

    @property
    def wide(self) -> bool:
        return len(self.model.place(self.start.configuration).mine) > WIDE

    @property
    def open(self) -> bool:
        """Whether the program begins with a choice that a planner should make."""
        follower = self.guided.plans if self.lookahead else None
        return bool(follower and follower.is_open(self.model.place(self.start.configuration)))

    @property
    def small(self) -> bool:
        """Whether the search may well be over before proofs could pay for themselves."""
        return self.task.lookahead == "auto" and not (self.forever or self.wide)

    @property
    def provable(self) -> bool:
        """A specification that is lost at the start needs no proof: the search says so at once."""
        return self.grounded and self.may_finish and not self.root[0].shape.lost

    def rules(self, goal: Goal, model: Model | None = None) -> Rules:
        ticks = (model or self.model).ticks(self.task.slack)
        return Rules(goal, Slack(ticks) if ticks else Window.FIRST)

    @property
    def finishing(self) -> Goal:
        """The game in which the program must finish."""
        return Goal.SAFE_FINISH if self.safe else Goal.FINISH

    @property
    def zones(self) -> Solver:
        guides = partial(self.lookahead.guides, hard=self.queue) if self.lookahead else None
        make_game = partial(ZoneGame, self.model, guides=guides, queue=self.queue)
        return Solver(make_game, self.model, self.task.specification, self.start)

    @cached_property
    def guided(self) -> ZoneGame:
        """The game that must finish. The proofs at its root and its search share their work."""
        game = self.zones.game(self.rules(self.finishing), self.clocks)
        assert isinstance(game, ZoneGame)
        return game

    @property
    def root(self) -> tuple[ProductNode, Point]:
        """Where the `guided` game begins."""
        return (node := self.guided.root(self.start)), origin(node)

    @property
    def guide(self) -> ProvingGuide:
        """That of the `guided` game, which proves only once it is `grounded`."""
        return cast("ProvingGuide", self.guided.guide)

    @cached_property
    def survey(self) -> Survey:
        from gocos_pl.game.regions.survey import Survey  # most runs never need it

        return Survey(self.model.arena, self.start, self.task.constants, self.model.budget)

    def conclude(self, found: SearchResult) -> StageOutcome:
        """Takes the result of a game for the verdict, as far as it holds for the objective."""
        if found is None:
            return StageOutcome.SPENT
        if isinstance(found, TooFewClocks):
            self.out_of_clocks = found.clocks
            return StageOutcome.TOO_FEW_CLOCKS
        if found.game.rules.goal is Goal.SAFE_FINISH and not found.claim.wins:
            self.may_finish = False
            return StageOutcome.CANNOT_FINISH
        if found.game.rules.goal is Goal.ENDURE and found.claim.wins:
            from gocos_pl.game.zeno import may_stop_time  # only endless games need it

            if may_stop_time(found.game.locations(found.claim), self.model.budget.check):
                self.may_stop_time = True
                return StageOutcome.STOPS_TIME
        self.solution = found
        return StageOutcome.WON if found.claim.wins else StageOutcome.LOST
