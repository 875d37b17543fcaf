"""The stages that account for a loss on zones. Their imports are left to those who lose."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from gocos_pl.base.intervals import Interval
from gocos_pl.base.times import readable
from gocos_pl.game.claims import origin
from gocos_pl.game.product import Product
from gocos_pl.game.rules import Goal
from gocos_pl.game.solver import Solution
from gocos_pl.game.zones.game import ZoneGame
from gocos_pl.mtl.formula import And, Atom, Formula, Since, Until, subformulas
from gocos_pl.mtl.monitor import Monitor
from gocos_pl.synthesis.status import StageOutcome, Status

if TYPE_CHECKING:
    from gocos_pl.game.lookahead.proofs.analysis import Proof
    from gocos_pl.game.lookahead.proving import ProvingGuide
    from gocos_pl.game.runs.player import Counterplay, Moment
    from gocos_pl.game.runs.untimed_plan import UntimedPlan


def cause(status: Status) -> str:
    """What the look-ahead can say of a loss, even if the search has found that by itself."""
    game, lookahead = _game(status.verdict), status.lookahead
    root = game.root(status.start)
    readable = status.goal is Goal.FINISH and lookahead and lookahead.sketch(root.place.number)
    if not readable or root.shape.lost:
        return "none found"
    from gocos_pl.game.lookahead.proofs.causes import Cause

    guide = _guide(status, game)
    if (proof := status.proof or guide.prover.proof(root, origin(root))) is None:
        return "none found"
    if test := guide.facts.outlook.impassable(root.place.number, status.model.budget):
        status.cause = (f"the program cannot end without {test}, which no action can bring about",)
        return status.cause[0]
    found = Cause(proof, guide.prover, root, game.product.begin, root.valuation)
    status.cause = tuple(found.lines)
    status.culprits = _holding(status.task.specification, found.sources) or None
    return found.lines[0].rstrip(":")


def play(status: Status, careless: bool = False) -> StageOutcome | str:
    from gocos_pl.game.runs.counterplay import counterplay

    game, plan = _game(status.verdict), None
    if game.plans:
        from gocos_pl.game.runs.untimed_plan import UntimedPlan

        plan = UntimedPlan(game.product, status.start, status.task.specification)
    run = counterplay(game, status.verdict.claim, plan if game.rules.goal is Goal.FINISH else None)
    if run.ending == "cut":
        return _shown(status, _attempted(status, game, run, plan, careless))
    return _shown(status, run)


def play_carelessly(status: Status) -> StageOutcome | str:
    """The last resort, since a careless controller also loses where a careful one would win."""
    return play(status, careless=True)


def search(status: Status) -> StageOutcome | str:
    """Finds the environment's own strategy, where each guess at one has failed."""
    from gocos_pl.game.runs.counterplay import counterplay

    solver = Status(status.model, status.start, replace(status.task, lookahead="never")).zones
    found = solver.solve(solver.game(status.rules(status.goal), status.clocks), None)
    if not isinstance(found, Solution):
        return StageOutcome.SPENT
    if found.claim.wins:
        status.overturned = True
        return status.conclude(found)
    return _shown(status, counterplay(_game(found), found.claim))


def _game(solution: Solution) -> ZoneGame:
    assert isinstance(solution.game, ZoneGame)
    return solution.game


def _guide(status: Status, game: ZoneGame) -> ProvingGuide:
    from gocos_pl.game.lookahead.proving import ProvingGuide

    assert status.lookahead
    if isinstance(game.guide, ProvingGuide):
        return game.guide
    return status.lookahead.proving_guide(game.product)


def _attempted(
    status: Status, game: ZoneGame, prefix: Counterplay, plan: UntimedPlan | None, careless: bool
) -> Counterplay | None:
    from gocos_pl.game.runs.attempt import Attempt

    guide = _guide(status, game)
    attempt = Attempt(guide, plan, careless)
    run = attempt.run(game.root(status.start), prefix, status.proof)
    if attempt.proved and attempt.proved[1].kind == "goal" and not status.cause:
        status.cause = _later_cause(guide, *attempt.proved)
    if not attempt.crowded:
        return run
    assert status.lookahead
    model = status.model
    unbounded = Monitor(status.task.specification, model.ticks, model.budget.check)
    product = Product(model, unbounded, game.rules)
    attempt = Attempt(status.lookahead.proving_guide(product), plan, careless)
    return attempt.run(product.root(status.start), prefix, status.proof)


def _later_cause(guide: ProvingGuide, moment: Moment[Any], proof: Proof) -> tuple[str, ...]:
    """A request or a failure may be what puts a goal out of reach.

    Where the controller has done that itself, it is the cause of this one run, and not of the loss.
    """
    from gocos_pl.game.lookahead.proofs.causes import Cause

    if moment.step is None or moment.step.owner != "exogenous":
        return ()
    first, *rest = Cause(proof, guide.prover, moment.node, moment.time, moment.values).lines
    time = readable(moment.time * guide.product.model.tick)
    return f"after {moment.step.action} at {time}, {first}", *rest


def _shown(status: Status, run: Counterplay | None) -> StageOutcome | str:
    if run is None:
        return StageOutcome.NO_RUN
    status.run = run if status.goal is Goal.of(status.task.objective) else _to_the_end(status, run)
    return f"{len(status.run.trace):,} steps"


def _to_the_end(status: Status, run: Counterplay) -> Counterplay:
    """Under `safe`, a broken requirement counts only where the program finishes."""
    from gocos_pl.analysis.referee import Referee

    referee, trace = Referee(status.model.arena, status.start).after(run.trace), list(run.trace)
    while not referee.configuration.final:
        status.model.budget.check()
        windows = ((referee.window(step), step) for step in referee.configuration.steps)
        time, action = min((window.early(), step.action) for window, step in windows if window)
        referee.take(action, time)
        trace.append((action, time))
    return run._replace(trace=trace, ending="broken")


def _holding(specification: Formula, sources: list[Until | Since]) -> tuple[Formula, ...]:
    """The requirements that may hold the subformulas, which the monitor has rewritten."""
    wanted = {_outline(source) for source in sources}
    requirements = specification.operands if isinstance(specification, And) else (specification,)

    def holds(requirement: Formula) -> bool:
        own = [
            _outline(part) for part in subformulas(requirement) if isinstance(part, Until | Since)
        ]
        return any(i == j and ours <= theirs for i, ours in wanted for j, theirs in own)

    return tuple(filter(holds, requirements))


def _outline(formula: Until | Since) -> tuple[Interval, frozenset[int]]:
    atoms = (part.index for part in subformulas(formula) if isinstance(part, Atom))
    return formula.interval, frozenset(atoms)
