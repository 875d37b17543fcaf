"""Problems that are slow as first written, each with one change to the model that helps."""

from typing import NamedTuple

import families


class Remodelling(NamedTuple):
    advice: str
    before: str
    old: str
    new: str

    @property
    def after(self) -> str:
        assert self.old in self.before, self.advice
        return self.before.replace(self.old, self.new)


_CELLS = """\
cell(C) :- between(1, 6, C).
prim_action(A) :- cell(C), member(A, [fill(C), press(C)]).
poss(_, true).
duration(fill(C), C, 8) :- cell(C).
duration(press(_), 2, 5).
proc(cells(1), [fill(1), press(1)]).
proc(cells(C), conc([fill(C), press(C)], cells(D))) :- C > 1, D is C - 1.
proc(main, while(true, cells(6))).
objective(forever).
require(always(impl(occurs(end(fill(C))), eventually([0, 3], occurs(start(press(C))))))) :- cell(C).
"""

_ECHO = """\
objective(forever).
exog_action(ping).
clock(gap).  resets(ping, gap, true).  guard(ping, gap >= 1).
prim_action(pong).  poss(pong, true).
proc(main, star(pong)).
require(always(impl(occurs(ping), eventually([30, 30], occurs(pong))))).
"""

_COUNTER = """\
fun_fluent(parcels).  initially(parcels, 0).
exog_action(arrive).  causes_val(arrive, parcels, N, N is parcels + 1).
prim_action(ship).  poss(ship, parcels > 0).  duration(ship, 1, 2).
causes_val(ship, parcels, N, N is parcels - 1).
objective(forever).
proc(main, while(true, ship)).
"""

CHANGES = (
    Remodelling(
        "give the deadline room", families.text("logistics 3 690"), "[510, 690]", "[520, 700]"
    ),
    Remodelling(
        "put threads in a sequence",
        _CELLS,
        "conc([fill(C), press(C)], cells(D))",
        "[fill(C), press(C), cells(D)]",
    ),
    Remodelling(
        "bound what can pile up",
        _COUNTER,
        "exog_action(arrive).",
        "exog_action(arrive).  poss(arrive, parcels < 5).",
    ),
    Remodelling(
        "widen the least gap", families.text("sorter 1000"), "apart >= 1000", "apart >= 2000"
    ),
    Remodelling("let an interval start at 0", _ECHO, "[30, 30]", "[0, 30]"),
)
