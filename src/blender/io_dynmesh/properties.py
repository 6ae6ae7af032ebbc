"""What a .blend keeps of the files that it plays.

Blender knows nothing of a path in an add-on's property. So each .dmc is held by a Volume data-block that no
object uses: Blender then rebases, finds and packs the file as it does a texture.
"""
from __future__ import annotations

from typing import Any

import bpy
from bpy.props import (BoolProperty, CollectionProperty, FloatProperty, IntProperty, PointerProperty,
                       StringProperty)

from . import playback


def refresh(settings: Any, context: Any) -> None:
    playback.show_frame(context.scene)


# Timing cannot be keyed: meshes are filled before Blender evaluates a frame's animation.
TIMING = {"options": set(), "update": refresh}


class DmcName(bpy.types.PropertyGroup):
    """Every property group has a `name`."""


class DmcFile(bpy.types.PropertyGroup):
    __annotations__ = {
        "start": FloatProperty(name="Start Frame", description="Where the file's first frame plays",
                               **TIMING),
        "speed": FloatProperty(name="Speed", default=1, soft_min=0, soft_max=4, **TIMING),
        "real_time": BoolProperty(
            name="Real Time",
            description="Follow the file's times, not one of its frames for each of the scene's",
            **TIMING),
        "loop": BoolProperty(name="Loop", **TIMING),
        "interpolate": BoolProperty(
            name="Interpolate", default=True,
            description="Blend frames that share their faces, for slow motion and motion blur", **TIMING),
        # The file's objects that have a mesh of their own. The first mesh also shows all others.
        "objects": CollectionProperty(type=DmcName),
    }


class DmcMesh(bpy.types.PropertyGroup):
    __annotations__ = {
        "file": PointerProperty(type=bpy.types.Volume),
        "object_index": IntProperty(),
        # The file's name for each material slot, so that users may put materials of their own there.
        "materials": CollectionProperty(type=DmcName),
        # Digests of what was last written. What the file has not changed since is left as users edited it.
        "faces": StringProperty(),
        "surface": StringProperty(),
    }


CLASSES = DmcName, DmcFile, DmcMesh


def register() -> None:
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.Volume.dynmesh = PointerProperty(type=DmcFile)
    bpy.types.Mesh.dynmesh = PointerProperty(type=DmcMesh)


def unregister() -> None:
    del bpy.types.Mesh.dynmesh, bpy.types.Volume.dynmesh
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
