"""Plays the game of the semantics, to judge controllers and losing runs.

It uses neither the automata nor the analyses: steps come from the arena, and words are judged by
the definition.
"""

import random
from fractions import Fraction
from functools import cache

from bisimulation import side_by_side
from semantics import holds

import gocos_pl
from gocos_pl.base.intervals import Interval
from gocos_pl.mtl.formula import And, Not, Or, Until, specification


class Board:
    """One run, with exact times."""

    def __init__(self, problem, world):
        self._arena = problem.arena
        self._resets = {}
        self.number, letter, past = problem.starts[world]
        self.now = Fraction(0)
        self.word = [(letter, self.now)]
        self.configuration = self._arena.follow(self.number)
        self.not_before = 0
        if past:
            # The clock that holds the controller back is the one that no step has reset.
            reset = {clock for step in past.steps for clock in step.resets}
            self._resets = {k: time for k, time in past.resets.items() if k not in reset}
            for step, (_, time) in zip(past.steps, problem.history.steps, strict=True):
                self.force(step, time)
            self.now, self.not_before = problem.history.time, problem.history.not_before or 0

    def reading(self, clock):
        return self.now - self._resets.get(clock, 0)

    def window(self, step):
        """The times at which the step can be taken, if it is enabled."""
        # An end is a time, and whether that time itself is allowed. The present always is.
        ends = self._limits(self.configuration.deadlines, "<")
        ends = ([max(min(ends), (self.now, True))] if ends else []) + self._limits(step.guard, "<")
        starts = [(time, not closed) for time, closed in self._limits(step.guard, ">")]
        low, low_open = max([(self.now, False), *starts])
        high, closed = min(ends, default=(None, True))
        window = Interval(low, high, low_open, not closed)
        return None if window.empty else window

    def _limits(self, bounds, side):
        return [
            (self._resets.get(clock, 0) + value, "=" in relation)
            for clock, relation, value in bounds
            if side in relation or relation == "="
        ]

    def enabled(self, *owners):
        steps = (step for step in self.configuration.steps if step.owner in owners)
        return [(step, window) for step in steps if (window := self.window(step))]

    def offers(self, action, window):
        """Whether the controller may take the action at every time of the window."""
        own = [w for step, w in self.enabled("controller") if step.action == action]
        ends = sorted({end for w in (*own, window) for end in (w.low, w.high) if end is not None})
        between = [(a + b) / 2 for a, b in zip(ends, [*ends[1:], ends[-1] + 1], strict=True)]
        return all(any(time in w for w in own) for time in ends + between if time in window)

    def take(self, action, time):
        steps = (step for step in self.configuration.steps if step.action == action)
        legal = [step for step in steps if time in (self.window(step) or ())]
        assert len(legal) == 1, f"{action} at {time} matches {len(legal)} steps"
        assert legal[0].owner != "controller" or time >= self.not_before
        return self.force(legal[0], time)

    def force(self, step, time):
        self._resets |= dict.fromkeys(step.resets, time)
        self.number, self.now = step.target, time
        self.word.append((step.letter, time))
        self.configuration = self._arena.follow(self.number)
        return step

    @property
    def at_ease(self):
        """Whether a run may rest here under `forever`."""
        return self.configuration.idle and not self.configuration.deadlines


def may_hold(formula, word):
    """False if positions that have passed, and deadlines that have, already break the formula."""

    def value(part, i, hopeful):
        """What is still open counts as `hopeful`."""
        parts[id(part)] = part
        return known(id(part), i, hopeful)

    @cache
    def known(key, i, hopeful):
        match parts[key]:
            case Not(operand):
                return not value(operand, i, not hopeful)
            case And(operands):
                return all(value(operand, i, hopeful) for operand in operands)
            case Or(operands):
                return any(value(operand, i, hopeful) for operand in operands)
            case Until(interval, left, right):
                for j in range(i + 1, len(word)):
                    age = word[j][1] - word[i][1]
                    if age in interval and value(right, j, hopeful):
                        return True
                    if interval.ends_before(age) or not value(left, j, hopeful):
                        return False
                return hopeful
            case without_future:
                return holds(without_future, word, i)

    parts = {}
    return value(formula, 0, True)


def assert_wins_plays(problem, controller, plays=6, most=60):
    """The robot acts anywhere in its windows, and is late by anything up to the slack.

    Returns whether every play finished or, under `forever`, came to rest.
    """
    if controller.depth is not None:
        problem = problem.at_depth(controller.depth)
    worlds = len(problem.worlds)
    seeds = range(plays * worlds)
    return all([_play(problem, controller, seed % worlds, seed, most) for seed in seeds])  # noqa: C419


def _play(problem, controller, world, seed, most):
    formula, objective = specification(problem.requirements), controller.objective
    rng, board, run = random.Random(seed), Board(problem, world), controller.start(world)
    forever = objective == "forever"
    # In a hasty play all comes as soon as it can, and nothing exogenous excuses stopping time.
    hasty, stalled = forever and seed // len(problem.worlds) % 3 == 1, 0
    while len(board.word) <= most or (hasty and stalled):
        final = board.configuration.final
        assert run.finished == final
        assert not forever or run.idle == board.configuration.idle
        if objective == "safe" and (final or board.configuration.cut):
            assert holds(formula, board.word)
        move = run.advise()
        if move:
            step = _answer_to_move(board, move, controller.slack, rng, hasty)
        elif not (step := _answer_to_pass(board, objective, rng, hasty)):
            if final or forever:
                assert holds(formula, board.word)
            return final or forever
        before = board.now
        excused = board.take(*step).owner == "exogenous"
        run.observe(*step)
        stalled = 0 if excused or board.now > before else stalled + 1
        assert not hasty or stalled <= most + 4 * controller.size, "it stops time"
    assert not forever or may_hold(formula, board.word)
    return False


def _times(window, rng):
    """The ends of a window, times just inside them, and one between."""
    high = window.low + 5 if window.high is None else window.high
    hair = (high - window.low) / 64
    inner = window.low + (high - window.low) * Fraction(rng.randrange(1, 4), 4)
    whole = Fraction(round(inner))
    times = (window.low, high, window.low + hair, high - hair, inner, whole)
    return [time for time in times if time in window]


def _choices(enabled, rng, *special):
    found = {
        (time, step.action)
        for step, window in enabled
        for time in (*_times(window, rng), *special)
        if time in window
    }
    return [(action, time) for time, action in sorted(found)]


def _answer_to_move(board, move, slack, rng, hasty):
    window = Interval(move.earliest, move.latest, move.earliest_open, move.latest_open)
    promised = Interval(move.time, move.time + slack)
    assert promised.low in window
    assert promised.high in window
    assert board.offers(move.action, window), f"{move} is not legal throughout"
    time = move.time if hasty else rng.choice(_times(rng.choice([promised, window]), rng))
    enabled = board.enabled("environment", *([] if hasty else ["exogenous"]))
    sooner = [step for step in _choices(enabled, rng, move.time, time) if step[1] <= time]
    return rng.choice(sooner) if sooner and rng.random() < 0.4 else (move.action, time)


def _answer_to_pass(board, objective, rng, hasty):
    """None if the environment takes no step ever again."""
    final, owed = board.configuration.final, board.enabled("environment")
    disturbances = board.enabled("exogenous")
    if objective == "forever":
        assert board.at_ease or owed, "it passes where the environment may rest, and wins by it"
        obliged = not board.at_ease
    elif final:
        obliged, disturbances = False, []
    else:
        assert owed or objective == "safe", "it passes where nothing need happen"
        can_move = board.enabled("controller") or board.configuration.cut
        assert owed or disturbances or not can_move, "it passes where only it can move"
        obliged = bool(owed)
    if hasty and owed:
        return _choices(owed, rng)[0]
    choices = _choices(owed + disturbances, rng)
    eagerness = 0.9 if objective == "forever" else 0.6
    return rng.choice(choices) if choices and (obliged or rng.random() < eagerness) else None


def assert_lost_run(problem, run, objective=None):
    """The run must be legal, here and for the monitor, and lost in the way that it claims."""
    if problem.history is None:
        judged = gocos_pl.monitor(problem, run.events, run.world)
        assert judged.legal, judged.illegal
        assert (judged.finished, judged.satisfied) == (run.finished, run.satisfied)
    run = run.without_past()
    board = Board(problem, run.world)
    visited = [board.number]
    for event in run.events:
        if event.named is not None:
            assert board.offers(event.action, Interval(event.named, event.time))
        assert board.take(event.action, event.time).owner == event.owner
        visited.append(board.number)
    assert run.finished == board.configuration.final
    assert run.satisfied == holds(specification(problem.requirements), board.word)
    forever = (objective or problem.objective) == "forever"
    if run.ending in ("broken", "finished", "rested"):
        assert not run.satisfied
        assert run.violations
    if run.ending == "finished":
        assert run.finished
        assert not forever
    elif run.ending == "rested":
        assert board.at_ease
        assert forever
    elif run.ending == "stuck":
        assert not (board.at_ease if forever else run.finished)
    elif run.ending == "loop":
        lap = run.events[run.loop_start :]
        assert lap
        if (ends := (visited[run.loop_start], visited[-1]))[0] != ends[1]:  # dead fluents differ
            assert problem.arena.remaining(ends[0]) == problem.arena.remaining(ends[1])
            side_by_side(problem.arena, [ends], problem.arena.follow)
        assert all(event.owner != "exogenous" for event in lap)
