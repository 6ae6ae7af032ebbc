"""The forms that eval takes and gives."""
import csv
import json
import math

from support import VERTICES, CliTest, kg_error, pc2, wave


class Eval(CliTest):
    def setUp(self):
        super().setUp()
        frames = wave(12)
        self.original = self.write_frames("anim", frames)
        x, y, z = frames[10][7]
        frames[10][7] = (x + 0.3, y, z - 0.4)
        self.moved = self.write_frames("moved", frames)

    def test_one_metric_is_a_bare_number(self):
        self.assertEqual(self.output("dynmesh eval --max-error anim moved"), "0.5\n")
        self.assertAlmostEqual(float(self.output("dynmesh eval --rms anim moved")),
                               0.5 / math.sqrt(12 * VERTICES))
        self.assertEqual(self.output("dynmesh eval --sted anim anim"), "0\n")

    def test_several_metrics_are_a_table(self):
        self.assertRegex(self.output("dynmesh eval anim moved"), r"max error +0.5 +vertex 7 in frame 10\n")
        lines = self.output("dynmesh eval --rms --kg anim moved").splitlines()
        self.assertEqual([line.split()[0] for line in lines], ["KG", "RMS"])

    def test_json(self):
        result = json.loads(self.output("dynmesh eval --json anim moved"))
        self.assertAlmostEqual(result["kg"], kg_error(self.original, self.moved))
        self.assertEqual((result["worst_vertex"], result["worst_frame"]), (7, 10))
        self.assertGreater(result["sted"], 0)
        self.assertNotIn("bpfv", result)
        self.shell("dynmesh encode anim -o a.dmc")
        for sides in ("anim a.dmc", "a.dmc anim"):
            result = json.loads(self.output(f"dynmesh eval --json {sides}"))
            self.assertAlmostEqual(result["bpfv"], 8 * len(self.read("a.dmc")) / (12 * VERTICES))

    def test_an_infinite_error_is_null_in_json_and_fails_any_limit(self):
        self.write("a.obj", "v 1 1 1\n")
        self.write("b.obj", "v 1 1 2\n")
        result = json.loads(self.output("dynmesh eval --json a.obj b.obj"), parse_constant=self.fail)
        self.assertEqual((result["kg"], result["sted"], result["rms"]), (None, None, 1))
        self.refused("dynmesh eval --fail-above 1e300 a.obj b.obj", "inf")

    def test_the_shell_may_expand_either_side(self):
        self.shell("dynmesh encode moved --lossless -o moved.dmc; mkdir both")
        self.shell("for n in {1..12}; do cp anim/$n.obj both/a$n.obj; cp moved/$n.obj both/b$n.obj; done")
        for sides in ("anim/*.obj moved/*.obj", "anim/*.obj moved", "anim moved/*.obj",
                      "anim/*.obj moved.dmc", "moved.dmc anim/*.obj", "'anim/*.obj' moved/*.obj",
                      "both/a*.obj both/b*.obj"):
            self.assertEqual(self.output(f"dynmesh eval --max-error {sides}"), "0.5\n", sides)
        self.assertEqual(self.output("dynmesh eval --max-error anim/*.obj anim/*.obj"), "0\n")
        self.refused("dynmesh eval anim/*.obj", "cannot tell", status=2)
        self.refused("dynmesh eval anim moved both", "cannot tell", status=2)
        self.refused("dynmesh eval anim/*.obj moved/?.obj", "12", "9")

    def test_fail_above(self):
        self.shell("dynmesh eval --max-error --fail-above 0.51 anim moved")
        result = self.refused("dynmesh eval --max-error --fail-above 0.49 anim moved", "0.5 is above 0.49")
        self.assertEqual(result.stdout, b"0.5\n")
        self.refused("dynmesh eval --fail-above 0.1 anim moved", "KG")

    def test_per_frame_csv(self):
        self.shell("dynmesh eval anim moved --per-frame errors.csv")
        rows = list(csv.DictReader(self.read("errors.csv").decode().splitlines()))
        self.assertEqual([(int(row["frame"]), float(row["max_error"])) for row in rows],
                         [(frame, 0.5 * (frame == 10)) for frame in range(12)])
        self.assertEqual(self.shell("dynmesh eval anim moved --per-frame -").stdout, self.read("errors.csv"))
        self.refused("dynmesh eval anim moved --per-frame errors.csv --html new.html", "errors.csv")

    def test_a_range_keeps_the_frame_numbers_of_the_original(self):
        self.shell("dynmesh encode moved --frames 9: --lossless -o end.dmc")
        result = json.loads(self.output("dynmesh eval --json --frames 9: anim end.dmc"))
        self.assertEqual((result["frames"], result["worst_frame"]), (3, 10))

    def test_html(self):
        self.assertEqual(self.output("dynmesh eval --max-error anim moved --html page.html"), "0.5\n")
        self.assertIn(b"</html>", self.read("page.html"))

    def test_sted_of_caches_needs_faces(self):
        self.write("a.pc2", pc2(self.original))
        self.write("b.pc2", pc2(self.moved))
        self.refused("dynmesh eval --sted a.pc2 b.pc2", "--mesh")
        self.assertAlmostEqual(float(self.output("dynmesh eval --sted --mesh anim/1.obj a.pc2 - < b.pc2")),
                               float(self.output("dynmesh eval --sted anim moved")), places=5)

    def test_a_bad_vertex_map(self):
        for lines, words in [("0\n1\n1\n", ["map.txt:3", "twice"]), ("0\n81\n", ["map.txt:2", "80"]),
                             ("zero\n", ["map.txt:1"]), ("0\n1\n", ["lists 2", "81"])]:
            self.write("map.txt", lines)
            self.refused("dynmesh eval --vertex-map map.txt anim moved", *words)
