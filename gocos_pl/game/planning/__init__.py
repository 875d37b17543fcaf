"""A planner for the open parts of a program, which only gives hints: docs/planning.md."""
