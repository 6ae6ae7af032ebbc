"""Exports a Blender scene's animation for dynmesh: a .dmc, a folder of OBJ frames, or a .glb.

    blender -b scene.blend --python-exit-code 1 -P export.py -- anim.dmc      # needs the add-on
    blender -b scene.blend --python-exit-code 1 -P export.py -- anim/
    blender -b scene.blend --python-exit-code 1 -P export.py -- scene.glb
"""
import sys
from pathlib import Path

import bpy

output = Path(sys.argv[sys.argv.index("--") + 1]).resolve()
scene = bpy.context.scene
if output.suffix.lower() == ".dmc":
    if output.exists():
        sys.exit(f"{output} exists")
    bpy.ops.preferences.addon_enable(module="io_dynmesh")
    bpy.ops.export_scene.dmc(filepath=str(output), use_selection=False)
elif output.suffix.lower() == ".glb":
    bpy.ops.export_scene.gltf(filepath=str(output), export_format="GLB", export_force_sampling=True,
                              export_nla_strips=False)  # One clip for all objects.
else:
    output.mkdir(parents=True)
    # Triangulating would let the diagonals of quads flip from frame to frame.
    bpy.ops.wm.obj_export(filepath=str(output / "frame.obj"), export_animation=True,
                          start_frame=scene.frame_start, end_frame=scene.frame_end,
                          export_triangulated_mesh=False)
