"""The rate-distortion plot: a panel for each sequence."""
from pathlib import Path

Curve = list[tuple[float, float]]  # KG error and rate.

STYLES = {
    "Draco": ("#7f7f7f", "s:"),
    "meshoptimizer + zstd": ("#2ca02c", "^:"),
    "published": ("#000000", "x--"),
    "dynmesh, effort 1": ("#f2a65a", ".-"),
    "dynmesh, effort 5": ("#d62728", "o-"),
    "dynmesh, effort 9": ("#6a1b9a", ".-"),
}


def write_plot(path: Path, panels: dict[str, dict[str, Curve]]) -> None:
    from matplotlib import rc_context, ticker
    from matplotlib.figure import Figure

    columns = min(3, len(panels) + 1)
    rows = len(panels) // columns + 1  # The legend takes one cell.
    figure = Figure(figsize=(3.3 * columns, 2.8 * rows), layout="constrained")
    lines = {}
    for number, (name, curves) in enumerate(panels.items(), 1):
        axes = figure.add_subplot(rows, columns, number, xscale="log", yscale="log")
        axes.set_title(name, parse_math=False)
        axes.set(xlabel="KG error (%)", ylabel="bits per vertex per frame")
        for label, (colour, style) in STYLES.items():
            if curves.get(label):
                [lines[label]] = axes.plot(*zip(*curves[label]), style, color=colour, markersize=5)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(ticker.LogLocator(subs=(1, 3)))
            axis.set_major_formatter(ticker.StrMethodFormatter("{x:g}"))
            axis.set_minor_formatter(ticker.NullFormatter())
        axes.grid(alpha=0.3)
    legend = figure.add_subplot(rows, columns, len(panels) + 1)
    legend.axis("off")
    legend.legend(lines.values(), lines.keys(), loc="center", frameon=False, title="Lower is better")
    path.parent.mkdir(parents=True, exist_ok=True)
    with rc_context({"svg.hashsalt": "dynmesh"}):  # With no date, equal results then give an equal file.
        figure.savefig(path, metadata={"Date": None})
