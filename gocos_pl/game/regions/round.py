"""One round of the game on regions."""

from __future__ import annotations

from collections.abc import Generator
from dataclasses import replace
from typing import TypeVar

from gocos_pl.arena.configurations import Owner
from gocos_pl.dbm.constraints import allowed_delay, span
from gocos_pl.game.claims import GRAIN, Claim, Finding, Question
from gocos_pl.game.regions.graph import RegionGraph, RegionMove, RegionNode
from gocos_pl.game.regions.strategy import RegionTactic, Taken
from gocos_pl.game.rules import THEIRS, Pass, Rules, Window

T = TypeVar("T")
Asking = Generator[Question, None, T]
Moves = list[tuple[RegionNode, RegionMove]]
"""Each with the node in whose region it is taken."""

_ORIGIN = (0,)
"""A region node has no valuations to tell apart, so every claim is about this point."""


class Round:
    def __init__(self, graph: RegionGraph, rules: Rules, node: RegionNode) -> None:
        self._graph = graph
        self._rules = rules
        self._node = node
        self._refutations: list[Claim] = []
        """The losses that have ruled out the controller's choices so far."""

    def play(self, passing: Pass, optional: frozenset[str]) -> Asking[Finding]:
        last_resorts = self._rules.last_resorts(self._node.place)
        offered = {steps[0].action for steps in self._node.place.mine} - last_resorts
        may_pass = self._may_pass(passing)
        plan = (yield from self._pass(passing)) if may_pass and passing.first else None
        if plan is None and (wanted := offered - optional):
            plan = yield from self._act(wanted)
        if may_pass and not passing.first and (not plan or (self._rules.wide and plan.instant)):
            plan = (yield from self._pass(passing)) or plan
        for actions in (offered & optional, last_resorts):
            if plan is None and actions:
                plan = yield from self._act(actions)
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
        place, values = self._node.place, self._node.region.values
        horizon = allowed_delay(values, GRAIN, place.deadline)
        windows = (span(values, GRAIN, step.guard) for step in place.steps if step.owner in owners)
        return any(low <= min(high, horizon) for low, high in windows)

    def _pass(self, passing: Pass) -> Asking[RegionTactic | None]:
        taken: list[Taken] = []
        for moment in self._graph.ray(self._node) if self._has_step(passing.answers) else ():
            moves = self._moves(moment, passing.answers)
            if moves and not (yield from self._withstands(moves, taken)):
                return None
        return RegionTactic(None, None, None, taken)

    def _act(self, actions: set[str]) -> Asking[RegionTactic | None]:
        """Tries each region as the first of a window, which without slack is also its last."""
        taken: list[Taken] = []
        unchallenged = self._graph.ray(self._node)
        before = withstood = instant = None
        challenged, slack = self._node.place.theirs, self._rules.slack
        for moment in self._graph.ray(self._node):
            window = self._graph.window(moment, slack)
            if not window:
                break
            options = self._options(window, actions)
            if challenged and not options and self._refuted(self._moves(moment, THEIRS)):
                break
            for moves in options:
                while challenged and withstood is not window[-1]:
                    withstood = next(unchallenged)
                    threats = self._moves(withstood, THEIRS)
                    if threats and not (yield from self._withstands(threats, taken)):
                        return self._settled_for(instant)
                own = None if self._refuted(moves) else (yield from self._all_win(moves))
                if own is None:
                    continue
                plan = RegionTactic(moves[0][1].step.action, before, window[-1], taken + own)
                if self._rules.wide:
                    plan = yield from self._widened(plan)
                if not (self._rules.wide and plan.instant):
                    return plan
                instant = instant or plan
            before = moment
        return self._settled_for(instant)

    def _settled_for(self, instant: RegionTactic | None) -> RegionTactic | None:
        return None if self._rules.timing is Window.OPEN else instant

    def _options(self, window: list[RegionNode], actions: set[str]) -> list[Moves]:
        """For each of the actions that is open throughout, its moves, from the last region back."""
        first, *rest = window
        whole = [[(first, m)] for m in self._graph.moves(first) if m.step.action in actions]
        for moment in rest:
            onward = {move.step.action: (moment, move) for move in self._graph.moves(moment)}
            whole = [[move, *own] for own in whole if (move := onward.get(own[0][1].step.action))]
        if len(whole) > 1:
            whole.sort(key=lambda moves: not moves[0][1].target.won)
        return whole

    def _widened(self, plan: RegionTactic) -> Asking[RegionTactic]:
        """Extends the window for as long as the same action wins."""
        assert plan.last
        for moment in self._graph.ray(self._graph.later(plan.last)):
            same = [(moment, m) for m in self._graph.moves(moment) if m.step.action == plan.action]
            moves = self._moves(moment, THEIRS) + same
            if not same or self._refuted(moves) or not (more := (yield from self._all_win(moves))):
                break
            plan = replace(plan, last=moment, taken=plan.taken + more, widened=True)
        return plan

    def _withstands(self, moves: Moves, taken: list[Taken]) -> Asking[bool]:
        """Whether each move leads to a win. Those join `taken`."""
        won = None if self._refuted(moves) else (yield from self._all_win(moves))
        taken += won or ()
        return won is not None

    def _all_win(self, moves: Moves) -> Asking[list[Taken] | None]:
        """The claim to which each move leads, or None if one loses. Ask `_refuted` first."""
        taken = []
        for moment, move in moves:
            while (claim := self._known(move)) is None:
                yield Question(move.target, _ORIGIN, move.step.progress)
            if not claim.wins:
                self._refutations.append(claim)
                return None
            taken.append(Taken(moment, move, claim))
        return taken

    def _refuted(self, moves: Moves) -> bool:
        """Whether one is known to lose."""
        for _, move in moves:
            if move.target.lost and (claim := self._known(move)) and not claim.wins:
                self._refutations.append(claim)
                return True
        return False

    def _known(self, move: RegionMove) -> Claim | None:
        node = move.target
        if node.lost and node.lost[0].settled:
            return node.lost[0]
        if self._rules.goal.ranked and move.step.progress:
            claims = node.won if node.won and node.won[0].settled else node.hypotheses
        else:
            claims = node.won or node.lost
        return claims[0] if claims else None

    def _has_step(self, owners: tuple[Owner, ...]) -> bool:
        return any(step.owner in owners for step in self._node.place.steps)

    def _moves(self, moment: RegionNode, owners: tuple[Owner, ...]) -> Moves:
        return [(moment, move) for move in self._graph.moves(moment) if move.step.owner in owners]
