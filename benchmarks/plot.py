"""Draws time against the constants and against the program's size."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure


def draw(curves: dict[str, dict[str, list[tuple[int, float]]]], path: Path) -> None:
    figure = Figure(figsize=(8, 3.2), layout="constrained")
    panels = figure.subplots(1, len(curves), sharey=True)
    for axes, (title, engines) in zip(panels, curves.items(), strict=True):
        for engine, points in engines.items():
            axes.loglog(*zip(*points, strict=True), marker="o", label=engine)
        axes.set_xlabel(title)
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("seconds, whole command")
    panels[0].legend()
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "gocos"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})
