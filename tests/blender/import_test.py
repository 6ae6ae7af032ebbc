"""File > Import: the timeline, renders, and scenes that are saved and opened again."""
import json
import os
import shutil
from pathlib import Path

import bpy
import numpy as np
from addon_support import (ROOT, AddonTest, corner_normals, evaluated, local_positions, polygons, read,
                           read_obj, world_positions)
from io_dynmesh import dynmesh, playback

SQUARE = np.array([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)], np.float32)
PIXELS = 64


def save_sliding_square(path="a.dmc", **settings):
    """In frame n it is at x = 4 n - 8."""
    frames = np.array([SQUARE + (4 * n - 8, 0, 0) for n in range(5)], np.float32)
    dynmesh.save(path, frames, [[0, 1, 2, 3]], lossless=True, **settings)
    return frames


class Scenes(AddonTest):
    def test_another_blender_finds_frame_17_where_decode_puts_it(self):
        self.command("encode", ROOT / "data/flag", "-o", "flag.dmc")
        self.command("decode", "flag.dmc", "--frames", "17:18", "-o", "17.obj")
        expected, faces = read_obj("17.obj")
        self.another_blender("-P", ROOT / "scripts/blender/play.py", "--", "flag.blend", "flag.dmc")
        self.another_blender("flag.blend", "-P", ROOT / "tests/blender/probe.py", "--", "seen.json")
        seen = json.loads(Path("seen.json").read_text())
        self.assertEqual(len(seen["frames"]), len(dynmesh.open("flag.dmc")))
        self.assert_near(seen["frames"][17], expected, 1e-6)
        self.assertEqual([face for item in seen["objects"] for face in item["polygons"]], faces)

    def test_a_scene_follows_save_as_and_a_moved_folder_and_may_pack_the_file(self):
        self.save_scene("shot/a.blend")
        frames = save_sliding_square("shot/a.dmc")
        self.load("shot/a.dmc")
        self.save_scene("shot/scenes/b.blend")
        shutil.move("shot", "moved")
        bpy.ops.wm.open_mainfile(filepath="moved/scenes/b.blend")
        self.scene.frame_set(3)
        self.assert_near(world_positions(*self.scene.objects), frames[3])
        bpy.ops.file.pack_all()
        self.save_scene("packed.blend")
        shutil.rmtree("moved")
        bpy.ops.wm.open_mainfile(filepath="packed.blend")
        self.scene.frame_set(1)
        self.assert_near(world_positions(*self.scene.objects), frames[1])

    def test_a_linked_object_plays_and_is_exported(self):
        frames = save_sliding_square()
        self.load("a.dmc")
        self.save_scene("library.blend")
        self.new_scene()
        with bpy.data.libraries.load(os.path.abspath("library.blend"), link=True) as (offered, taken):
            taken.objects = offered.objects
        self.scene.collection.objects.link(taken.objects[0])
        self.scene.frame_set(2)
        self.assert_near(world_positions(*self.scene.objects), frames[2])
        dynmesh.save("a.dmc", frames[:, 1:], [[0, 1, 2]], uvs=SQUARE[1:, :2], lossless=True, overwrite=True)
        bpy.ops.export_scene.dmc(filepath="b.dmc", use_selection=False, frame_end=4, target="LOSSLESS")
        exported = dynmesh.open("b.dmc")
        self.assert_near(exported[:], frames[1:, 1:])
        self.assert_near(exported.uvs(), SQUARE[1:, :2])
        self.assertEqual(exported.faces().tolist(), [[0, 1, 2]])

    def test_edits_survive_playing_and_reopening(self):
        save_sliding_square(uvs=SQUARE[:, :2])
        item, = self.load("a.dmc")
        item.vertex_groups.new(name="pins").add([2], 1, "REPLACE")
        item.data.uv_layers[0].data[0].uv = 7, 7
        self.save_scene("a.blend")
        bpy.ops.wm.open_mainfile(filepath="a.blend")
        self.scene.frame_set(4)
        mesh = self.scene.objects[0].data
        self.assertEqual([len(vertex.groups) for vertex in mesh.vertices], [0, 0, 1, 0])
        self.assertEqual(tuple(mesh.uv_layers[0].data[0].uv), (7, 7))

    def test_a_missing_file_is_reported_and_a_new_one_is_played(self):
        frames = save_sliding_square()
        item, = self.load("a.dmc")
        os.remove("a.dmc")
        self.scene.frame_set(2)
        self.assertIn("a.dmc", playback.failures["a.dmc"])
        dynmesh.save("a.dmc", frames[:, :3], [[0, 1, 2]], lossless=True)
        self.scene.frame_set(3)
        self.assertEqual((playback.failures, polygons(item)), ({}, [[0, 1, 2]]))

    def test_a_damaged_file_adds_nothing(self):
        save_sliding_square()
        Path("a.dmc").write_bytes(Path("a.dmc").read_bytes()[:-30])
        for name in "a.dmc", "missing.dmc":
            self.assertRaisesRegex(RuntimeError, name, self.load, name)
        self.assertEqual((len(bpy.data.meshes), len(bpy.data.volumes)), (0, 0))


class Frames(AddonTest):
    def test_timing(self):
        frames = save_sliding_square(fps=12)
        item, = self.load("a.dmc")
        self.assertEqual((self.scene.frame_start, self.scene.frame_end), (0, 4))
        timing = item.data.dynmesh.file.dynmesh
        for setting, value, scene_frame, shown in [
                ("start", 10, 9, 0), ("start", 10, 99, 4), ("speed", 0.25, 15, 1.25),
                ("interpolate", False, 15, 1),
                ("loop", True, 38, 2), ("speed", 1, 9, 4), ("real_time", True, 26, 3)]:
            setattr(timing, setting, value)
            self.scene.frame_set(scene_frame)
            self.assert_near(local_positions(item), frames[0] + (4 * shown, 0, 0))

    def test_every_golden_file_gives_a_valid_mesh_with_the_decoders_positions(self):
        for path in sorted((ROOT / "tests/golden").glob("*/*.dmc")):
            with self.subTest(path), dynmesh.open(path) as clip:
                item, = self.load(path, split_objects=False)
                for frame in len(clip) - 1, 0, len(clip) // 2:
                    self.scene.frame_set(int(item.data.dynmesh.file.dynmesh.start) + frame)
                    self.assertEqual(local_positions(item).tobytes(), clip.positions(frame).tobytes())
                # Blender takes two polygons on the same vertices for a fault, though a harmless one.
                shown = {frozenset(polygon) for polygon in polygons(item)}
                item.data.validate()
                self.assertEqual({frozenset(polygon.vertices) for polygon in item.data.polygons}, shown)
                bpy.data.batch_remove([item, item.data])
                self.assertEqual(playback.failures, {})

    def test_colours_and_attributes_follow_the_frame(self):
        heat = np.arange(20, dtype=np.float32).reshape(5, 4)
        colours = np.zeros((5, 4, 3), np.uint8)
        colours[3] = 255, 188, 0
        save_sliding_square(attributes={"heat": heat, "position": heat, "x" * 99: heat, "colour": colours,
                                        "face.piece": np.arange(5)[:, None]})
        item, = self.load("a.dmc")
        count = len(item.data.attributes)
        self.scene.frame_set(3)
        layers = evaluated(item).data.attributes
        for name in "heat", "dmc_position":
            self.assertEqual(read(layers[name].data, "value", np.float32).tolist(), heat[3].tolist())
        self.assertEqual((layers["piece"].data[0].value, len(item.data.attributes)), (3, count))
        self.assert_near(layers["colour"].data[0].color, (1, 0.503, 0, 1), 1e-3)

    def test_stored_normals_follow_the_frame(self):
        normals = [np.tile((np.sin(angle), 0, np.cos(angle)), (4, 1)) for angle in (0.2, 0.4, 0.6)]
        with dynmesh.Writer("a.dmc") as writer:
            for frame in normals:
                writer.write(SQUARE, dynmesh.Mesh([[0, 1, 2, 3]]), normals=frame)
        item, = self.load("a.dmc", up="Z")
        self.scene.frame_set(2)
        self.assert_near(corner_normals(item), normals[2], 0.02)


class Renders(AddonTest):
    def lit_columns(self, frames, persistent=False, blur=False):
        """Renders the scene from above with Cycles, and gives each frame's first and last covered x."""
        bpy.ops.object.camera_add(location=(0, 0, 9))
        camera = self.scene.camera = bpy.context.object
        camera.data.type, camera.data.ortho_scale = "ORTHO", 32
        render = self.scene.render
        render.engine, render.film_transparent, render.filepath = "CYCLES", True, os.path.abspath("render_#")
        render.resolution_x, render.resolution_y, render.resolution_percentage = PIXELS, 8, 100
        render.use_persistent_data, render.use_motion_blur, render.motion_blur_shutter = persistent, blur, 1
        cycles = self.scene.cycles
        cycles.samples, cycles.use_denoising, cycles.filter_width = 32, False, 0.01
        self.scene.frame_start, self.scene.frame_end = frames[0], frames[-1]
        bpy.ops.render.render(animation=True)
        spans = []
        for frame in frames:
            pixels = np.reshape(bpy.data.images.load(os.path.abspath(f"render_{frame}.png")).pixels,
                                (8, -1, 4))
            lit = np.flatnonzero(pixels[3:5, :, 3].mean(0) > 0.02)
            spans.append((lit[0] / 2 - 16, (lit[-1] + 1) / 2 - 16))
        return spans

    def test_each_frame_is_rendered_in_its_place(self):
        save_sliding_square()
        self.load("a.dmc", up="Z")
        for persistent in False, True:
            self.assertEqual(self.lit_columns(range(4), persistent), [(-9, -7), (-5, -3), (-1, 1), (3, 5)])

    def test_points_are_rendered(self):
        dynmesh.save("a.dmc", [[(n - 8, 0, 0), (n + 8, 0, 0)] for n in range(3)], lossless=True)
        self.load("a.dmc", up="Z")
        self.assertEqual(self.lit_columns([2]), [(-8, 12)])
        self.new_scene()
        dynmesh.save("b.dmc", [[(0, 0, 0), (9, 0, 0)]], attributes={"radius": [[2.9, 0.9]]}, lossless=True)
        self.load("b.dmc", up="Z")
        self.assertEqual(self.lit_columns([0]), [(-3, 10)])

    def test_motion_blur(self):
        save_sliding_square()
        self.load("a.dmc", up="Z")
        self.assertEqual(self.lit_columns([2], blur=True), [(-3, 3)])
