"""Schedules, and the order in which moves are tried. None of this decides a verdict."""
