"""What both engines share: claims about positions of a game, and the search for them."""
