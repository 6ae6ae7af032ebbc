"""The panel among a playing mesh's data properties."""
from __future__ import annotations

from typing import Any

import bpy

from . import playback


class Reload(bpy.types.Operator):
    """Open the .dmc files again"""

    bl_idname = "scene.dmc_reload"
    bl_label = "Reload"

    def execute(self, context: Any) -> set[str]:
        playback.reload()
        return {"FINISHED"}


class PlaybackPanel(bpy.types.Panel):
    bl_idname = "DATA_PT_dynmesh"
    bl_label = "dynmesh Playback"
    bl_space_type = "PROPERTIES"
    bl_region_type = "WINDOW"
    bl_context = "data"

    @classmethod
    def poll(cls, context: Any) -> bool:
        return context.mesh is not None and context.mesh.dynmesh.file is not None

    def draw(self, context: Any) -> None:
        file, layout = context.mesh.dynmesh.file, self.layout
        layout.use_property_split = True
        row = layout.row(align=True)
        row.prop(file, "filepath", text="File")
        row.operator(Reload.bl_idname, text="", icon="FILE_REFRESH")
        if file.name_full in playback.failures:
            layout.label(text=playback.failures[file.name_full], icon="ERROR")
        for name in "start", "speed", "real_time", "loop", "interpolate":
            layout.prop(file.dynmesh, name)
        if not context.scene.render.use_lock_interface:
            layout.label(text="Rendering can crash unless the interface is locked", icon="ERROR")
            layout.prop(context.scene.render, "use_lock_interface")
