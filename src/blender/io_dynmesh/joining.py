"""Joins the pieces of a frame into the one mesh, in world space, that the encoder takes."""
from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .capture import Piece
from .library import Array, dynmesh, warn
from .shape import starts_of

Z_UP_TO_Y_UP = np.array([[1, 0, 0, 0], [0, 0, 1, 0], [0, -1, 0, 0], [0, 0, 0, 1]])


class Block(NamedTuple):
    """A piece's polygons, then its loose edges, then its loose vertices."""

    elements: dynmesh.Elements
    uvs: Array
    smoothing: Array


def is_mirrored(piece: Piece) -> bool:
    return bool(np.linalg.det(piece.to_world[:3, :3]) < 0)


def padded(rows: Array, count: int) -> Array:
    return np.concatenate([rows, np.zeros((count - len(rows), *rows.shape[1:]), rows.dtype)])


def block_of(piece: Piece, first_vertex: int, list_loose_vertices: bool) -> Block:
    faces = piece.geometry.faces
    order = np.arange(len(faces.corners))
    if is_mirrored(piece):  # Its polygons would face inwards.
        order = np.repeat(2 * starts_of(faces.sizes) + faces.sizes - 1, faces.sizes) - order
    corners = np.concatenate([faces.corners[order], faces.loose_edges.ravel()])
    uses = np.bincount(corners, minlength=len(piece.geometry.positions))
    loose = np.flatnonzero(uses == 0) if list_loose_vertices else corners[:0]
    counts = len(faces.sizes), len(faces.loose_edges), min(len(loose), 1)
    sizes = np.concatenate([faces.sizes, np.repeat([2, len(loose)], counts[1:])])
    corners = np.concatenate([corners, loose]) + first_vertex
    uvs = np.zeros((0, 2), np.float32) if faces.uvs is None else faces.uvs[order]
    return Block(dynmesh.Elements(np.repeat(np.array(list(dynmesh.ElementKind)), counts), sizes, corners),
                 padded(uvs, len(corners)), padded(faces.smoothing[order], len(corners)))


def parts_of(piece: Piece, first_element: int) -> list[dynmesh.Part]:
    materials = piece.materials or (None,)
    indices = np.clip(np.append(piece.geometry.faces.material_indices, 0), 0, len(materials) - 1)
    starts = [0, *(np.flatnonzero(np.diff(indices[:-1])) + 1).tolist()]
    return [dynmesh.Part(first_element + start, piece.name, materials[indices[start]]) for start in starts]


class Joiner:
    def __init__(self, y_up: bool) -> None:
        self._axes = Z_UP_TO_Y_UP if y_up else np.eye(4)
        self._key: object = None
        self._mesh = dynmesh.Mesh()
        self._element_counts: list[int] = []

    def join(self, pieces: list[Piece]) -> tuple[Array, dynmesh.Mesh, dict[str, Array]]:
        key = [(piece.name, len(piece.geometry.positions), piece.geometry.faces.digest, piece.materials,
                is_mirrored(piece)) for piece in pieces]
        if key != self._key:
            self._join_faces(pieces)
            self._key = key
        matrices = [self._axes @ piece.to_world for piece in pieces]
        positions = [piece.geometry.positions @ matrix[:3, :3].T + matrix[:3, 3]
                     for piece, matrix in zip(pieces, matrices)]
        joined = np.concatenate([np.zeros((0, 3)), *positions]).astype(np.float32)
        return joined, self._mesh, self._join_attributes(pieces, matrices)

    def _join_faces(self, pieces: list[Piece]) -> None:
        # Only an element belongs to an object. With one object, that is not worth the bytes.
        several = len({piece.name for piece in pieces}) > 1
        firsts = starts_of(np.array([len(piece.geometry.positions) for piece in pieces], np.int64))
        blocks = [block_of(piece, first, several) for piece, first in zip(pieces, firsts)]
        self._element_counts = [len(block.elements.sizes) for block in blocks]
        if not blocks:
            self._mesh = dynmesh.Mesh()
            return
        firsts = starts_of(np.array(self._element_counts))
        faces = [piece.geometry.faces for piece in pieces]
        tables = zip(*(block.elements for block in blocks))
        self._mesh = dynmesh.Mesh(
            dynmesh.Elements(*(np.concatenate(arrays) for arrays in tables)),
            uvs=np.concatenate([block.uvs for block in blocks]).reshape(-1, 1, 2)
            if any(each.uvs is not None for each in faces) else None,
            smoothing=np.concatenate([block.smoothing for block in blocks])
            if any(len(each.sizes) > 0 for each in faces) else None,
            parts=[part for piece, first in zip(pieces, firsts.tolist()) for part in parts_of(piece, first)])

    def _join_attributes(self, pieces: list[Piece], matrices: list[Array]) -> dict[str, Array]:
        """A piece that lacks an attribute gets zeros, or white."""
        joined = {}
        samples = {name: rows for piece in pieces for name, rows in piece.geometry.attributes.items()}
        for name, sample in sorted(samples.items()):
            columns = []
            for piece, matrix, elements in zip(pieces, matrices, self._element_counts):
                count = elements if name.startswith("face.") else len(piece.geometry.positions)
                rows = piece.geometry.attributes.get(name)
                if rows is not None and rows.shape[1:] != sample.shape[1:]:
                    warn(f"{name} is left out, since another object has it with another type", piece.name)
                if rows is None or rows.shape[1:] != sample.shape[1:]:
                    rows = np.full((count, *sample.shape[1:]), name == "colour", sample.dtype)
                elif name == "velocity" and rows.shape[1:] == (3,):
                    rows = (rows @ matrix[:3, :3].T).astype(np.float32)
                columns.append(padded(np.asarray(rows), count))
            joined[name] = np.concatenate(columns)
        return joined
