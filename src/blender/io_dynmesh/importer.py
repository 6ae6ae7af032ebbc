"""File > Import."""
from __future__ import annotations

import math
import os
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, StringProperty
from bpy_extras.io_utils import ImportHelper

from . import playback
from .library import FAILURES, dynmesh, reported_warnings, warn
from .modifiers import allow_motion_blur, show_as_points
from .splitting import readable
from .survey import object_names, point_radii
from .timing import ROUNDING, scene_rate, seconds_of

UP_AXES = [("Y", "Y", "As in OBJ and glTF"), ("Z", "Z", "As in Blender")]


class ImportDmc(bpy.types.Operator, ImportHelper):
    """Play a .dmc file on the timeline and in renders"""

    bl_idname = "import_scene.dmc"
    bl_label = "Import dynmesh"
    bl_options = {"REGISTER", "UNDO", "PRESET"}
    filename_ext = ".dmc"
    __annotations__ = {
        "filter_glob": StringProperty(default="*.dmc", options={"HIDDEN"}),
        "up": EnumProperty(name="Up Axis", description="The axis that points up in the file", items=UP_AXES),
        "split_objects": BoolProperty(name="Split Objects", default=True,
                                      description="Make a mesh for each of the file's objects"),
        "real_time": BoolProperty(
            name="Real Time",
            description="Follow the file's times, not one of its frames for each of the scene's"),
        "set_frame_range": BoolProperty(name="Set Frame Range", default=True,
                                        description="Make the scene start and end with the file"),
    }

    @classmethod
    def poll(cls, context: Any) -> bool:
        return bool(context.mode == "OBJECT")

    def execute(self, context: Any) -> set[str]:
        path = os.path.abspath(bpy.path.abspath(self.filepath))
        file = bpy.data.volumes.new(readable(os.path.basename(path)))
        meshes: list[Any] = []
        try:
            with reported_warnings(lambda message: self.report({"WARNING"}, message)):
                last_frame = self.describe(file, path, context.scene)
                for index, entry in enumerate(file.dynmesh.objects):
                    # Alembic's names are paths, whose telling end Blender would cut off.
                    name = entry.name.rpartition("/")[2] if entry.name.startswith("/") else entry.name
                    meshes.append(bpy.data.meshes.new(name or os.path.splitext(file.name)[0]))
                    meshes[-1].dynmesh.file, meshes[-1].dynmesh.object_index = file, index
                playback.play(file, meshes, context.scene)
                bare = [index for index, mesh in enumerate(meshes) if len(mesh.edges) == 0]
                radii = point_radii(playback.splitter_of(file), bare)
        except FAILURES as error:
            bpy.data.batch_remove([*meshes, file])
            self.report({"ERROR"}, readable(str(error)))
            return {"CANCELLED"}
        self.add_objects(meshes, radii, context)
        if self.set_frame_range:
            context.scene.frame_start = math.floor(file.dynmesh.start)
            context.scene.frame_end = math.ceil(last_frame - ROUNDING)
        # A render runs beside the interface, which must not draw a mesh while playback rewrites it.
        context.scene.render.use_lock_interface = True
        return {"FINISHED"}

    def describe(self, file: Any, path: str, scene: Any) -> float:
        """Sets up the data-block that holds the file, and returns the scene frame at which it ends."""
        relative = bpy.data.filepath and bpy.context.preferences.filepaths.use_relative_paths
        file.filepath = bpy.path.relpath(path) if relative else path
        with dynmesh.open(path) as clip:
            for name in object_names(clip) if self.split_objects else [""]:
                file.dynmesh.objects.add().name = name
            rate = scene_rate(scene)
            if self.real_time:
                start, length = round(clip.info(0).time * rate, 2), seconds_of(clip) * rate
            else:
                start, length = round(clip.info(0).time * clip.fps), len(clip) - 1
                if not math.isclose(clip.fps, rate, rel_tol=1e-4):
                    warn(f"the file has {clip.fps:g} frames a second and the scene {rate:g}; "
                         "Real Time keeps its speed")
        file.dynmesh.start, file.dynmesh.real_time = start, self.real_time
        return start + length

    def add_objects(self, meshes: list[Any], radii: dict[int, float], context: Any) -> None:
        for item in context.selected_objects:
            item.select_set(False)
        for index, mesh in enumerate(meshes):
            item = bpy.data.objects.new(mesh.name, mesh)
            item.rotation_euler.x = math.pi / 2 if self.up == "Y" else 0
            if index in radii:
                show_as_points(item, radii[index])
            else:
                allow_motion_blur(item)
            context.collection.objects.link(item)
            item.select_set(True)
            context.view_layer.objects.active = item
