"""Plays the run that is shown for a loss."""
