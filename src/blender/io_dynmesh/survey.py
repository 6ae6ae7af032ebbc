"""What import learns of a clip from a few of its frames."""
from __future__ import annotations

from collections import Counter

import numpy as np

from .library import dynmesh
from .splitting import Splitter, readable

SURVEYED_FRAMES = 8  # Each may cost the decoding of a segment.
POINT_RADIUS = 0.15  # Of the spacing that the points would have in a cube of their extent.


def surveyed_frames(clip: dynmesh.Clip) -> list[int]:
    return sorted({round(frame) for frame in np.linspace(0, len(clip) - 1, SURVEYED_FRAMES)})


def object_names(clip: dynmesh.Clip) -> list[str]:
    """The objects that deserve a mesh of their own. Many exporters name one object anew in each frame."""
    frames = surveyed_frames(clip)
    seen = Counter(name for frame in frames
                   for name in dict.fromkeys(readable(part.object) for part in clip.parts(frame)))
    return [name for name, count in seen.items() if count >= min(2, len(frames))] or [""]


def point_radii(splitter: Splitter, candidates: list[int]) -> dict[int, float]:
    """Those of the meshes that only ever have points, each with a radius that shows them."""
    radii, have_edges = {}, set()
    for frame in surveyed_frames(splitter.clip) if candidates else ():
        pose = splitter.pose(frame)
        for index in candidates:
            shape = pose.surfaces[index].shape
            if len(shape.sizes) + len(shape.loose_edges) > 0:
                have_edges.add(index)
            elif len(shape.vertices) > 0:
                extent = float(np.ptp(pose.positions[shape.vertices], axis=0).max()) or 1
                radii[index] = POINT_RADIUS * extent / len(shape.vertices) ** (1 / 3)
    return {index: radius for index, radius in radii.items() if index not in have_edges}
