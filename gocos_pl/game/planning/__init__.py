"""A planner for the open parts of a program. docs/planning.md describes it.

Its plans are hints, and decide no verdict. Only `strips.py` and `relaxation.py` promise enough for
a proof, and they say what.
"""
