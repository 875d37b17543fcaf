"""Trans and Final on ground programs: which events the program offers, and what then remains."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import reduce
from typing import cast

from gocos_pl.arena.programs import Construct, GroundProgram
from gocos_pl.arena.propositions import FALSE, TRUE, Proposition, disjunction, union
from gocos_pl.arena.sketch import flattened
from gocos_pl.game.planning.strips import Amounts, Strips


class Term(GroundProgram):
    """A program in normal form. Terms are interned, so identity is equality.

    A `seq` has two parts, and the actions of a choice are one `take`.
    """

    __slots__ = ("first", "halts", "lap", "least", "loops", "number")
    parts: tuple[Term, ...]
    number: int
    first: int
    """The events with which it may begin."""
    least: int
    """The actions that it must still begin."""
    loops: int
    """The loops that it must still get through, not counting those within another."""
    halts: bool
    """Whether it may end without a recursive call."""
    lap: bool
    """Of a `seq`: its first part is the rest of one pass through a loop or a recursion. Of a
    `call`: it never returns, and so each call is a new lap."""


class Instant:
    """The state in which a program is asked."""

    __slots__ = ("_possible", "_strips", "amounts", "calls", "facts")

    def __init__(self, strips: Strips, facts: int, amounts: Amounts) -> None:
        self._strips = strips
        self.facts = facts
        self.amounts = amounts
        self._possible: int | None = None
        self.calls: list[Term] = []
        """Those that are being unfolded. To meet one again is recursion without an action."""

    @property
    def possible(self) -> int:
        if self._possible is None:
            self._possible = self._strips.possible(self.facts, self.amounts)
        return self._possible

    def meets(self, term: Term) -> bool:
        return self._strips.test(term.test)(self.facts, self.amounts)


class Control:
    def __init__(self, strips: Strips, endless: bool) -> None:
        """If `endless`, a program that never ends counts as final between two of its laps."""
        self._strips = strips
        self.endless = endless
        self._interned: dict[tuple[object, ...], Term] = {}
        self._terms: dict[GroundProgram, Term] = {}
        self.nil = self._made("conc")

    # Normal form.

    def term(self, root: GroundProgram) -> Term:
        """Without recursion, as a procedure that counts down nests deeper than Python's stack."""
        terms, unvisited = self._terms, [(root, False)]
        while unvisited:
            program, ripe = unvisited.pop()
            if ripe:
                terms[program] = self._normal(
                    program, tuple(terms[x] for x in self._parts(program))
                )
            elif program not in terms:
                if program.kind == "call":  # its body will need it
                    terms[program] = self._made("call", events=len(terms))
                unvisited += [(program, True), *((part, False) for part in self._parts(program))]
        return terms[root]

    def rebuilt(self, term: Term, parts: Sequence[Term]) -> Term:
        """With other parts. Requires it to be no call."""
        if tuple(parts) == term.parts:
            return term
        if term.kind == "seq":
            return self._then(parts[0], parts[1], term.lap)
        return self._normal(term, tuple(parts))

    def recursion(self, body: Callable[[Term], Term]) -> Term:
        """A new call. `body` is given the call itself."""
        call = self._made("call", events=~len(self._interned))
        call.parts = (body(call),)
        return call

    def _parts(self, program: GroundProgram) -> Sequence[GroundProgram]:
        """Of a sequence all items, but none after an endless loop."""
        if program.kind != "seq":
            return program.parts
        items = flattened(program, "seq")
        loops = (k for k, item in enumerate(items, 1) if item.kind == "while" and item.test is TRUE)
        return items[: next(loops, None)] if self.endless else items

    def _normal(self, program: GroundProgram, parts: tuple[Term, ...]) -> Term:
        kind = program.kind
        if kind == "seq":
            return reduce(lambda rest, item: self._then(item, rest), reversed(parts), self.nil)
        if kind == "call":
            call = self._terms[program]
            call.parts, call.lap = parts, self.endless and not any(body.halts for body in parts)
            return call
        if kind == "wait":  # only an exogenous step ends it, and none is owed
            return self.nil if self.endless else self._made("test", test=FALSE)
        if kind in ("choice", "unread"):
            return self._choice(parts)
        if kind in ("conc", "pconc"):
            return self._threads(kind, parts)
        return self._made(kind, parts, program.test, program.events)

    def _choice(self, branches: Iterable[Term]) -> Term:
        """Branches that differ only in the test with which they begin become one."""
        guards: dict[Term, list[Proposition]] = {}
        for branch in (one for b in branches for one in (b.parts if b.kind == "choice" else (b,))):
            guarded = branch.kind == "seq" and branch.parts[0].kind == "test" and not branch.lap
            guard, rest = (branch.parts[0].test, branch.parts[1]) if guarded else (TRUE, branch)
            guards.setdefault(rest, []).append(guard)
        kept, actions = [], 0
        for rest, tests in guards.items():
            if (test := disjunction(tests) if len(tests) > 1 else tests[0]) is not TRUE:
                kept.append(self._then(self._made("test", test=test), rest))
            elif rest.kind == "take":
                actions |= rest.events
            else:
                kept.append(rest)
        if actions:
            kept.append(self._made("take", events=actions))
        return kept[0] if len(kept) == 1 else self._made("choice", tuple(kept))

    def _then(self, first: Term, rest: Term, lap: bool = False) -> Term:
        if first is self.nil:
            return rest
        if rest is self.nil and (not lap or first.kind == "call" or first.lap):
            return first
        return self._made("seq", (first, rest), lap=lap)

    def _threads(self, kind: Construct, threads: Iterable[Term]) -> Term:
        nested = (one.parts if one.kind == kind or one is self.nil else (one,) for one in threads)
        flat = [thread for some in nested for thread in some]
        if kind == "conc":
            flat.sort(key=lambda thread: thread.number)
        return flat[0] if len(flat) == 1 else self._made(kind, tuple(flat)) if flat else self.nil

    def _made(
        self,
        kind: Construct,
        parts: tuple[Term, ...] = (),
        test: Proposition = TRUE,
        events: int = 0,
        lap: bool = False,
    ) -> Term:
        key = kind, parts, test, events, lap
        term = self._interned.get(key)
        if term is None:
            term = self._interned[key] = Term(kind, parts, test, events)
            term.number, term.lap = len(self._interned), lap
            self._measure(term)
        return term

    def _measure(self, term: Term) -> None:
        kind, parts = term.kind, term.parts
        term.first = union(part.first for part in parts)
        term.least = sum(part.least for part in parts)
        term.loops = sum(part.loops for part in parts)
        term.halts = all(part.halts for part in parts) and term.test is not FALSE
        if kind == "take":
            term.first, term.least = term.events, 1
        elif kind == "close":
            task = self._strips.events[term.events.bit_length() - 1].task
            term.first = self._strips.tasks[cast(int, task)].closings
        elif kind == "seq" and term.lap:
            term.loops = max(1, parts[1].loops)
        elif kind == "choice":
            term.least = min((part.least for part in parts), default=0)
            term.halts = any(part.halts for part in parts)
            term.loops = min((part.loops for part in parts), default=0)
        elif kind in ("star", "while", "iconc"):
            term.least, term.loops, term.halts = 0, 1, True
        elif kind == "call":  # its body is not known yet
            term.first, term.loops, term.halts = -1, 1, False

    # The semantics.

    def final(self, term: Term, at: Instant) -> bool:
        while term.kind == "seq":
            if not self.final(term.parts[0], at):
                return False
            term = term.parts[1]
        kind = term.kind
        if kind in ("take", "close"):
            return False
        if kind == "test":
            return at.meets(term)
        if kind == "choice":
            return any(self.final(part, at) for part in term.parts)
        if kind in ("conc", "pconc"):
            return all(self.final(part, at) for part in term.parts)
        if kind == "gexec":
            body = term.parts[0]
            return self.final(body, at) or not (at.meets(term) or self._closable(body, at))
        if kind == "call" and not term.lap:
            return bool([body for body in _unfolded(term, at) if self.final(body, at)])
        return True

    def offers(self, term: Term, at: Instant, among: int) -> int:
        """Those of the events with which it can go on. Requires them to be possible."""
        found = 0
        while term.kind == "seq" and term.first & among:
            found |= self.offers(term.parts[0], at, among)
            if not self._passed(term.parts[0], at):
                return found
            term = term.parts[1]
        kind, among = term.kind, among & term.first
        if not among or kind in ("take", "close"):
            return found | among
        if kind in ("while", "gexec") and not at.meets(term):
            among &= self._strips.closings & ~self._strips.controlled
        for part in _unfolded(term, at) if kind == "call" else term.parts:
            if part.first & among:
                found |= self.offers(part, at, among)
            if kind == "pconc" and self.offers(part, at, at.possible):
                among &= ~self._strips.controlled
        return found

    def after(self, term: Term, at: Instant, event: int) -> list[Term]:
        """What may remain. Requires the event to be possible."""
        found: list[Term] = []
        while term.kind == "seq" and term.first >> event & 1:
            first, rest = term.parts
            found += [self._then(one, rest, term.lap) for one in self.after(first, at, event)]
            if not (rest.first >> event & 1 and self._passed(first, at)):
                return found
            term = rest
        kind = term.kind
        if not term.first >> event & 1:
            return found
        if kind == "take" and self._strips.starts >> event & 1:
            found.append(self._made("close", events=1 << event))
        elif kind in ("take", "close"):
            found.append(self.nil)
        elif kind in ("conc", "pconc"):
            found += self._interleaved(term, at, event)
        elif kind == "choice":
            for part in term.parts:
                if part.first >> event & 1:
                    found += self.after(part, at, event)
        elif kind == "call":
            for body in _unfolded(term, at):
                found += [self._then(one, self.nil, True) for one in self.after(body, at, event)]
        elif kind in ("star", "iconc") or at.meets(term) or self._strips.closings >> event & 1:
            found += [self._again(term, one) for one in self.after(term.parts[0], at, event)]
        return found

    def _again(self, term: Term, rest: Term) -> Term:
        if term.kind == "iconc":
            return self._threads("conc", (rest, term))
        if term.kind == "gexec":
            return rest if rest is self.nil else self._made("gexec", (rest,), term.test)
        return self._then(rest, term, True)

    def _interleaved(self, term: Term, at: Instant, event: int) -> Iterator[Term]:
        parts = term.parts
        yields = term.kind == "pconc" and self._strips.controlled >> event & 1
        for k, part in enumerate(parts):
            for rest in self.after(part, at, event) if part.first >> event & 1 else ():
                yield self._threads(term.kind, (*parts[:k], rest, *parts[k + 1 :]))
            if yields and self.offers(part, at, at.possible):
                return

    def _passed(self, term: Term, at: Instant) -> bool:
        return not (term.kind == "call" and term.lap) and self.final(term, at)

    def _closable(self, term: Term, at: Instant) -> bool:
        return bool(self.offers(term, at, at.possible & self._strips.closings))


def _unfolded(call: Term, at: Instant) -> Iterator[Term]:
    """Its body, unless that is being unfolded already. The caller must exhaust it."""
    if call not in at.calls:
        at.calls.append(call)
        yield from call.parts
        at.calls.pop()
