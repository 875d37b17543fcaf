"""The zone engine. Its cost does not depend on the size of the constants.

It plays the game at single clock valuations, and generalises each round to the zone in which the
same argument holds. So it needs no greatest constants and no extrapolation, and a clock that does
not matter never enters a zone.
"""
