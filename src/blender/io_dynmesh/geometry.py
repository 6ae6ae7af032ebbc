"""Reads one of Blender's meshes, point clouds or particle systems into arrays."""
from __future__ import annotations

from typing import Any, NamedTuple

import bpy
import numpy as np

from .arrays import ATTRIBUTE_TYPES, is_builtin, read, read_positions
from .library import Array, warn
from .shape import digest_of

NONE = np.zeros(0, np.int32)


class Faces(NamedTuple):
    """What seldom changes from one frame to the next."""

    sizes: Array = NONE
    corners: Array = NONE
    loose_edges: Array = NONE
    material_indices: Array = NONE
    uvs: Array | None = None
    smoothing: Array = NONE
    digest: str = ""


class Geometry(NamedTuple):
    positions: Array
    faces: Faces
    attributes: dict[str, Array]


def to_srgb(linear: Array) -> Array:
    rgb = np.maximum(linear[:, :3], 0)
    encoded = np.where(rgb > 0.0031308, 1.055 * rgb ** (1 / 2.4) - 0.055, 12.92 * rgb)
    return np.column_stack([encoded, linear[:, 3]])


def colours_of(layer: Any, values: Array, corners: Array, vertex_count: int, owner: str) -> Array:
    if layer.domain == "CORNER":
        per_corner, values = values, np.ones((vertex_count, 4), np.float32)
        values[corners] = per_corner
        if (values[corners] != per_corner).any():
            warn(f"a vertex whose corners differ in {layer.name} gets the colour of one of them", owner)
    srgb = to_srgb(values)
    return np.array(np.round(srgb * 255) / 255 if layer.data_type == "BYTE_COLOR" else srgb, np.float32)


def attributes_of(data: Any, corners: Array, vertex_count: int, owner: str) -> dict[str, Array]:
    colours: Any = getattr(data, "color_attributes", ())
    main_colour = (colours.active_color or colours[0]).name if len(colours) > 0 else None
    found = {}
    for layer in data.attributes:
        if is_builtin(layer.name) or layer.name in getattr(data, "uv_layers", ()):
            continue
        is_main = layer.name == main_colour
        fits = layer.domain in ("POINT", "FACE") and layer.name not in ("uv", "colour")
        if layer.data_type not in ATTRIBUTE_TYPES or not (fits or is_main):
            warn(f"{layer.name} is left out; attributes must be numbers on vertices or faces", owner)
            continue
        values = read(layer.data, *ATTRIBUTE_TYPES[layer.data_type])
        if is_main:
            found["colour"] = colours_of(layer, values, corners, vertex_count, owner)
        else:
            found[("face." if layer.domain == "FACE" else "") + layer.name] = values
    return found


def smoothing_of(mesh: Any, sizes: Array, is_smooth: Array) -> Array:
    """Corners of smooth polygons are labelled by their normal, and those of a flat one by that polygon."""
    if bpy.app.version < (4, 1):
        mesh.calc_normals_split()
        normals = read(mesh.loops, "normal", np.float32, 3)
    else:
        normals = read(mesh.corner_normals, "vector", np.float32, 3)
    by_normal = np.unique(normals.view("V12").ravel(), return_inverse=True)[1]
    by_polygon = len(normals) + np.repeat(np.arange(len(sizes)), sizes)
    return np.where(np.repeat(is_smooth, sizes), by_normal, by_polygon)


def faces_of(mesh: Any, with_uvs: bool, labels: dict[str, Array], owner: str) -> Faces:
    """`labels` keeps the smoothing of faces that were seen before.

    An edge that is hard only while it is bent would otherwise start a new run in every frame.
    """
    sizes, corners = read(mesh.polygons, "loop_total", np.int32), read(mesh.loops, "vertex_index", np.int32)
    is_loose = np.ones(len(mesh.edges), bool)
    is_loose[read(mesh.loops, "edge_index", np.int32)] = False
    edges = read(mesh.edges, "vertices", np.int32, 2)[is_loose] if is_loose.any() else NONE
    indices = read(mesh.polygons, "material_index", np.int32)
    layers = mesh.uv_layers if with_uvs else ()
    uvs = read((layers.active or layers[0]).data, "uv", np.float32, 2) if len(layers) > 0 else None
    if len(layers) > 1:
        warn("only the active UV map is kept", owner)
    if mesh.has_custom_normals:
        warn("custom normals are not kept; normals are rebuilt, with the same hard edges", owner)
    is_smooth = read(mesh.polygons, "use_smooth", bool)
    key = digest_of(owner, sizes, corners, is_smooth)
    # Taking it out first moves it to the end, among those that were used last.
    labels[key] = labels.pop(key) if key in labels else smoothing_of(mesh, sizes, is_smooth)
    return Faces(sizes, corners, edges, indices, uvs, labels[key], digest_of(key, edges, indices, uvs))


def living_particles(system: Any, frame: float) -> Geometry:
    """In world space."""
    born, dead = (read(system.particles, name, np.float32) for name in ("birth_time", "die_time"))
    living = np.flatnonzero((born <= frame) & (frame < dead))
    places, velocities = (read(system.particles, name, np.float32, 3)[living]
                          for name in ("location", "velocity"))
    return Geometry(places, Faces(), {"id": living.astype(np.int32), "velocity": velocities})


def geometry_of(data: Any, with_uvs: bool, with_attributes: bool, labels: dict[str, Array],
                owner: str) -> Geometry:
    positions = read_positions(data)
    faces = faces_of(data, with_uvs, labels, owner) if isinstance(data, bpy.types.Mesh) else Faces()
    attributes = attributes_of(data, faces.corners, len(positions), owner) if with_attributes else {}
    return Geometry(positions, faces, attributes)
