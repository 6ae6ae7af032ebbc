"""The flags for attributes and normals, and what encode, info and eval say of them."""
import json
import math
import statistics
import struct

from support import CliTest, FACES, VERTICES, wave

FRAMES = wave(12)


def unit(vector):
    return tuple(value / math.hypot(*vector) for value in vector)


def degrees(a, b):
    return math.degrees(2 * math.asin(math.dist(unit(a), unit(b)) / 2))


def heat(frame, vertex):
    return (math.sin(0.4 * frame + 0.3 * (vertex % 9)) * math.cos(0.2 * (vertex // 9)),)


def leaning(frame, row):
    return unit((math.sin(row + 0.1 * frame), 0.5 * math.cos(3 * row), 1))


class AttributesTest(CliTest):
    def write_ply(self, names, values, faces=FACES):
        names = ["x", "y", "z", *names]
        for number, points in enumerate(FRAMES):
            header = ["ply", "format binary_little_endian 1.0", f"element vertex {VERTICES}",
                      *(f"property float {name}" for name in names), f"element face {len(faces)}",
                      "property list uchar int vertex_indices", "end_header", ""]
            rows = [struct.pack(f"<{len(names)}f", *point, *values(number, i))
                    for i, point in enumerate(points)]
            self.write(f"in/{number:02}.ply", "\n".join(header).encode() + b"".join(rows)
                       + b"".join(struct.pack("<B4i", 4, *face) for face in faces))

    def ply_rows(self, folder, width):
        """What follows the position of each vertex in each frame."""
        rows = []
        for path in sorted((self.folder / folder).glob("*.ply")):
            body = path.read_bytes().partition(b"end_header\n")[2][:4 * (3 + width) * VERTICES]
            rows += [row[3:] for row in struct.iter_unpack(f"<{3 + width}f", body)]
        return rows

    def corner_normals(self, folder):
        found = []
        for path in sorted((self.folder / folder).glob("*.obj")):
            lines = [line.split() for line in path.read_text().splitlines()]
            normals = [tuple(map(float, words[1:])) for words in lines if words[0] == "vn"]
            found += [normals[int(word.split("/")[2]) - 1]
                      for words in lines if words[0] == "f" for word in words[1:]]
        return found

    def test_exact_attributes_that_are_most_of_the_file_name_the_flag(self):
        self.write_ply(["heat"], heat)
        self.assertRegex(self.shell("dynmesh encode in -o a.dmc").log,
                         r"exact attributes \(heat\) are \d\d % of the file, so try --attribute-error")
        self.assertRegex(self.output("dynmesh info a.dmc"), r"heat +\d+ +exact")
        self.assertRegex(self.output("dynmesh eval in a.dmc"), r"heat +exact")
        self.assertNotIn("try", self.shell("dynmesh encode in --attribute heat=exact -fo a.dmc").log)

    def test_info_and_eval_give_the_error_of_the_decoded_files(self):
        self.write_ply(["heat"], heat)
        self.shell("dynmesh encode in --attribute-error 2 -o a.dmc; dynmesh decode a.dmc -o out")
        given, decoded = ([row[0] for row in self.ply_rows(folder, 1)] for folder in ("in", "out"))
        rms = math.dist(given, decoded) / math.sqrt(len(given))
        percent = 100 * rms / statistics.pstdev(given)
        self.assertTrue(1.5 < percent <= 2, percent)
        [listed] = json.loads(self.output("dynmesh info --json a.dmc"))["attributes"]
        self.assertEqual(listed["name"], "heat")
        self.assertAlmostEqual(listed["rms"], rms, places=6)
        for side in ("a.dmc", "out"):
            [measured] = json.loads(self.output(f"dynmesh eval --json in {side}"))["attributes"]
            self.assertAlmostEqual(measured["percent"], percent, places=5)
        self.shell("dynmesh encode in --attribute heat=0.01 --reorder --vertex-map map -fo a.dmc")
        [measured] = json.loads(self.output("dynmesh eval --json in a.dmc --vertex-map map"))["attributes"]
        self.assertTrue(0 < measured["max_error"] <= 0.01)

    def test_a_dropped_attribute_is_gone_and_a_wrong_name_is_refused(self):
        self.write_ply(["heat"], heat)
        self.shell("dynmesh encode in --attribute heat=drop -o a.dmc; dynmesh decode a.dmc -o out")
        self.assertNotIn(b"heat", self.read("out/03.ply"))
        self.assertRegex(self.output("dynmesh eval in a.dmc"), "heat +none")
        self.refused("dynmesh encode in --attribute het=drop -o b.dmc", "'het'", "'heat'", status=2)
        log = self.shell("dynmesh encode in --normals store -o c.dmc").log
        self.assertIn("--normals store has no effect", log)

    def test_stored_normals_of_vertices_and_of_loose_points(self):
        for faces in (FACES, []):
            self.write_ply(["nx", "ny", "nz"], leaning, faces)
            log = self.shell("dynmesh encode in --normals store -fo a.dmc; dynmesh decode a.dmc -fo out").log
            self.assertNotIn("warning", log)
            widest = max(map(degrees, self.ply_rows("in", 3), self.ply_rows("out", 3)))
            self.assertTrue(0.1 < widest <= 1, widest)
            self.shell("dynmesh encode in --normals store --lossless -fo a.dmc; dynmesh decode a.dmc -fo out")
            self.assertEqual(self.ply_rows("in", 3), self.ply_rows("out", 3))

    def test_stored_normals_of_corners_whose_hard_edges_come_and_go(self):
        for number, points in enumerate(FRAMES):
            flat = number in (3, 4)
            faces = [" ".join(f"{v + 1}//{(i if flat else v) + 1}" for v in face)
                     for i, face in enumerate(FACES)]
            self.write(f"in/{number:02}.obj", "".join("v %.5f %.5f %.5f\n" % point for point in points)
                       + "".join("vn %.6f %.6f %.6f\n" % leaning(number, row) for row in range(VERTICES))
                       + "".join(f"f {face}\n" for face in faces))
        self.assertIn("--normals store", self.shell("dynmesh encode in -o a.dmc").log)
        self.shell("dynmesh encode in --normals store -fo a.dmc; dynmesh decode a.dmc -o out")
        given, decoded = self.corner_normals("in"), self.corner_normals("out")
        self.assertEqual(len(given), len(decoded))
        widest = max(map(degrees, given, decoded))
        self.assertLessEqual(widest, 1)
        [measured] = json.loads(self.output("dynmesh eval --json in a.dmc"))["attributes"]
        self.assertAlmostEqual(measured["max_error"], widest, places=1)
        self.assertIn("stored normals", self.shell("dynmesh decode a.dmc -o a.glb").log)
        self.shell("dynmesh encode in --normals store --lossless -fo a.dmc; dynmesh decode a.dmc -fo out")
        self.assertEqual(given, self.corner_normals("out"))
