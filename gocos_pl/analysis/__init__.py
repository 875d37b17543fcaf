"""Evidence for answers. Nothing here knows how the engines solve a game."""
