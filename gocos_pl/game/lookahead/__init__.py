"""Looks ahead from a node: proves that a zone is lost, or hints at what to try first.

`docs/lookahead.md` gives the method, and the argument that each proof is sound.
"""
