"""One round of the game on regions."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from typing import TypeVar

from gocos_pl.arena.configurations import Owner
from gocos_pl.game.claims import Claim, Finding, Question
from gocos_pl.game.regions.graph import Move, RegionGraph, RegionNode
from gocos_pl.game.regions.strategy import Plan, Taken
from gocos_pl.game.rules import Pass, Rules, Window

T = TypeVar("T")
Asking = Generator[Question, None, T]

_ORIGIN = (0,)
"""A region node has no valuations to tell apart, so every claim is about this point."""

_THEIRS: tuple[Owner, ...] = ("environment", "exogenous")


class Round:
    def __init__(self, graph: RegionGraph, rules: Rules, node: RegionNode) -> None:
        self._graph = graph
        self._rules = rules
        self._node = node
        self._refutations: list[Claim] = []
        """The losses that have ruled out the controller's choices so far."""

    def play(self, passing: Pass, optional: frozenset[str]) -> Asking[Finding]:
        offered = {steps[0].action for steps in self._node.place.mine}
        may_pass = self._may_pass(passing)
        plan = (yield from self._pass(passing)) if may_pass and passing.first else None
        plan = plan or (yield from self._act(offered - optional))
        if may_pass and not passing.first and (not plan or (self._rules.wide and plan.instant)):
            plan = (yield from self._pass(passing)) or plan
        plan = plan or (yield from self._act(offered & optional))
        if plan is None:
            return Finding(False, (), self._refutations, None)
        return Finding(True, (), [step.claim for step in plan.taken], plan)

    def _may_pass(self, passing: Pass) -> bool:
        """Whether a pass wins if all answers to it do."""
        if not passing.possible or passing.needs is None:
            return passing.possible
        return self._can_move(passing.needs) or (
            passing.or_stuck and not self._can_move(("controller",))
        )

    def _can_move(self, owners: tuple[Owner, ...]) -> bool:
        return self._has_step(owners) and any(
            self._moves(moment, owners) for moment in self._graph.ray(self._node)
        )

    def _pass(self, passing: Pass) -> Asking[Plan | None]:
        taken: list[Taken] = []
        for moment in self._graph.ray(self._node) if self._has_step(passing.answers) else ():
            if not (yield from self._withstands(moment, passing.answers, taken)):
                return None
        return Plan(None, None, None, taken)

    def _act(self, actions: set[str]) -> Asking[Plan | None]:
        """Tries each region as the first of a window, which without slack is also its last."""
        if not actions:
            return None
        taken: list[Taken] = []
        unchallenged = self._graph.ray(self._node)
        before = withstood = instant = None
        for moment in self._graph.ray(self._node):
            window = self._graph.window(moment, self._rules.slack)
            if not window:
                break
            for moves in self._options(window, actions):
                while withstood is not window[-1]:
                    withstood = next(unchallenged)
                    if not (yield from self._withstands(withstood, _THEIRS, taken)):
                        return self._settled_for(instant)
                own = yield from self._all_win(list(zip(window, moves, strict=True))[::-1])
                if own is None:
                    continue
                plan = Plan(moves[0].step.action, before, window[-1], taken + own)
                if self._rules.wide:
                    plan = yield from self._widened(plan)
                if not (self._rules.wide and plan.instant):
                    return plan
                instant = instant or plan
            before = moment
        return self._settled_for(instant)

    def _settled_for(self, instant: Plan | None) -> Plan | None:
        return None if self._rules.timing is Window.OPEN else instant

    def _options(self, window: list[RegionNode], actions: set[str]) -> list[list[Move]]:
        """For each action of the controller that is open throughout, its move in each region."""
        options: dict[str, list[Move]] = {}
        for moment in window:
            for move in self._moves(moment, ("controller",)):
                options.setdefault(move.step.action, []).append(move)
        whole = [own for one, own in options.items() if len(own) == len(window) and one in actions]
        return sorted(whole, key=lambda moves: not moves[-1].target.won)

    def _widened(self, plan: Plan) -> Asking[Plan]:
        """Extends the window for as long as the same action wins."""
        assert plan.last
        for moment in self._graph.ray(self._graph.later(plan.last)):
            same = [move for move in self._graph.moves(moment) if move.step.action == plan.action]
            moves = [*self._moves(moment, _THEIRS), *same]
            if not same or not (more := (yield from self._all_win([(moment, m) for m in moves]))):
                break
            plan = replace(plan, last=moment, taken=plan.taken + more, widened=True)
        return plan

    def _withstands(
        self, moment: RegionNode, owners: tuple[Owner, ...], taken: list[Taken]
    ) -> Asking[bool]:
        """Whether each step of the owners in this region leads to a win. Those join `taken`."""
        won = yield from self._all_win([(moment, move) for move in self._moves(moment, owners)])
        taken += won or ()
        return won is not None

    def _all_win(self, moves: list[tuple[RegionNode, Move]]) -> Asking[list[Taken] | None]:
        """The claim to which each move leads, or None if one loses."""
        for _, move in moves:
            if move.target.lost and (claim := self._known(move)) and not claim.wins:
                self._refutations.append(claim)
                return None
        taken = []
        for moment, move in moves:
            while (claim := self._known(move)) is None:
                yield Question(move.target, _ORIGIN, move.step.progress)
            if not claim.wins:
                self._refutations.append(claim)
                return None
            taken.append(Taken(moment, move, claim))
        return taken

    def _known(self, move: Move) -> Claim | None:
        node = move.target
        if node.lost and node.lost[0].settled:
            return node.lost[0]
        if self._rules.goal.ranked and move.step.progress:
            claims = node.won if node.won and node.won[0].settled else node.hoped
        else:
            claims = node.won or node.lost
        return claims[0] if claims else None

    def _has_step(self, owners: tuple[Owner, ...]) -> bool:
        return any(step.owner in owners for step in self._node.place.steps)

    def _moves(self, moment: RegionNode, owners: tuple[Owner, ...]) -> list[Move]:
        return [move for move in self._graph.moves(moment) if move.step.owner in owners]
