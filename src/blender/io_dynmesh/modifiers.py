"""Modifiers that an imported object needs in renders. They are off in the viewport, which export reads."""
from __future__ import annotations

from typing import Any

import bpy


def add_for_renders(item: Any, name: str, kind: str) -> Any:
    modifier = item.modifiers.new(name, kind)
    modifier.show_viewport = False
    return modifier


def allow_motion_blur(item: Any) -> None:
    """Cycles follows vertices through the shutter only under a deforming modifier. This one moves nothing."""
    modifier = add_for_renders(item, "dynmesh Motion Blur", "DISPLACE")
    modifier.direction, modifier.mid_level, modifier.show_expanded = "X", 1, False


def add_socket(tree: Any, side: str, kind: str, name: str) -> Any:
    if bpy.app.version < (4, 0):
        return (tree.inputs if side == "INPUT" else tree.outputs).new(kind, name)
    return tree.interface.new_socket(name, in_out=side, socket_type=kind)


def show_as_points(item: Any, radius: float) -> None:
    """A render does not show loose vertices."""
    tree = bpy.data.node_groups.new("dynmesh Points", "GeometryNodeTree")
    for side in "INPUT", "OUTPUT":
        add_socket(tree, side, "NodeSocketGeometry", "Geometry")
    size = add_socket(tree, "INPUT", "NodeSocketFloat", "Radius")
    size.default_value = radius
    first, points, last = nodes = [
        tree.nodes.new(kind) for kind in ("NodeGroupInput", "GeometryNodeMeshToPoints", "NodeGroupOutput")]
    for place, node in enumerate(nodes):
        node.location.x = 200 * place
    tree.links.new(first.outputs["Geometry"], points.inputs["Mesh"])
    tree.links.new(first.outputs["Radius"], points.inputs["Radius"])
    tree.links.new(points.outputs["Points"], last.inputs["Geometry"])
    modifier = add_for_renders(item, "dynmesh Points", "NODES")
    modifier.node_group = tree
    modifier[size.identifier] = radius
    if "radius" in item.data.attributes:
        modifier[f"{size.identifier}_use_attribute"] = True
        modifier[f"{size.identifier}_attribute_name"] = "radius"
