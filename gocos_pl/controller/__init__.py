"""Controllers: what they are, and how they run, are saved and are exported. Needs no Prolog."""
