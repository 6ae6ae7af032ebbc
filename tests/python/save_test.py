"""dynmesh.save and Writer: targets, what comes back, and what is refused."""
import json
import os
from pathlib import Path

import dynmesh
import numpy as np
from support import QUADS, SIDE, TRIANGLES, PythonTest, kg_error, saved, wave


class Targets(PythonTest):
    def test_the_summary_is_what_comes_back(self):
        frames = wave(24)
        summary = dynmesh.save("a.dmc", frames, TRIANGLES, kg=0.1)
        clip = dynmesh.open("a.dmc")
        self.assertEqual((len(clip), summary.frames, summary.bytes), (24, 24, os.path.getsize("a.dmc")))
        self.assert_same(clip.faces(17), TRIANGLES)
        self.assertTrue(0.09 < kg_error(frames, clip) <= 0.1)
        self.assertAlmostEqual(summary.kg, kg_error(frames, clip), places=6)
        self.assertLess(summary.bytes, frames.nbytes / 10)

    def test_the_other_targets(self):
        frames = wave(24, np.float64)
        decoded = np.asarray(dynmesh.open(saved(frames, QUADS, max_error=0.01)), np.float64)
        self.assertTrue(0 < np.linalg.norm(decoded - frames, axis=2).max() <= 0.01)
        self.assertLessEqual(8 * len(saved(frames, QUADS, bpfv=4)), 4 * frames.size / 3)
        self.assertLessEqual(dynmesh.save("a.dmc", frames, QUADS, sted=0.002).sted, 0.002)
        self.assert_same(np.asarray(dynmesh.open(saved(frames, lossless=True)), np.float64), frames)

    def test_the_vertex_map_undoes_reordering(self):
        frames = wave(4)
        order = dynmesh.save("a.dmc", frames, TRIANGLES, lossless=True, reorder=True).vertex_maps[0]
        self.assertNotEqual(order.tolist(), sorted(order))
        self.assert_same(dynmesh.open("a.dmc")[:], frames[:, order])


class Contents(PythonTest):
    def test_polygons_of_mixed_sizes_from_lists_and_generators(self):
        faces = [[0, 1, 10, 9], [1, 2, 11], [2, 3, 4, 13, 12]]
        clip = dynmesh.open(saved((frame.tolist() for frame in wave(3)), faces, times=[0, 0.5, 2]))
        self.assertEqual([face.tolist() for face in clip.faces()], faces)
        self.assertEqual(clip.triangles().shape, (6, 3))
        self.assertEqual(clip.frame_at(1.25), 1.5)
        self.assertEqual([face.tolist() for face in dynmesh.open(saved(clip, clip.faces())).faces()], faces)

    def test_attributes_come_back_and_reach_the_command(self):
        frames, random = wave(3), np.random.default_rng(1)
        attributes = {"velocity": np.gradient(frames, axis=0), "id": random.integers(-9, 9, (3, SIDE * SIDE)),
                      "colour": random.integers(0, 256, frames.shape, np.uint8), "rest place": frames * 2,
                      "face.stress": random.random((3, len(QUADS)))}
        uvs = random.random((len(QUADS), 4, 2), np.float32)
        dynmesh.save("a.dmc", frames, QUADS, uvs=uvs, attributes=attributes, lossless=True)
        clip = dynmesh.open("a.dmc")
        self.assert_same(clip.uvs(2, per_corner=True), uvs.reshape(-1, 2))
        for name, values in attributes.items():
            self.assert_same(clip.attributes(2)[name], values[2])
        self.command("decode a.dmc -o out")
        self.command("encode out --lossless -o b.dmc")
        again = dynmesh.open("b.dmc")
        self.assert_same(again[:], frames)
        for name in "velocity", "id", "colour", "face.stress":
            self.assert_same(again.attributes(2)[name], attributes[name][2])
        self.assert_same(again.attributes(2)["rest_place_1"], attributes["rest place"][2, :, 1])

    def test_objects_materials_lines_and_hard_edges(self):
        red = dynmesh.Material("red", (1, 0, 0, 0.5), "red.png")
        parts = [dynmesh.Part(0, "left", red), dynmesh.Part(10, "right", red), dynmesh.Part(20, "right")]
        flat = np.arange(QUADS.size + 3) // 4
        mesh = dynmesh.Mesh(QUADS, lines=[[0, 40, 80]], smoothing=flat, parts=parts)
        with dynmesh.Writer("a.dmc", dynmesh.Settings(kg=0.1, start_frame=1001)) as writer:
            for frame in wave(3):
                writer.write(frame, mesh)
        clip = dynmesh.open("a.dmc")
        self.assertEqual(clip.parts(2), parts)
        self.assertEqual(clip.lines().tolist(), [[0, 40, 80]])
        self.assertAlmostEqual(clip.info(0).time * clip.fps, 1001)
        normals = clip.normals(1, per_corner=True)[:QUADS.size].reshape(-1, 4, 3)
        np.testing.assert_allclose(normals, normals[:, [0, 0, 0, 0]], atol=1e-6)

    def test_attributes_and_normals_meet_their_own_targets(self):
        frames = wave(24)
        heat, normals = frames[..., 2], frames / np.linalg.norm(frames, axis=2, keepdims=True).clip(1e-9)
        settings = dynmesh.Settings(attribute_error=1, attribute_max_errors={"bounded": 0.001})
        mesh = dynmesh.Mesh(QUADS)
        with dynmesh.Writer("a.dmc", settings) as writer:
            for points, values, directions in zip(frames, heat, normals):
                writer.write(points, mesh, attributes={"heat": values, "bounded": values}, normals=directions)
        clip = dynmesh.open("a.dmc")
        loose, bounded = ([clip.attributes(n)[name] for n in range(24)] - heat
                          for name in ("heat", "bounded"))
        self.assertTrue(0 < np.sqrt((loose ** 2).mean()) <= 0.01 * heat.std())
        self.assertTrue(0 < np.abs(bounded).max() <= 0.001)
        self.assertGreaterEqual((clip.normals(17) * normals[17]).sum(1).min(), np.cos(np.radians(1)))

    def test_the_command_measures_the_same_error(self):
        summary = dynmesh.save("a.dmc", wave(8), QUADS, kg=0.2)
        dynmesh.save("exact.dmc", wave(8), QUADS, lossless=True)
        self.assertAlmostEqual(json.loads(self.command("eval --json exact.dmc a.dmc"))["kg"], summary.kg, 6)


class Refusals(PythonTest):
    def test_bad_input_is_named_and_leaves_no_file(self):
        frames, holed = wave(3), wave(3)
        holed[2, 5, 1] = np.nan
        cases = [("frames x vertices x 3", (frames[0], QUADS), {}),
                 ("n x 3", (frames[..., :2], QUADS), {}),
                 ("n x 3", (frames.astype(complex), QUADS), {}),
                 ("no frames", ([], QUADS), {}),
                 ("frame 2", (holed, QUADS), {}),
                 ("use vertex 81", (frames, QUADS + 1), {}),
                 ("whole numbers", (frames, QUADS - 1), {}),
                 ("whole numbers", (frames, QUADS + 0.5), {}),
                 ("a row of vertex indices", (frames, QUADS.ravel()), {}),
                 ("frame 2, but no faces", (frames, [QUADS] * 2), {}),
                 ("more than the 3 frames", (frames, QUADS), {"times": range(4)}),
                 ("its UVs", (frames, QUADS), {"uvs": np.zeros((5, 2))}),
                 ("heat", (frames, QUADS), {"attributes": {"heat": np.zeros((3, 80))}}),
                 ("id", (frames, QUADS), {"attributes": {"id": np.full((3, 81), 1 << 40)}}),
                 ("finer", ([frames[0], wave(2, np.float64)[1]], QUADS), {}),
                 ("^[^-]*kg[^-]*$", (frames, QUADS), {"kg": -1}),
                 ("^[^-]*lossless[^-]*$", (frames, QUADS), {"kg": 1, "lossless": True})]
        for words, arguments, settings in cases:
            with self.subTest(words), self.assertRaisesRegex(ValueError, words):
                dynmesh.save("a.dmc", *arguments, **settings)
            self.assertEqual(os.listdir(), [])

    def test_a_file_is_replaced_only_on_request_and_only_by_a_whole_one(self):
        Path("a.dmc").write_text("earlier")
        self.assertRaises(FileExistsError, dynmesh.save, "a.dmc", wave(2))
        with self.assertRaises(KeyboardInterrupt):
            with dynmesh.Writer("a.dmc", dynmesh.Settings(overwrite=True)) as writer:
                writer.write(wave(1)[0])
                raise KeyboardInterrupt
        self.assertEqual((os.listdir(), Path("a.dmc").read_text()), (["a.dmc"], "earlier"))
        dynmesh.save("a.dmc", wave(2), overwrite=True)
        self.assertEqual(len(dynmesh.open("a.dmc")), 2)
        self.assertRaises(OSError, dynmesh.save, "missing/a.dmc", wave(2))
