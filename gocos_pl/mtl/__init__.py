"""Metric Temporal Logic: formulas, their meaning, and their automata."""
