"""plot.py PICTURE LOG...: draws what soak runs held against what they had read. tests/soak/run calls it."""

import sys
from pathlib import Path

import matplotlib
from matplotlib.figure import Figure

# The column of a log, its scale and its label.
PANELS = [(5, 1e6, "Resident MB"), (4, 1e6, "Heap MB"), (2, 1, "Live formulas")]


def draw(picture: Path, logs: list[Path]) -> None:
    figure = Figure(figsize=(9.6, 3), layout="constrained")
    panels = figure.subplots(1, len(PANELS))
    for number, log in enumerate(logs):
        lines = [line.split("\t") for line in log.read_text().splitlines()]
        for axes, (column, scale, _) in zip(panels, PANELS):
            # 0 stands for no sample.
            points = [(int(line[1]) / 1e9, int(line[column]) / scale) for line in lines if int(line[column])]
            if points:
                axes.plot(*zip(*points), color=f"C{number}", label=lines[0][0])
    for axes, (_, _, label) in zip(panels, PANELS):
        axes.set(xlabel="GB read", title=label, ylim=(0, 1.2 * axes.get_ylim()[1]))
        axes.grid(axis="y", alpha=0.3)
        axes.spines[["top", "right"]].set_visible(False)
    panels[0].legend(frameon=False, fontsize="small")
    with matplotlib.rc_context({"svg.hashsalt": "xsift", "svg.fonttype": "none"}):
        figure.savefig(picture, metadata={"Date": None})


if __name__ == "__main__":
    draw(Path(sys.argv[1]), [Path(name) for name in sys.argv[2:]])
