"""Saves a new .blend that plays a sequence: a .dmc, a point cache on its mesh, or a .glb.

    blender -b --python-exit-code 1 -P play.py -- play.blend anim.dmc      # needs the add-on
    blender -b --python-exit-code 1 -P play.py -- play.blend out.pc2 --mesh base.obj
    blender -b --python-exit-code 1 -P play.py -- play.blend out.glb
"""
import argparse
import struct
import sys
import tempfile
from pathlib import Path

import bpy


def import_as_one_object(mesh: Path) -> None:
    """A cache covers the vertices of all objects, but Blender would make one mesh for each `o` line."""
    lines = mesh.read_bytes().splitlines(keepends=True)
    with tempfile.NamedTemporaryFile(dir=mesh.parent, suffix=".obj") as joined:  # Beside its .mtl.
        joined.writelines(line for line in lines if not line.startswith(b"o "))
        joined.flush()
        bpy.ops.wm.obj_import(filepath=joined.name)
    bpy.context.scene.objects[0].name = mesh.stem


def play_cache(cache: Path, mesh: Path) -> None:
    cache_format = cache.suffix[1:].upper()
    with cache.open("rb") as file:
        header = file.read(32)
    if cache_format == "PC2":
        vertices, frames = struct.unpack("<16xi8xi", header)
    else:
        frames, vertices = struct.unpack_from(">ii", header)

    import_as_one_object(mesh)
    scene = bpy.context.scene
    target = scene.objects[0]
    if len(target.data.vertices) != vertices:
        sys.exit(f"Blender read {len(target.data.vertices)} vertices from {mesh}; {cache} has {vertices}")
    # The importer turns y up into z up by rotating the object, so the cache's axes stay as they are.
    modifier = target.modifiers.new("dynmesh", "MESH_CACHE")
    modifier.cache_format = cache_format
    modifier.filepath = str(cache)
    modifier.frame_start = scene.frame_start = 1
    scene.frame_end = frames


def play_glb(path: Path) -> None:
    # The default shading, "NORMALS", fails in Blender 3.4 with NumPy 1.24, as Debian 12 ships them.
    bpy.ops.import_scene.gltf(filepath=str(path), import_shading="SMOOTH")
    owners = [*bpy.data.objects, *bpy.data.shape_keys]
    playing = [owner.animation_data.action for owner in owners if owner.animation_data]
    keys = [round(frame) for action in playing if action for frame in action.frame_range] or [1]
    bpy.context.scene.frame_start, bpy.context.scene.frame_end = min(keys), max(keys)


def play_dmc(path: Path, blend: Path) -> None:
    bpy.ops.preferences.addon_enable(module="io_dynmesh")
    bpy.ops.import_scene.dmc(filepath=str(path))
    for file in bpy.data.volumes:  # The add-on keeps its paths there.
        file.filepath = bpy.path.relpath(file.filepath, start=str(blend.parent))


def main() -> None:
    parser = argparse.ArgumentParser(prog="play.py", description="Makes a .blend that plays a sequence.")
    parser.add_argument("blend", type=Path)
    parser.add_argument("animation", type=Path, help="a .dmc, .pc2, .mdd, .gltf or .glb file")
    parser.add_argument("--mesh", type=Path, help="for a cache: any one decoded OBJ frame")
    parser.add_argument("--fps", type=int, default=24)
    options = parser.parse_args(sys.argv[sys.argv.index("--") + 1:])
    if options.blend.exists():
        parser.error(f"{options.blend} exists")

    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.render.fps = options.fps
    if options.animation.suffix.lower() == ".dmc":
        play_dmc(options.animation.resolve(), options.blend.resolve())
    elif options.animation.suffix.lower() in (".gltf", ".glb"):
        play_glb(options.animation.resolve())
    elif options.mesh:
        play_cache(options.animation.resolve(), options.mesh.resolve())
    else:
        parser.error("a cache needs --mesh")
    bpy.ops.wm.save_as_mainfile(filepath=str(options.blend.resolve()))


main()
