"""A .dmc knows a material's name, colour and image. This converts them to and from Blender's."""
from __future__ import annotations

import os
from typing import Any

import bpy

from .library import dynmesh, warn
from .shape import digest_of
from .splitting import readable


def shader_of(material: Any) -> Any:
    nodes = material.node_tree.nodes if material.use_nodes and material.node_tree else ()
    return next((node for node in nodes if node.type == "BSDF_PRINCIPLED"), None)


def new_material(stored: dynmesh.Material, folder: str) -> Any:
    material = bpy.data.materials.new(readable(stored.name))
    material.use_nodes = True
    shader = shader_of(material)
    if stored.colour is not None:
        material.diffuse_color = shader.inputs["Base Color"].default_value = stored.colour
        shader.inputs["Alpha"].default_value = stored.colour[3]
    path = readable(os.path.join(folder, stored.texture))
    if os.path.isfile(path):
        node = material.node_tree.nodes.new("ShaderNodeTexImage")
        node.location = shader.location.x - 300, shader.location.y
        node.image = bpy.data.images.load(path, check_existing=True)
        material.node_tree.links.new(node.outputs["Color"], shader.inputs["Base Color"])
    elif stored.texture:
        warn(f"the texture {path} is missing")
    return material


def material_for(stored: dynmesh.Material, folder: str) -> Any:
    """Meshes share what was made for the same material, but not one that only has its name."""
    digest = digest_of(stored, folder)
    material = next((made for made in bpy.data.materials if made.get("dynmesh") == digest), None)
    if material is None:
        material = new_material(stored, folder)
        material["dynmesh"] = digest
    return material


def slot_of(stored: dynmesh.Material | None, mesh: Any, folder: str) -> int:
    """Adds a slot if the mesh has none for it."""
    name = readable(stored.name) if stored else ""
    names = [entry.name for entry in mesh.dynmesh.materials]
    if name in names:
        return names.index(name)
    mesh.dynmesh.materials.add().name = name
    while len(mesh.materials) <= len(names):
        mesh.materials.append(None)
    if stored is not None:
        mesh.materials[len(names)] = material_for(stored, folder)
    return len(names)


def stored_material(material: Any, folder: str) -> dynmesh.Material:
    """The path of its image starts from `folder`."""
    colour, texture = tuple(material.diffuse_color), ""
    shader = shader_of(material)
    if shader is not None:
        base = shader.inputs["Base Color"]
        colour = *base.default_value[:3], shader.inputs["Alpha"].default_value
        image = getattr(base.links[0].from_node, "image", None) if base.is_linked else None
        if image is not None and image.filepath:
            texture = os.path.relpath(bpy.path.abspath(image.filepath, library=image.library), folder)
    name = " ".join(material.name.splitlines()).strip() or "unnamed"
    return dynmesh.Material(name, tuple(min(max(part, 0), 1) for part in colour), texture)
