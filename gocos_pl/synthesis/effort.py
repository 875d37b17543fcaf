"""Says where a search that reached a limit has spent its effort, and what might help."""

from __future__ import annotations

from gocos_pl.arena.model import Model
from gocos_pl.base.budget import Budget
from gocos_pl.base.words import counted

_MANY = 4
"""So many actions at once make a search dear."""
_REVISITS = 8
"""So many nodes for each configuration show that time, and not the program, is the trouble."""


def scheduler_notes(budget: Budget) -> tuple[str, ...]:
    """If the search has wanted OR-Tools, and could not have it."""
    if not budget.scheduler_fault:
        return ()
    return (
        f"{budget.scheduler_fault}, so the search had to try the orders of the actions by itself, "
        "which can take far longer. `pip install --upgrade ortools` may mend that.",
    )


def effort(model: Model, blind: bool) -> tuple[str, ...]:
    """`blind` says that the look-ahead could not read the program. Empty if little was done."""
    places, nodes = model.places(), model.budget.nodes
    # Without its scheduler, the search says little about the domain.
    if nodes < 50 or not places or model.budget.scheduler_fault:
        return ()
    clocks = model.arena.clocks
    running = max(sum(clocks[k].durative for k in place.clocks) for place in places)
    offered = max(len(place.mine) for place in places)
    whims = max(sum(steps[0].owner == "exogenous" for steps in place.theirs) for place in places)
    states = len({place.state for place in places})
    advice = []
    if running >= _MANY or (running > 1 and offered >= _MANY):
        advice.append("put actions that need not overlap in a sequence")
    elif offered >= _MANY:
        advice.append("leave the program fewer choices, with tests that say which step is of use")
    if whims:
        advice.append("bound the exogenous steps with exog_limit, or with a least gap")
    if model.greatest and nodes > _REVISITS * len(places):
        advice.append("give the time bounds more room, or let short loops make fewer laps")
    elif 2 * states > len(places) and states > 1000:
        advice.append("drop fluents that no test or requirement reads, or give them fewer values")
    if blind:
        advice.append("list the instances of each action, which the look-ahead needs")
    counts = (
        (running, "action", "under way at once"),
        (offered, "step", "on offer to the controller"),
        (whims, "exogenous step", "possible"),
    )
    seen = ", ".join(f"{counted(count, noun)} {how}" for count, noun, how in counts if count)
    spent = f"the search spent {nodes:,} nodes on {counted(len(places), 'configuration')}"
    spent += f", with up to {seen}" if seen else ""
    return (f"{spent}. It may help to {'; or '.join(advice)}" if advice else spent,)
