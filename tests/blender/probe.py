"""Run in Blender: writes what Blender sees as JSON, with y up.

    blender -b scene.blend -P probe.py -- seen.json              # every frame of a scene
    blender -b -P probe.py -- seen.json frame.obj                # or an OBJ or PLY file
"""
import json
import sys

import bpy


def mesh_objects():
    graph = bpy.context.evaluated_depsgraph_get()
    return [item.evaluated_get(graph) for item in bpy.context.scene.objects if item.type == "MESH"]


def positions():
    points = (item.matrix_world @ vertex.co for item in mesh_objects() for vertex in item.data.vertices)
    return [(x, z, -y) for x, y, z in points]


def surface(item):
    mesh = item.data
    if bpy.app.version < (4, 1):
        mesh.calc_normals_split()
    return {
        "name": item.name,
        "polygons": [list(polygon.vertices) for polygon in mesh.polygons],
        "materials": [mesh.materials[p.material_index].name for p in mesh.polygons if mesh.materials],
        "material_colours": {material.name: list(material.diffuse_color) for material in mesh.materials},
        "uvs": [list(corner.uv) for layer in mesh.uv_layers for corner in layer.data],
        "vertex_colours": [list(entry.color) for layer in mesh.color_attributes for entry in layer.data],
        "normals": [list(corner.normal) for corner in mesh.loops],
    }


output, *inputs = sys.argv[sys.argv.index("--") + 1:]
if inputs:
    bpy.ops.wm.read_factory_settings(use_empty=True)
    bpy.context.scene.frame_end = 1
    importer = bpy.ops.wm.obj_import if inputs[0].endswith(".obj") else bpy.ops.import_mesh.ply
    importer(filepath=inputs[0])
scene = bpy.context.scene
frames = []
for frame in range(scene.frame_start, scene.frame_end + 1):
    scene.frame_set(frame)
    frames.append(positions())
with open(output, "w") as file:
    json.dump({"frames": frames, "objects": [surface(item) for item in mesh_objects()]}, file)
