"""Leaves out of the rules, for people, what holds in every run anyway.

An engine's rule describes all the valuations from which it wins, and most are never reached.
"""

from __future__ import annotations

from functools import reduce

from gocos_pl.controller.automaton import Location
from gocos_pl.controller.storage import Contents
from gocos_pl.dbm.zone import Zone
from gocos_pl.output.export.modes import LocationSurvey, irredundant, surveys


def plain(contents: Contents) -> Contents:
    """The same on every run that keeps to the model and to the windows."""
    found = surveys(contents, range(len(contents.starts)))
    locations = [
        _plain(location, found[number]) if number in found else location
        for number, location in enumerate(contents.locations)
    ]
    return contents._replace(locations=locations)


def _plain(location: Location, survey: LocationSurvey) -> Location:
    rules = [rule._replace(when=irredundant(rule.when, survey.entry)) for rule in location.rules]
    used = [mode.rule for mode in survey.modes if mode.rule is not None]
    if used:  # a winning controller always has a rule, so the last takes what the others leave
        last = rules[max(used)]._replace(when=())
        rules = [rules[number] for number in sorted(set(used))]
        while rules and rules[-1]._replace(when=()) == last:
            rules.pop()
        rules.append(last)
    staying = reduce(Zone.hull, (mode.staying() for mode in survey.modes))
    steps = tuple(
        step._replace(case=irredundant(step.case, staying.constrain(step.guard) or staying))
        for step in location.transitions
    )
    return location._replace(rules=tuple(rules), transitions=steps)
