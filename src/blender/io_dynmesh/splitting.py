"""Shares a clip's frames out among Blender's meshes, and keeps what does not change between frames."""
from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from .library import Array, dynmesh
from .shape import Shape, digest_of, shape_of, starts_of


class Surface(NamedTuple):
    """One mesh's share of what frames of one revision have in common."""

    shape: Shape
    uvs: Array | None
    smoothing: Array | None
    materials: list[dynmesh.Material | None]
    material_indices: Array
    digest: str
    """Of the UVs, smoothing and materials."""
    attributes: dict[str, Array]


class Pose(NamedTuple):
    positions: Array
    corner_normals: Array | None
    """If the file stores them."""
    surfaces: list[Surface]
    """For each mesh."""


def readable(name: str) -> str:
    """Blender takes only valid Unicode."""
    return name.encode(errors="replace").decode()


class Splitter:
    def __init__(self, clip: dynmesh.Clip, names: Sequence[str]) -> None:
        self.clip = clip
        self._mesh_count = max(len(names), 1)
        self._mesh_of = {name: index for index, name in enumerate(names)}
        self._shapes: tuple[object, list[Shape]] = None, []
        self._surfaces: tuple[object, list[Surface]] = None, []

    def pose(self, frame: float) -> Pose:
        info = self.clip.info(int(frame))
        if self._surfaces[0] != (info.run, info.revision):
            self._surfaces = (info.run, info.revision), self._split_surfaces(int(frame), info)
        normals = self.clip.normals(frame, per_corner=True) if info.has_stored_normals else None
        return Pose(self.clip.positions(frame), normals, self._surfaces[1])

    def _split_shapes(self, frame: int, vertex_count: int, stretches: list[tuple[int, int]]) -> list[Shape]:
        elements = self.clip.elements(frame)
        chosen = [[np.arange(0)] for _ in range(self._mesh_count)]
        ends = [first for first, _ in stretches[1:]] + [len(elements.sizes)]
        for (first, mesh), end in zip(stretches, ends):
            chosen[mesh].append(np.arange(first, end))
        loose = np.flatnonzero(np.bincount(elements.corners, minlength=vertex_count) == 0)
        starts = starts_of(elements.sizes)
        return [shape_of(elements, starts, np.concatenate(ranges), loose if mesh == 0 else loose[:0])
                for mesh, ranges in enumerate(chosen)]

    def _split_surfaces(self, frame: int, info: dynmesh.FrameInfo) -> list[Surface]:
        parts = self.clip.parts(frame)
        stretches = [(part.first_element, self._mesh_of.get(readable(part.object), 0)) for part in parts]
        if self._shapes[0] != (info.run, stretches):
            self._shapes = (info.run, stretches), self._split_shapes(frame, info.vertex_count, stretches)

        numbers = {material: n for n, material in enumerate(dict.fromkeys(part.material for part in parts))}
        materials = list(numbers)
        material_of_part = np.array([numbers[part.material] for part in parts], np.int32)
        firsts = np.array([part.first_element for part in parts])
        all_uvs, all_labels = self.clip.uvs(frame, per_corner=True), self.clip.smoothing(frame)
        attributes = {name: values for name, values in self.clip.attributes(frame).items() if name != "uv"}
        colours = self.clip.colours(frame)
        if colours is not None:
            attributes["colour"] = colours

        surfaces = []
        for shape in self._shapes[1]:
            uvs, labels = (None if rows is None else rows[shape.corners] for rows in (all_uvs, all_labels))
            used, indices = np.unique(material_of_part[np.searchsorted(firsts, shape.polygons, "right") - 1],
                                      return_inverse=True)
            own = [materials[number] for number in used]
            values = {readable(name): rows[shape.polygons if name.startswith("face.") else shape.vertices]
                      for name, rows in attributes.items()}
            digest = digest_of(uvs, labels, indices, [material and material.name for material in own])
            surfaces.append(Surface(shape, uvs, labels, own, indices, digest, values))
        return surfaces
