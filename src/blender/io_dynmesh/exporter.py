"""File > Export."""
from __future__ import annotations

import os
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, IntProperty, StringProperty
from bpy_extras.io_utils import ExportHelper

from .capture import Capture, Wanted
from .importer import UP_AXES
from .joining import Joiner
from .library import FAILURES, dynmesh, reported_warnings
from .timing import scene_rate

TARGETS = [("AUTO", "Automatic", "Each part gets the precision that its size and motion need"),
           ("MAX_ERROR", "Maximum Error", "No vertex is ever further than this from its place"),
           ("KG", "KG Error", "The RMS error, in percent of the model's radius"),
           ("STED", "STED Error", "The change of edge lengths, which keeps shading smooth"),
           ("BPFV", "Size", "Bits for each vertex in each frame"),
           ("LOSSLESS", "Lossless", "Every position is exact")]


def first_simulated_frame(scene: Any) -> int:
    """A simulation that is not baked must be stepped through from its start."""
    owners = [modifier for item in scene.objects for modifier in item.modifiers]
    owners += [system for item in scene.objects for system in item.particle_systems] + [scene.rigidbody_world]
    caches = [owner.point_cache for owner in owners if getattr(owner, "point_cache", None)]
    starts = [cache.frame_start for cache in caches if not cache.is_baked]
    if any(getattr(owner, "type", None) in ("NODES", "FLUID", "DYNAMIC_PAINT") for owner in owners):
        starts.append(scene.frame_start)
    return int(min(starts, default=scene.frame_end))


class ExportDmc(bpy.types.Operator, ExportHelper):
    """Bake objects, with their modifiers and simulations, into a .dmc file"""

    bl_idname = "export_scene.dmc"
    bl_label = "Export dynmesh"
    bl_options = {"PRESET"}
    filename_ext = ".dmc"
    __annotations__ = {
        "filter_glob": StringProperty(default="*.dmc", options={"HIDDEN"}),
        "use_selection": BoolProperty(name="Selected Objects", default=True),
        "frame_start": IntProperty(name="Start Frame", options={"SKIP_SAVE"}),
        "frame_end": IntProperty(name="End Frame", options={"SKIP_SAVE"}),
        "target": EnumProperty(name="Target", items=TARGETS),
        "max_error": FloatProperty(name="Maximum Error", default=0.001, min=0, precision=5,
                                   subtype="DISTANCE"),
        "kg": FloatProperty(name="KG Error", default=0.05, min=0, precision=3),
        "sted": FloatProperty(name="STED Error", default=0.002, min=0, precision=4),
        "bpfv": FloatProperty(name="Bits", default=1, min=0),
        "effort": IntProperty(name="Effort", description="1 is fastest and 9 smallest", default=5, min=1,
                              max=9),
        "up": EnumProperty(name="Up Axis", description="The axis that points up in the file", items=UP_AXES),
        "use_uvs": BoolProperty(name="UVs", default=True),
        "use_materials": BoolProperty(name="Materials", default=True),
        "use_attributes": BoolProperty(name="Colours and Attributes", default=True),
        "attribute_error": FloatProperty(
            name="Attribute Error", min=0, soft_max=10, subtype="PERCENTAGE",
            description="The RMS error of changing attributes, as a share of their spread; 0 is exact"),
    }

    def invoke(self, context: Any, event: Any) -> Any:
        self.frame_start, self.frame_end = context.scene.frame_start, context.scene.frame_end
        return ExportHelper.invoke(self, context, event)

    def draw(self, context: Any) -> None:
        self.layout.use_property_split = True
        value = [self.target.lower()] if self.target not in ("AUTO", "LOSSLESS") else []
        for name in ["use_selection", "frame_start", "frame_end", "target", *value, "effort", "up", "use_uvs",
                     "use_materials", "use_attributes", "attribute_error"]:
            self.layout.prop(self, name)

    def execute(self, context: Any) -> set[str]:
        scene, path = context.scene, os.path.abspath(bpy.path.abspath(self.filepath))
        first, last = (getattr(self if self.properties.is_property_set(name) else scene, name)
                       for name in ("frame_start", "frame_end"))
        shown = scene.frame_current, scene.frame_subframe
        context.window_manager.progress_begin(first, last + 1)
        try:
            with reported_warnings(lambda message: self.report({"WARNING"}, message)):
                summary = self.bake(context, path, range(first, last + 1))
        except FAILURES as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        finally:
            context.window_manager.progress_end()
            scene.frame_set(shown[0], subframe=shown[1])
        self.report({"INFO"}, f"{summary.frames} frames in {summary.bytes / 1000:,.1f} kB, with a KG "
                              f"error of {summary.kg:.3g} and a maximum error of {summary.max_error:.3g}")
        return {"FINISHED"}

    def settings(self, scene: Any, frames: range) -> dynmesh.Settings:
        # A script may give `kg=0.1` and no `target`.
        is_set = self.properties.is_property_set
        given: dict[str, Any] = {
            name: getattr(self, name) for name in ("max_error", "kg", "sted", "bpfv")
            if (self.target == name.upper() if is_set("target") else is_set(name))}
        # The file browser has asked before it lets an existing file be chosen.
        return dynmesh.Settings(effort=self.effort, fps=scene_rate(scene), start_frame=frames.start,
                                frame_count=len(frames), attribute_error=self.attribute_error or None,
                                lossless=self.target == "LOSSLESS", overwrite=True, **given)

    def bake(self, context: Any, path: str, frames: range) -> dynmesh.Summary:
        scene = context.scene
        objects = context.selected_objects if self.use_selection else scene.objects
        if not objects:
            raise dynmesh.UsageError("no object is selected" if self.use_selection else "the scene is empty")
        if not frames:
            raise dynmesh.UsageError("the end frame is before the start frame")
        wanted = Wanted(self.use_uvs, self.use_materials, self.use_attributes)
        capture, joiner = Capture(objects, wanted, os.path.dirname(path)), Joiner(y_up=self.up == "Y")
        with dynmesh.Writer(path, self.settings(scene, frames)) as writer:
            for frame in range(first_simulated_frame(scene), frames.start):
                scene.frame_set(frame)
            for frame in frames:
                scene.frame_set(frame)
                positions, mesh, attributes = joiner.join(capture.pieces(context.evaluated_depsgraph_get()))
                writer.write(positions, mesh, attributes=attributes)
                context.window_manager.progress_update(frame)
            return writer.finish()
