"""How much the randomized tests try: a quick sample, or more with LONG=1 in the environment."""

import os

LONG = os.environ.get("LONG") == "1"


def sized(quick, long):
    return long if LONG else quick


def seeds(every, quick=None, slow=()):
    """All of `every` in a long run, and else its first `quick`, less the `slow` ones.

    A few generated problems take as long as all the others, and mostly end at a limit.
    """
    return sized([seed for seed in every[:quick] if seed not in slow], list(every))
