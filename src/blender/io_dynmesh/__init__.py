"""A Blender add-on that plays .dmc files, and bakes objects into them."""
from __future__ import annotations

from typing import Any

import bpy

from . import exporter, importer, panel, playback, properties

bl_info = {
    "name": "dynmesh (.dmc)",
    "description": "Play compressed mesh animation, and bake objects into it",
    "author": "The dynmesh authors",
    "version": (1, 1, 0),
    "blender": (3, 4, 0),
    "location": "File > Import and File > Export",
    "category": "Import-Export",
}

CLASSES = importer.ImportDmc, exporter.ExportDmc, panel.Reload, panel.PlaybackPanel


def draw_import(menu: Any, context: Any) -> None:
    menu.layout.operator(importer.ImportDmc.bl_idname, text="dynmesh (.dmc)")


def draw_export(menu: Any, context: Any) -> None:
    menu.layout.operator(exporter.ExportDmc.bl_idname, text="dynmesh (.dmc)")


def register() -> None:
    properties.register()
    for each in CLASSES:
        bpy.utils.register_class(each)
    bpy.types.TOPBAR_MT_file_import.append(draw_import)
    bpy.types.TOPBAR_MT_file_export.append(draw_export)
    playback.register()


def unregister() -> None:
    playback.unregister()
    bpy.types.TOPBAR_MT_file_export.remove(draw_export)
    bpy.types.TOPBAR_MT_file_import.remove(draw_import)
    for each in reversed(CLASSES):
        bpy.utils.unregister_class(each)
    properties.unregister()
