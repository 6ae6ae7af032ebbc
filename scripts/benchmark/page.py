"""Markdown tables, and the marked regions of the page that holds them."""
import os
import platform
import re
from pathlib import Path
from statistics import geometric_mean
from typing import Optional, Sequence, Union

Cell = Union[str, int, float, None]
Row = Sequence[Cell]


def figure(cell: Cell) -> str:
    if isinstance(cell, float):
        return f"{cell:,.0f}" if abs(cell) >= 99.95 else f"{cell:#.3g}"
    if isinstance(cell, int):
        return f"{cell:,}"
    return "" if cell is None else re.sub(r"([|<*\[`])", r"\\\1", cell)


def table(header: Sequence[str], rows: Sequence[Row]) -> str:
    lines = [list(header), ["---"] + ["---:"] * (len(header) - 1), *(list(map(figure, row)) for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def mean_ratio(rows: Sequence[Row], column: int, base: Optional[int] = None) -> Optional[float]:
    """The geometric mean of one column, or of it over another, in the rows that have both."""
    pairs = [(row[column], 1.0 if base is None else row[base]) for row in rows]
    ratios = [a / b for a, b in pairs if isinstance(a, (int, float)) and isinstance(b, (int, float))]
    return geometric_mean(ratios) if ratios else None


def mean_row(label: str, rows: Sequence[Row], columns: Sequence[int], base: Optional[int] = None) -> Row:
    return [label, *(mean_ratio(rows, column, base) if column in columns else None
                     for column in range(1, len(rows[0])))]


def machine() -> str:
    model = re.search(r"^model name\s*: (.*)", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    system = platform.freedesktop_os_release()["PRETTY_NAME"]
    return f"{model[1] if model else platform.machine()}, {len(os.sched_getaffinity(0))} cores, {system}"


def rewrite_region(page: Path, name: str, text: str) -> None:
    start, end = f"<!-- benchmark: {name} -->\n", "<!-- end -->"
    before, found, rest = page.read_text().partition(start)
    if not found or end not in rest:
        raise RuntimeError(f"{page} has no region from {start.strip()} to {end}")
    page.write_text(f"{before}{start}\n{text}\n{rest[rest.index(end):]}")
