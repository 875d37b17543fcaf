"""TACoS's railroad plant, for any number of crossings."""

from functools import reduce


def railroad(*distances: int) -> str:
    """A train passes one crossing after another, each at its distance from the one before."""
    crossings = range(1, len(distances) + 1)
    train = f"part{len(distances) + 1}"
    main = f"{train}(far)"
    for k in reversed(crossings):
        main = f"conc(part{k}(open), {main})"
    mishaps = reduce("or({}, {})".format, map(_mishap, crossings))
    return "\n".join(
        [
            "objective(safe).\nposs(_, true).",
            *(f"clock(c_{k})." for k in crossings),
            "clock(t).\n",
            *map(_gate_actions, crossings),
            *map(_train_actions, crossings, distances),
            *map(_gate_program, crossings),
            *(_passage(train, k) for k in crossings),
            f"proc({train}(far_behind_{len(distances)}), []).\n",
            f"proc(main, {main}).\nforbid(next({mishaps})).\n",
        ]
    )


def _gate_actions(k: int) -> str:
    return f"""\
prim_action(start_close_{k}).
resets(start_close_{k}, c_{k}, true).

prim_action(finish_close_{k}).
guard(finish_close_{k}, c_{k} = 1).
resets(finish_close_{k}, c_{k}, true).

prim_action(start_open_{k}).
guard(start_open_{k}, c_{k} >= 1).
resets(start_open_{k}, c_{k}, true).

prim_action(finish_open_{k}).
guard(finish_open_{k}, c_{k} = 1).
resets(finish_open_{k}, c_{k}, true).
"""


def _train_actions(k: int, distance: int) -> str:
    return f"""\
prim_action(get_near_{k}).
env_action(get_near_{k}).
guard(get_near_{k}, t = {distance}).
resets(get_near_{k}, t, true).

prim_action(enter_{k}).
env_action(enter_{k}).
guard(enter_{k}, t >= 0).
guard(enter_{k}, t =< 1).
resets(enter_{k}, t, true).

prim_action(leave_{k}).
env_action(leave_{k}).
guard(leave_{k}, t = 1).
resets(leave_{k}, t, true).

prim_action(travel_{k}).
env_action(travel_{k}).
guard(travel_{k}, t = 2).
resets(travel_{k}, t, true).
"""


def _gate_program(k: int) -> str:
    return f"""\
proc(part{k}(open), ndet([start_close_{k}, part{k}(closing)], [])).
proc(part{k}(closing), ndet([finish_close_{k}, part{k}(closed)], [])).
proc(part{k}(closed), ndet([start_open_{k}, part{k}(opening)], [])).
proc(part{k}(opening), ndet([finish_open_{k}, part{k}(open)], [])).
"""


def _passage(train: str, k: int) -> str:
    before = f"far_behind_{k - 1}" if k > 1 else "far"
    return f"""\
proc({train}({before}), [get_near_{k}, {train}(near_{k})]).
proc({train}(near_{k}), [enter_{k}, {train}(in_{k})]).
proc({train}(in_{k}), [leave_{k}, {train}(behind_{k})]).
proc({train}(behind_{k}), [travel_{k}, {train}(far_behind_{k})])."""


def _mishap(k: int) -> str:
    """The gate closes too late, opens too early, or is not open again in time."""
    orders = (("enter", "finish_close"), ("start_open", "leave"), ("travel", "finish_open"))
    wrong = (f"release(occurs({first}_{k}), neg(occurs({then}_{k})))" for first, then in orders)
    return reduce("or({}, {})".format, wrong)
