"""Turns some of a file's elements into vertices, edges and polygons that Blender accepts."""
from __future__ import annotations

import hashlib
from typing import NamedTuple

import numpy as np

from .library import Array, dynmesh, warn


class Shape(NamedTuple):
    # What the file calls each of the mesh's vertices, polygons and corners.
    vertices: Array
    polygons: Array
    corners: Array
    # The mesh, with its own vertex numbers.
    sizes: Array
    corner_vertices: Array
    loose_edges: Array
    digest: str


def digest_of(*values: object) -> str:
    digest = hashlib.blake2b(digest_size=16)
    for value in values:
        digest.update(repr(value.shape).encode() + value.tobytes() if isinstance(value, np.ndarray)
                      else ascii(value).encode())
    return digest.hexdigest()


def starts_of(sizes: Array) -> Array:
    starts: Array = np.cumsum(sizes) - sizes
    return starts


def next_corners(sizes: Array) -> Array:
    """For each corner, the one after it around its element."""
    following = np.arange(1, sizes.sum() + 1)
    starts, filled = starts_of(sizes), sizes > 0
    following[(starts + sizes - 1)[filled]] = starts[filled]
    return following


def shape_of(elements: dynmesh.Elements, starts: Array, chosen: Array, loose_vertices: Array) -> Shape:
    """`chosen` are the elements to take, and `starts` each element's first corner."""
    kinds, sizes = elements.kinds[chosen], elements.sizes[chosen]
    element = np.repeat(np.arange(len(chosen)), sizes)
    corners = np.arange(len(element)) + (starts[chosen] - starts_of(sizes))[element]
    vertices = np.union1d(elements.corners[corners], loose_vertices)
    vertex = np.searchsorted(vertices, elements.corners[corners]).astype(np.int32)
    following = next_corners(sizes)
    has_length = vertex != vertex[following]

    # Blender can crash on a polygon that has a vertex twice, or fewer than three.
    sizes = np.bincount(element[has_length], minlength=len(chosen))
    is_polygon = kinds == dynmesh.ElementKind.POLYGON
    is_face = is_polygon & (sizes >= 3)
    visits = np.sort((element * len(vertices) + vertex)[has_length])
    is_face[visits[1:][visits[1:] == visits[:-1]] // max(len(vertices), 1)] = False
    if (is_polygon & ~is_face).any():
        warn("polygons that use a vertex twice, or have fewer than three, are shown as edges")

    is_segment = (kinds == dynmesh.ElementKind.LINE)[element] & (following > np.arange(len(element)))
    is_edge = has_length & (is_segment | (is_polygon & ~is_face)[element])
    edges = np.unique(np.sort(np.stack([vertex[is_edge], vertex[following[is_edge]]], 1)), axis=0)
    kept = has_length & is_face[element]
    mesh = sizes[is_face].astype(np.int32), vertex[kept], edges
    return Shape(vertices, chosen[is_face], corners[kept], *mesh, digest_of(len(vertices), *mesh))
