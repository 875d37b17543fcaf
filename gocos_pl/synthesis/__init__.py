"""From a problem to a result: worlds, engines, conflicts and best bounds."""
