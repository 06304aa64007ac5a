"""Small line charts side by side, as one file whose kind follows from its suffix."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from bench.errors import BenchError

# Told apart by marker as well as by colour.
STYLES = {"network": ("#0072b2", "o"), "hlqt": ("#d55e00", "s"), "twig": ("#009e73", "^")}


@dataclass
class Panel:
    title: str
    x_label: str
    lines: dict[str, list[tuple[int, float]]] = field(default_factory=dict)


def draw(rows: Sequence[Sequence[Panel]], y_label: str, target: Path) -> None:
    try:
        import matplotlib
        from matplotlib.figure import Figure
    except ImportError as error:
        raise BenchError("the chart needs matplotlib; install python3-matplotlib") from error
    figure = Figure(figsize=(3.2 * len(rows[0]), 2.8 * len(rows)), layout="constrained")
    grid = figure.subplots(len(rows), len(rows[0]), sharey="row", squeeze=False)
    for row, panels in zip(grid, rows):
        for axes, panel in zip(row, panels):
            for name, points in panel.lines.items():
                axes.plot(*zip(*points), color=STYLES[name][0], marker=STYLES[name][1], label=name)
            axes.set_xticks(sorted({x for points in panel.lines.values() for x, _ in points}))
            axes.set_xlabel(panel.x_label)
            axes.set_title(panel.title, fontsize="medium")
            axes.grid(axis="y", alpha=0.3)
            axes.spines[["top", "right"]].set_visible(False)
        row[0].set_ylim(0, 1.1 * row[0].get_ylim()[1])
        row[0].set_ylabel(y_label)
        row[-1].legend(frameon=False)
    target.parent.mkdir(parents=True, exist_ok=True)
    # With no date and no random ids, the same figures give the same file.
    with matplotlib.rc_context({"svg.hashsalt": "xsift", "svg.fonttype": "none"}):
        figure.savefig(target, metadata={"Date": None})
