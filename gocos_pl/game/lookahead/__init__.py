"""Reads the rest of the program, to prove that a zone is lost or to hint at what to try first.

`relaxation/` and `proofs/` must be sound, and know nothing of `hints/`, which decides no verdict.
"""
