"""What holds in every run that the controller wins from a node, as a temporal network."""
