"""Run in Blender: saves a scene with a skin, a shape key, a moving mirrored object, quads, an n-gon,
hard and soft edges, UVs and three materials. It can save the first frame as a PLY with vertex colours.

    blender -b -P make_scene.py -- scene.blend [frame.ply]
"""
import sys

import bpy

FRAMES = 12


def add_material(target, name, colour):
    material = bpy.data.materials.new(name)
    material.diffuse_color = colour
    target.data.materials.append(material)


def animate(owner, path, first, last):
    for frame, value in ((1, first), (FRAMES, last)):
        setattr(owner, path, value)
        owner.keyframe_insert(path, frame=frame)


bpy.ops.wm.read_factory_settings(use_empty=True)
bpy.context.scene.frame_end = FRAMES

bpy.ops.object.armature_add()
armature = bpy.context.object
bpy.ops.object.mode_set(mode="EDIT")
tip = armature.data.edit_bones.new("Tip")
tip.head, tip.tail, tip.parent = (0, 0, 1), (0, 0, 2), armature.data.edit_bones["Bone"]
bpy.ops.object.mode_set(mode="OBJECT")
animate(armature.pose.bones["Tip"], "rotation_quaternion", (1, 0, 0, 0), (0.8, 0.6, 0, 0))

bpy.ops.mesh.primitive_uv_sphere_add(segments=12, ring_count=8, location=(0, 0, 1))
ball = bpy.context.object
bpy.ops.object.transform_apply()
bpy.ops.object.shade_smooth()
add_material(ball, "red", (1, 0, 0, 1))
add_material(ball, "green", (0, 1, 0, 1))
for polygon in ball.data.polygons:
    polygon.material_index = int(polygon.center.x > 0)
lower, upper = ball.vertex_groups.new(name="Bone"), ball.vertex_groups.new(name="Tip")
ball.shape_key_add(name="Basis")
swell = ball.shape_key_add(name="Swell")
for vertex in ball.data.vertices:
    lower.add([vertex.index], 1 - vertex.co.z / 2, "REPLACE")
    upper.add([vertex.index], vertex.co.z / 2, "REPLACE")
    swell.data[vertex.index].co.x *= 1.5
animate(swell, "value", 0, 1)
ball.parent = armature
ball.modifiers.new("Armature", "ARMATURE").object = armature

bpy.ops.mesh.primitive_cylinder_add(vertices=7)
prism = bpy.context.object
prism.scale = (-0.5, 0.5, 0.5)
add_material(prism, "blue", (0, 0, 1, 1))
animate(prism, "location", (3, 0, 0), (3, 2, 1))
animate(prism, "rotation_euler", (0, 0, 0), (1, 0.5, 0))

scene_path, *ply_paths = sys.argv[sys.argv.index("--") + 1:]
bpy.ops.wm.save_as_mainfile(filepath=scene_path)

for index, entry in enumerate(prism.data.vertex_colors.new().data):
    entry.color = (index % 3 / 2, index % 5 / 4, 1, 1)
for path in ply_paths:
    bpy.ops.export_mesh.ply(filepath=path)
