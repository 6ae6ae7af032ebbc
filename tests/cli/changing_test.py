"""Sequences whose faces change, and STL, through the executable."""
import json
import struct

from support import FACES, SIDE, CliTest, distances, kg_error, obj_text, read_frames, read_obj, wave

TRIANGLES = [triangle for a, b, c, d in FACES for triangle in ((a, b, c), (a, c, d))]


def stl_corners(data):
    return [facet[start:start + 3] for facet in struct.iter_unpack("<12x9f2x", data[84:])
            for start in (0, 3, 6)]


class ChangingFacesTest(CliTest):
    def write_rows(self, rows):
        """Each frame is a sheet with so many rows of vertices."""
        for number, (points, count) in enumerate(zip(wave(len(rows)), rows), 1):
            faces = [face for face in FACES if max(face) < SIDE * count]
            self.write(f"anim/{number}.obj", obj_text(points[:SIDE * count], faces))
        return read_frames(self.folder / "anim")

    def test_every_frame_comes_back_with_its_own_faces(self):
        rows = [0, 9, 9, 9, 5, 5, 0, 7]
        frames = self.write_rows(rows)
        self.assertIn("8 frames of 50 vertices on average in 5 runs",
                      self.shell("dynmesh encode anim --kg 0.1 -o a.dmc").log)
        self.assertIn("in 5 runs", self.shell("dynmesh decode a.dmc -o out").log)
        for number in range(1, 9):
            self.assertEqual(*(read_obj(self.folder / f"{side}/{number}.obj")[1] for side in ("anim", "out")))
        decoded = read_frames(self.folder / "out")
        error = kg_error(*([points for points in side if points] for side in (frames, decoded)))
        self.assertTrue(0 < error <= 0.1, error)
        self.assertAlmostEqual(float(self.output("dynmesh eval --kg anim a.dmc")), error)
        info = json.loads(self.output("dynmesh info --json a.dmc"))
        self.assertEqual((info["runs"], info["vertex_frames"]), (5, SIDE * sum(rows)))
        self.assertAlmostEqual(info["bpfv"], 8 * info["bytes"] / info["vertex_frames"], places=4)
        self.assertRegex(self.output("dynmesh info a.dmc"), r"runs +5")

    def test_eval_measures_the_sted_that_was_asked_for(self):
        self.write_rows([9, 9, 9, 5, 0, 7, 7])
        self.shell("dynmesh encode anim --sted 0.002 -o a.dmc")
        stated = json.loads(self.output("dynmesh info --json a.dmc"))["sted"]
        measured = float(self.output("dynmesh eval --sted anim a.dmc"))
        self.assertLessEqual(measured, 0.002)
        self.assertAlmostEqual(measured / stated, 1, places=4)

    def test_the_vertex_map_has_a_part_for_each_run(self):
        self.write_rows([9, 9, 5, 0, 9])
        self.shell("dynmesh encode anim --reorder --lossless --vertex-map map.txt -o a.dmc")
        lines = self.read("map.txt").decode().splitlines()
        self.assertEqual([line for line in lines if not line.isdigit()], ["frame 2", "frame 3", "frame 4"])
        self.assertGreater(float(self.output("dynmesh eval --max-error anim a.dmc")), 0)
        self.assertEqual(float(self.output("dynmesh eval --max-error --vertex-map map.txt anim a.dmc")), 0)
        self.write("short.txt", "\n".join(lines[:SIDE * SIDE]))
        self.refused("dynmesh eval --vertex-map short.txt anim a.dmc", "short.txt", "frame 2 has 45")

    def test_a_stray_frame_is_named_and_a_cache_cannot_hold_it(self):
        self.write_rows([9, 9, 8, 9, 9])
        self.assertIn("3.obj is a stray frame", self.shell("dynmesh encode anim -o a.dmc").log)
        for name in ("a.pc2", "a.mdd", "a.glb"):
            self.refused(f"dynmesh decode a.dmc -o {name}", "changing faces", "frame 2", "folder")
        self.shell("dynmesh decode a.dmc --frames 3:5 -o a.pc2; dynmesh decode a.dmc --frames 2:3 -o b.pc2")

    def test_ranges_are_joined_decoded_and_salvaged(self):
        frames = self.write_rows([9, 9, 5, 5, 0, 7, 3, 3])
        self.shell("for r in 0:3 3:5 5:8; do dynmesh encode anim --lossless --frames $r -o $r.dmc; done\n"
                   "dynmesh concat ?:?.dmc -o a.dmc; dynmesh decode a.dmc --frames 2:7 -o part")
        self.assertEqual(read_frames(self.folder / "part"), frames[2:7])
        self.write("cut.dmc", self.read("a.dmc")[:-len(self.read("5:8.dmc")) // 2])
        self.refused("dynmesh decode cut.dmc -o out", "cut off")
        self.assertIn("salvaged 5 frames", self.shell("dynmesh decode cut.dmc --salvage -o out").log)
        self.assertEqual(read_frames(self.folder / "out"), frames[:5])

    def test_stl_frames(self):
        for number, points in enumerate(wave(6), 1):
            self.write(f"anim/{number}.obj", obj_text(points, TRIANGLES[::-1]))
        self.shell("dynmesh encode anim --lossless -o a.dmc; dynmesh decode a.dmc --format stl -o stl")
        self.assertLess(float(self.output("dynmesh eval --max-error anim stl")), 1e-6)
        self.assertIn("6 frames of 81 vertices,",
                      self.shell("dynmesh encode stl/*.stl --lossless -o b.dmc").log)
        self.shell("dynmesh decode b.dmc -o again; diff -r stl again")
        self.shell("dynmesh decode b.dmc --frames 2:3 -o one.stl; cmp one.stl stl/3.stl")
        self.shell("dynmesh encode stl --max-error 0.01 -o c.dmc; dynmesh decode c.dmc -o lossy")
        worst = max(distances(*([stl_corners(self.read(f"{side}/{number}.stl")) for number in range(1, 7)]
                                for side in ("stl", "lossy"))))
        self.assertTrue(0 < worst <= 0.01, worst)
        self.assertAlmostEqual(float(self.output("dynmesh eval --max-error stl lossy")), worst, places=9)
