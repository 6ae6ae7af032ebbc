"""File > Export: simulations, modifiers and instances, and what comes back on import."""
import os
import sys
from pathlib import Path

import bpy
import numpy as np
from addon_support import ROOT, AddonTest, corner_normals, polygons, read, world_positions
from io_dynmesh import dynmesh


class ExportTest(AddonTest):
    def export(self, **options):
        self.assertEqual(bpy.ops.export_scene.dmc(filepath="a.dmc", **options), {"FINISHED"})
        return dynmesh.open("a.dmc")

    def played(self, *items):
        frames = []
        for frame in range(self.scene.frame_start, self.scene.frame_end + 1):
            self.scene.frame_set(frame)
            frames.append(world_positions(*items))
        return frames


class Simulations(ExportTest):
    def add_cloth(self):
        self.scene.frame_end = 24
        bpy.ops.mesh.primitive_uv_sphere_add(radius=0.5)
        bpy.context.object.modifiers.new("Collision", "COLLISION")
        bpy.ops.mesh.primitive_grid_add(x_subdivisions=15, y_subdivisions=15, location=(0, 0, 0.7))
        cloth = bpy.context.object
        cloth.modifiers.new("Cloth", "CLOTH")
        cloth.modifiers.new("Smooth", "SUBSURF").levels = 1
        return cloth

    def test_cloth_decodes_within_its_target(self):
        cloth = self.add_cloth()
        self.export(target="MAX_ERROR", max_error=0.001)
        self.command("decode", "a.dmc", "-o", "a.pc2")
        expected = np.array(self.played(cloth))
        self.assertGreater(np.ptp(expected[-1, :, 1]), 0.4)  # It has draped.
        decoded = np.fromfile("a.pc2", "<f4", offset=32).reshape(expected.shape)
        error = np.linalg.norm(decoded - expected, axis=2).max()
        print(f"{expected.size * 4} bytes became {os.path.getsize('a.dmc')}, within {error:.6f}",
              file=sys.stderr)
        self.assertTrue(0.0005 < error <= 0.001, error)
        self.assertEqual(dynmesh.open("a.dmc").faces(17).tolist(), polygons(cloth))

    def test_a_late_range_is_simulated_from_the_start_and_returns_to_its_frames(self):
        cloth = self.add_cloth()
        self.export(frame_start=9, frame_end=11, target="LOSSLESS")
        self.assertEqual(self.scene.frame_current, 1)
        self.scene.frame_end = 11
        expected = self.played(cloth)[8:]
        self.new_scene()
        self.assert_near(self.played(*self.load("a.dmc")), expected)
        self.assertEqual(self.scene.frame_start, 9)


class Contents(ExportTest):
    def test_a_rig_comes_back_with_its_objects_materials_uvs_and_shading(self):
        self.another_blender("-P", ROOT / "tests/blender/make_scene.py", "--", os.path.abspath("rig.blend"))
        self.another_blender("rig.blend", "-P", ROOT / "scripts/blender/export.py", "--", "all.dmc")
        self.assertEqual(len(dynmesh.open("all.dmc")), 12)
        bpy.ops.wm.open_mainfile(filepath="rig.blend")

        def described(items):
            frames = self.played(*items)
            meshes = [item.data for item in items]
            # A mirrored object's corners come back in the other order.
            return frames, np.concatenate([corner_normals(item) for item in items]), [
                (item.name, [sorted((mesh.loops[c].vertex_index, *mesh.uv_layers[0].data[c].uv)
                                    for c in p.loop_indices) for p in mesh.polygons],
                 [(mesh.materials[p.material_index].name, p.use_smooth) for p in mesh.polygons],
                 [tuple(material.diffuse_color) for material in mesh.materials])
                for item, mesh in zip(items, meshes)]

        before = described([bpy.data.objects[name] for name in ("Cylinder", "Sphere")])
        self.export(use_selection=False, target="LOSSLESS")
        self.new_scene()
        after = described(self.load("a.dmc"))
        self.assert_near(after[0], before[0])
        self.assert_near(after[1], before[1], 0.01)
        for found, expected in zip(after[2], before[2], strict=True):
            self.assertEqual((*found[:3], sorted(found[3])), (*expected[:3], sorted(expected[3])))

    def test_sharp_edges_of_a_smooth_mesh(self):
        self.scene.frame_end = 1
        bpy.ops.mesh.primitive_cylinder_add(vertices=16)
        if bpy.app.version < (4, 1):
            bpy.ops.object.shade_smooth(use_auto_smooth=True)
        else:
            bpy.ops.object.shade_smooth_by_angle()
        expected = corner_normals(bpy.context.object)
        self.export(target="LOSSLESS")
        self.new_scene()
        self.assert_near(corner_normals(*self.load("a.dmc")), expected, 0.01)

    def test_instances_text_curves_and_loose_vertices_each_come_once(self):
        self.scene.frame_end = 2
        bpy.ops.mesh.primitive_cube_add()
        cube = bpy.context.object
        group = bpy.data.collections.new("group")
        group.objects.link(cube)
        bpy.ops.object.collection_instance_add(collection="group", location=(5, 0, 0))
        bpy.ops.curve.primitive_bezier_circle_add()
        bpy.ops.object.text_add()
        text = bpy.context.object
        letters = len(text.to_mesh().vertices)
        dust = bpy.data.objects.new("Dust", bpy.data.meshes.new("Dust"))
        dust.data.from_pydata([(0, 0, 7), (0, 1, 7)], [], [])
        self.scene.collection.objects.link(dust)
        self.export(use_selection=False)
        self.new_scene()
        counts = {item.name.replace("é", "e"): len(item.data.vertices) for item in self.load("a.dmc")}
        self.assertEqual(counts, {"BezierCircle": 48, "Cube": 8, "Dust": 2, "Text": letters, "group": 8})
        self.assert_near(world_positions(bpy.data.objects["group"]).mean(0), (5, 0, 0), 0.01)

    def test_colours_attributes_and_textures(self):
        self.scene.frame_end = 2
        bpy.ops.mesh.primitive_plane_add()
        mesh = bpy.context.object.data
        colours = np.linspace(0, 1, 16, dtype=np.float32)
        mesh.color_attributes.new("paint", "FLOAT_COLOR", "POINT").data.foreach_set("color", colours)
        mesh.attributes.new("piece", "INT", "FACE").data[0].value = 7
        mesh.attributes.new("velocity", "FLOAT_VECTOR", "POINT").data[0].vector = 0, 0, 1
        image = bpy.data.images.new("weave", 2, 2)
        image.filepath_raw = os.path.abspath("a weave.png")
        image.save()
        mesh.materials.append(bpy.data.materials.new("cloth"))
        mesh.materials[0].use_nodes = True
        tree = mesh.materials[0].node_tree
        node = tree.nodes.new("ShaderNodeTexImage")
        node.image = image
        tree.links.new(node.outputs["Color"], tree.nodes["Principled BSDF"].inputs["Base Color"])
        clip = self.export()
        self.assertEqual(clip.attributes(1)["velocity"][0].tolist(), [0, 1, 0])
        self.new_scene()
        layers = self.load("a.dmc")[0].data.attributes
        self.assert_near(read(layers["colour"].data, "color", np.float32, 4).ravel(), colours)
        self.assertEqual(layers["piece"].data[0].value, 7)
        self.assertEqual([image.name for image in bpy.data.images if image.filepath], ["a weave.png"])

    def test_what_is_left_out_is_named_once_for_all_objects(self):
        self.scene.frame_end = 2
        for _ in range(3):
            bpy.ops.mesh.primitive_plane_add()
            bpy.context.object.data.uv_layers.new()
        self.save_scene("a.blend")
        log = self.another_blender("a.blend", "-P", ROOT / "scripts/blender/export.py", "--", "a.dmc")
        self.assertEqual([line for line in log.splitlines() if "UV" in line],
                         ["Warning: Plane and 2 more: only the active UV map is kept"])

    def test_a_failure_leaves_the_earlier_file(self):
        Path("a.dmc").write_text("earlier")
        self.assertRaisesRegex(RuntimeError, "no object is selected", self.export)
        bpy.ops.object.empty_add()
        self.assertRaisesRegex(RuntimeError, "no vertices", self.export, frame_end=2)
        bpy.ops.mesh.primitive_cube_add()
        self.assertRaisesRegex(RuntimeError, "before the start", self.export, frame_start=5, frame_end=2)
        self.assertRaisesRegex(RuntimeError, "kg", self.export, kg=0)
        self.assertEqual((os.listdir(), Path("a.dmc").read_text()), (["a.dmc"], "earlier"))
