"""Moves NumPy arrays into and out of Blender's meshes."""
from __future__ import annotations

from typing import Any

import numpy as np

from .library import Array

# For each type of attribute: the field that holds its values, their type, and the numbers in a row.
ATTRIBUTE_TYPES: dict[str, tuple[str, Any, int]] = {
    "BOOLEAN": ("value", np.bool_, 1), "INT": ("value", np.int32, 1), "INT8": ("value", np.int32, 1),
    "FLOAT": ("value", np.float32, 1), "FLOAT2": ("vector", np.float32, 2),
    "FLOAT_VECTOR": ("vector", np.float32, 3), "FLOAT_COLOR": ("color", np.float32, 4),
    "BYTE_COLOR": ("color", np.float32, 4)}
BUILTIN = ("position", "material_index", "shade_smooth", "sharp_face", "sharp_edge", "uv_seam", "normal",
           "custom_normal", "crease", "crease_edge", "crease_vert", "bevel_weight_edge", "bevel_weight_vert",
           "UVMap")


def is_builtin(name: str) -> bool:
    """Whether Blender gives an attribute of this name a meaning of its own."""
    return name.startswith(".") or name in BUILTIN


def read(items: Any, field: str, dtype: Any, width: int = 1) -> Array:
    values = np.empty(len(items) * width, dtype)
    items.foreach_get(field, values)
    return values if width == 1 else values.reshape(-1, width)


def write(items: Any, field: str, values: Array) -> None:
    if len(values) > 0 and (items[0].id_data.library or items[0].id_data.override_library):
        # On data that is linked from another .blend, foreach_set does nothing and says nothing.
        for item, value in zip(items, values.tolist()):
            setattr(item, field, value)
    else:
        items.foreach_set(field, values.ravel())


def read_positions(data: Any) -> Array:
    """Of a mesh or a point cloud. From Blender 3.5 a mesh too has them as an attribute, which is faster."""
    layer = data.attributes.get("position")
    if layer is not None:
        return read(layer.data, "vector", np.float32, 3)
    return read(data.vertices if hasattr(data, "vertices") else data.points, "co", np.float32, 3)


def write_positions(mesh: Any, positions: Array) -> None:
    layer = mesh.attributes.get("position")
    if layer is not None:
        write(layer.data, "vector", positions)
    else:
        write(mesh.vertices, "co", positions)
