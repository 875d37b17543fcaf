"""What the stages in `gocos_pl/synthesis/stages.py` do. Each is a function of the `Status`."""
