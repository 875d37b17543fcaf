"""Scheduling with time lags, cumulative resources and alternatives. It knows nothing of games.

`problem.py` has the question and the answer, and `solver.py` is the way in. OR-Tools' CP-SAT does
the work, in a process of its own, so nothing that it does can hurt the program that asks.
"""
