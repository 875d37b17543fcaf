"""Which assumed claims wait on one that is still being examined, as in Tarjan's algorithm."""

from __future__ import annotations

from gocos_pl.game.claims import Claim, Frame


def blocker(claims: list[Claim], frame: Frame) -> Frame | None:
    """The outermost open frame around `frame` on which one of the claims waits."""
    outermost = frame
    for claim in claims:
        if not claim.settled and (other := _open_frame(claim)) and other.depth < outermost.depth:
            outermost = other
    return None if outermost is frame else outermost


def unsettled_beneath(goal: Claim, frame: Frame) -> list[Claim]:
    """What `goal` rests on, deepest first. Gives up if that waits on a frame around `frame`."""
    ordered = []
    seen = {goal}
    path = [(goal, iter(goal.uses))]
    while path:
        claim = next(path[-1][1], None)
        if claim is None:
            ordered.append(path.pop()[0])
        elif not (claim.settled or claim.dead or claim in seen):
            if outer := blocker([claim], frame):
                frame.waits_on = outer
                for waiting, _ in path:
                    waiting.frame = outer
                return []
            seen.add(claim)
            path.append((claim, iter(claim.uses)))
    return ordered


def _open_frame(claim: Claim) -> Frame | None:
    frame = claim.frame
    while frame is not None and not frame.open:
        frame = frame.waits_on
    claim.frame = frame
    return frame
