#!/usr/bin/python3
"""Simulates a flag in a gusty wind and writes it as OBJ frames: the sample in data/flag.

The cloth is a grid of particles with distance constraints, solved by position-based dynamics in small
steps. Lengths are in metres and y is up.
"""
import argparse
from pathlib import Path
from typing import Iterator

import numpy as np
from numpy.typing import NDArray

Grid = NDArray[np.float64]  # rows x columns x 3

COLUMNS, ROWS = 29, 19
SPACING = 0.05
FRAMES, FPS = 48, 24
SETTLING_FRAMES = 48  # Simulated but not written, so that the flag is already flying.
STEPS_PER_FRAME = 60
GRAVITY = np.array([0, -9.81, 0])
PRESSURE = 4.0  # Acceleration along the normal for each unit of squared air speed.
FRICTION = 1.6  # The same along the surface, for each unit of air speed; it holds the flag out.
# Rows apart, columns apart and stiffness: threads are stiff, while shearing and bending are easy.
LINKS = [(0, 1, 1.0), (1, 0, 1.0), (1, 1, 0.05), (1, -1, 0.05), (0, 2, 0.08), (2, 0, 0.08)]
MATERIAL = "newmtl cloth\nKd 0.80 0.16 0.12\nKs 0.05 0.05 0.05\nNs 20\n"


def wind(points: Grid, time: float) -> Grid:
    """A steady breeze along x, with eddies that travel down the flag."""
    x, y = points[..., 0], points[..., 1]
    along = 8 + 1.5 * np.sin(1.3 * time) + 0 * x
    up = 0.8 + 0.6 * np.sin(2.1 * time - 2 * x)
    across = 2.0 * np.sin(9 * time - 5.5 * x - 2.5 * y) + 0.9 * np.sin(14.3 * time - 9 * x + 4 * y)
    return np.stack([along, up, across], axis=-1)


def acceleration(points: Grid, velocity: Grid, time: float) -> Grid:
    normal = np.cross(np.gradient(points, axis=1), np.gradient(points, axis=0))
    normal /= np.linalg.norm(normal, axis=-1, keepdims=True)
    air = wind(points, time) - velocity
    head_on = (air * normal).sum(axis=-1, keepdims=True)
    return np.asarray(GRAVITY + PRESSURE * head_on * np.abs(head_on) * normal + FRICTION * air)


def link_sets() -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64], float, float]]:
    """Both ends, rest length and stiffness of sets of links that share no particle."""
    row, column = np.divmod(np.arange(ROWS * COLUMNS), COLUMNS)
    for down, right, stiffness in LINKS:
        inside = (row + down < ROWS) & (column + right >= 0) & (column + right < COLUMNS)
        run = row // down if down else column // right
        for parity in (0, 1):
            first = np.flatnonzero(inside & (run % 2 == parity))
            yield first, first + down * COLUMNS + right, SPACING * float(np.hypot(down, right)), stiffness


def simulate() -> Iterator[Grid]:
    row, column = np.mgrid[:ROWS, :COLUMNS]
    points = np.stack([column * SPACING, 1 + row * SPACING, 0.0 * row], axis=-1)
    hoist = points[:, 0].copy()
    velocity = np.zeros_like(points)
    links = list(link_sets())
    step = 1 / (FPS * STEPS_PER_FRAME)
    for frame in range(SETTLING_FRAMES + FRAMES):
        for substep in range(STEPS_PER_FRAME):
            velocity += step * acceleration(points, velocity, frame / FPS + substep * step)
            moved = points + step * velocity
            particles = moved.reshape(-1, 3)
            for first, second, rest, stiffness in links:
                link = particles[second] - particles[first]
                pull = 0.5 * stiffness * (1 - rest / np.linalg.norm(link, axis=1, keepdims=True)) * link
                particles[first] += pull
                particles[second] -= pull
                moved[:, 0] = hoist
            velocity = (moved - points) / step
            points = moved
        if frame >= SETTLING_FRAMES:
            yield points


def obj_text(points: Grid) -> str:
    lines = ["mtllib flag.mtl", "o flag"]
    lines += [f"v {x:.4f} {y:.4f} {z:.4f}" for x, y, z in points.reshape(-1, 3).round(4) + 0.0]
    lines += [f"vt {column / (COLUMNS - 1):.3f} {row / (ROWS - 1):.3f}"
              for row in range(ROWS) for column in range(COLUMNS)]
    lines += ["usemtl cloth", "s 1"]
    for row in range(ROWS - 1):
        for first in range(row * COLUMNS + 1, (row + 1) * COLUMNS):
            corners = (first, first + 1, first + 1 + COLUMNS, first + COLUMNS)
            lines.append("f " + " ".join(f"{corner}/{corner}" for corner in corners))
    return "\n".join(lines) + "\n"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", default=Path(__file__).parents[1] / "data" / "flag")
    folder = parser.parse_args().folder
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "flag.mtl").write_text(MATERIAL)
    for number, points in enumerate(simulate(), 1):
        (folder / f"flag_{number:03}.obj").write_text(obj_text(points))


if __name__ == "__main__":
    main()
