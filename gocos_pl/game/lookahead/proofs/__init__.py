"""Shows that a relaxation cannot be met, and at which values of the clocks."""
