"""Writes a frame into one of Blender's meshes."""
from __future__ import annotations

import math
from typing import Any

import bpy
import numpy as np

from .arrays import ATTRIBUTE_TYPES, is_builtin, read, write, write_positions
from .library import Array
from .materials import slot_of
from .shape import Shape, digest_of, next_corners, starts_of
from .splitting import Pose, Surface

LONGEST_NAME = 58  # In bytes. Blender cuts a longer name short, with its prefix, and would not find it again.


def fill_faces(mesh: Any, shape: Shape) -> None:
    mesh.clear_geometry()
    mesh.vertices.add(len(shape.vertices))
    mesh.edges.add(len(shape.loose_edges))
    write(mesh.edges, "vertices", shape.loose_edges)
    mesh.loops.add(len(shape.corners))
    write(mesh.loops, "vertex_index", shape.corner_vertices)
    mesh.polygons.add(len(shape.sizes))
    write(mesh.polygons, "loop_start", starts_of(shape.sizes).astype(np.int32))
    if bpy.app.version < (3, 6):
        write(mesh.polygons, "loop_total", shape.sizes)
    mesh.update(calc_edges=True, calc_edges_loose=True)


def allow_hard_edges(mesh: Any) -> None:
    if bpy.app.version < (4, 1):
        mesh.use_auto_smooth, mesh.auto_smooth_angle = True, math.pi


def fill_shading(mesh: Any, shape: Shape, labels: Array | None) -> None:
    """A polygon that shares no normal is flat. Between others, an edge is sharp if their normals differ."""
    smooth, sharp = np.ones(len(shape.sizes), bool), np.zeros(len(mesh.edges), bool)
    if labels is not None and len(labels) > 0:
        _, fan, fan_sizes = np.unique(shape.corner_vertices.astype(np.int64) << 32 | labels,
                                      return_inverse=True, return_counts=True)
        smooth = np.logical_or.reduceat(fan_sizes[fan] > 1, starts_of(shape.sizes))
        in_smooth = np.repeat(smooth, shape.sizes)
        edges = read(mesh.loops, "edge_index", np.int32)[in_smooth]
        ends = np.sort(np.stack([fan, fan[next_corners(shape.sizes)]], 1))[in_smooth]
        ends_of_edge = np.zeros((len(sharp), 2), ends.dtype)
        ends_of_edge[edges] = ends
        sharp[edges[(ends != ends_of_edge[edges]).any(1)]] = True
        if sharp.any() or smooth.any() != smooth.all():
            allow_hard_edges(mesh)
    write(mesh.polygons, "use_smooth", smooth)
    write(mesh.edges, "use_edge_sharp", sharp)


def fill_surface(mesh: Any, surface: Surface, folder: str) -> None:
    if len(surface.shape.sizes) == 0:
        return
    fill_shading(mesh, surface.shape, surface.smoothing)
    if surface.uvs is not None:
        layer = mesh.uv_layers.get("UVMap") or mesh.uv_layers.new(name="UVMap", do_init=False)
        write(layer.data, "uv", surface.uvs)
    slots = np.array([slot_of(material, mesh, folder) for material in surface.materials], np.int32)
    write(mesh.polygons, "material_index", slots[surface.material_indices])


def fill_attributes(mesh: Any, attributes: dict[str, Array]) -> None:
    for full_name, values in attributes.items():
        if len(values) == 0:
            continue
        on_faces = full_name.startswith("face.")
        plain_name = full_name.removeprefix("face.")
        name = full_name if plain_name in attributes else plain_name
        name = name.encode()[:LONGEST_NAME].decode(errors="ignore")
        width = values.size // len(values)
        scalar = "INT" if values.dtype.kind in "iu" else "FLOAT"
        kind = (scalar, "FLOAT2", "FLOAT_VECTOR", "FLOAT_COLOR")[width - 1]
        if is_builtin(name) or (name == "id" and (on_faces or kind != "INT")):
            name = f"dmc_{name}"
        layer = mesh.attributes.get(name) or mesh.attributes.new(name, kind, "FACE" if on_faces else "POINT")
        field, dtype, _ = ATTRIBUTE_TYPES[kind]
        if layer.data_type == kind and len(layer.data) == len(values):  # Unless the user has converted it.
            write(layer.data, field, values.astype(dtype))
    if "colour" in mesh.color_attributes and mesh.color_attributes.active_color is None:
        mesh.color_attributes.active_color = mesh.color_attributes["colour"]


def fill_mesh(mesh: Any, pose: Pose, folder: str) -> None:
    """`folder` is where the paths of textures start."""
    link = mesh.dynmesh
    surface = pose.surfaces[link.object_index if link.object_index < len(pose.surfaces) else 0]
    shape = surface.shape
    faces = digest_of(shape.digest, sorted(surface.attributes), surface.uvs is None,
                      pose.corner_normals is None)
    counts = len(shape.vertices), len(shape.sizes), len(shape.corners)
    if link.faces != faces or counts != (len(mesh.vertices), len(mesh.polygons), len(mesh.loops)):
        fill_faces(mesh, shape)
        link.faces, link.surface = faces, ""
    if link.surface != surface.digest:
        fill_surface(mesh, surface, folder)
        link.surface = surface.digest
    fill_attributes(mesh, surface.attributes)
    write_positions(mesh, pose.positions[shape.vertices])
    mesh.update()
    if pose.corner_normals is not None and len(shape.corners) > 0:
        allow_hard_edges(mesh)
        mesh.normals_split_custom_set(pose.corner_normals[shape.corners])
