"""Encoding, decoding and describing files."""
import json
import math

from support import (FACES, ROOT, VERTICES, CliTest, distances, kg_error, read_frames, read_obj, read_pc2,
                     wave)


class Everyday(CliTest):
    def test_frames_come_back_with_their_names_order_and_faces(self):
        original = self.write_frames("anim", wave(12))
        encode = self.shell("dynmesh encode anim/*.obj -o out.dmc")
        self.shell("dynmesh decode out.dmc -o frames/")
        self.assertEqual({path.name for path in (self.folder / "frames").iterdir()},
                         {f"{number}.obj" for number in range(1, 13)})
        self.assertEqual(read_obj(self.folder / "frames/10.obj")[1], FACES)
        error = kg_error(original, read_frames(self.folder / "frames"))
        self.assertLessEqual(error, 0.05)
        self.assertAlmostEqual(float(self.output("dynmesh eval --kg anim/ frames/")), error, places=8)
        self.assertEqual(encode.stdout, b"")
        self.assertRegex(encode.log, r"\Aout.dmc: 12 frames of 81 vertices, .* -> .*:1\), .* bpfv, KG .*\n\Z")

    def test_the_summary_gives_the_ratio_of_the_real_sizes(self):
        self.write_frames("anim", wave(12))
        size = sum(path.stat().st_size for path in (self.folder / "anim").iterdir())
        for source in ("anim", "anim/*.obj", "'anim/*.obj'"):
            log = self.shell(f"dynmesh encode {source} -f -o out.dmc").log
            self.assertIn(f"({size / len(self.read('out.dmc')):.3g}:1)", log)

    def test_the_sample_keeps_all_but_its_positions(self):
        sample = ROOT / "data" / "flag"
        self.shell(f"dynmesh encode '{sample}' -o flag.dmc; dynmesh decode flag.dmc -o frames")
        self.assertEqual(self.read("frames/flag.mtl"), (sample / "flag.mtl").read_bytes())

        def rest(path):
            lines = [line.split() for line in path.read_text().splitlines()]
            return ([list(map(float, words[1:])) for words in lines if words[0] == "vt"],
                    [words for words in lines if words[0] not in ("v", "vt", "#")])

        self.assertEqual(rest(self.folder / "frames/flag_030.obj"), rest(sample / "flag_030.obj"))
        self.assertLess(len(self.read("flag.dmc")), 40_000)

    def test_each_target_holds_on_what_decode_writes(self):
        original = self.write_cache(wave(40))

        def round_trip(flags):
            self.shell(f"dynmesh encode wave.pc2 --mesh base.obj {flags} -f -o a.dmc")
            return read_pc2(self.shell("dynmesh decode a.dmc -o -").stdout)

        self.assertTrue(0.4 < kg_error(original, round_trip("--kg 0.5")) <= 0.5)
        self.assertTrue(0.002 < max(distances(original, round_trip("--max-error 0.01"))) <= 0.01)
        self.assertEqual(round_trip("--lossless"), original)
        round_trip("--bpfv 3")
        self.assertTrue(2 < 8 * len(self.read("a.dmc")) / (VERTICES * 40) <= 3)
        round_trip("--sted 0.002")
        self.assertTrue(0.001 < float(self.output("dynmesh eval --sted wave.pc2 a.dmc")) <= 0.002)

    def test_each_method_flag_reaches_the_encoder(self):
        self.write_cache(wave(16) * 4)  # LCPS differs from LPC only where poses return.

        def encode(flags):
            self.shell(f"dynmesh encode wave.pc2 --mesh base.obj {flags} -f -o a.dmc")
            return json.loads(self.output("dynmesh info --json a.dmc"))["segments"]

        for method in ("pca", "stream", "poses", "wavelet"):
            self.assertEqual(encode(f"--method {method}")[0]["method"], method)
        for predictor in ("blend", "rbf", "lsp", "weighted", "average", "parallelogram"):
            self.assertEqual(encode(f"--predictor {predictor}")[0]["predictor"], predictor)
        blocks = encode("--method stream --block 16 --key-interval 2")
        self.assertEqual([(block["frames"], block["key"]) for block in blocks], [(16, True), (16, False)] * 2)
        tracked = "--method stream --block 16 --bpfv 8 --rank 3 --iterations 1"
        for common, change in [("--predictor parallelogram", "--traversal s0"),
                               ("--predictor parallelogram", "--gate-cost length"),
                               ("--method stream --block 16 --bpfv 8", "--rank 3"),
                               (tracked, "--power 3"),
                               (tracked, "--iterations 0"),
                               ("--method poses --clusters 1", "--clusters 4"),
                               ("--method poses --clusters 4", "--no-lcps"),
                               ("--method wavelet", "--no-compensation"),
                               ("", "--effort 1")]:
            with self.subTest(change):
                encode(common)
                before = self.read("a.dmc")
                encode(f"{common} {change}")
                self.assertNotEqual(self.read("a.dmc"), before)

    def test_any_number_of_pose_clusters_meets_a_loose_target_without_going_lossless(self):
        self.write_cache(wave(16) * 4)
        for clusters in range(1, 5):
            with self.subTest(clusters):
                info = self.output(f"dynmesh encode wave.pc2 --mesh base.obj --kg 0.5 --method poses "
                                   f"--clusters {clusters} -o - | dynmesh info --json -")
                self.assertEqual(json.loads(info)["method"], "poses")

    def test_threads_do_not_change_the_file(self):
        self.write_frames("anim", wave(20))
        self.shell("dynmesh --threads 1 encode anim -o a.dmc; dynmesh encode anim --threads=3 -o b.dmc")
        self.assertEqual(self.read("a.dmc"), self.read("b.dmc"))

    def test_the_vertex_map_names_each_decoded_vertex(self):
        original = self.write_frames("anim", wave(8))
        self.shell("dynmesh encode anim --reorder --vertex-map map.txt -o a.dmc; dynmesh decode a.dmc -o out")
        order = [int(line) for line in self.read("map.txt").splitlines()]
        self.assertEqual(sorted(order), list(range(VERTICES)))
        error = kg_error([[points[i] for i in order] for points in original],
                         read_frames(self.folder / "out"))
        self.assertLessEqual(error, 0.05)
        self.assertAlmostEqual(float(self.output("dynmesh eval --kg --vertex-map map.txt anim out")), error)
        self.assertIn("give --vertex-map", self.shell("dynmesh eval anim a.dmc").log)

    def test_decoding_part_of_a_file(self):
        self.write_frames("anim", wave(12))
        self.shell("dynmesh encode anim -o a.dmc; dynmesh decode a.dmc -o all")
        self.shell("dynmesh decode a.dmc --frames 3:5 -o part; dynmesh decode a.dmc --lod 1 -o coarse")
        self.assertEqual(read_frames(self.folder / "part"), read_frames(self.folder / "all")[3:5])
        points, faces = read_obj(self.folder / "coarse/1.obj")
        self.assertTrue(3 <= len(points) < VERTICES)
        self.assertLess(max(map(max, faces)), len(points))

    def test_other_output_formats(self):
        self.write_frames("anim", wave(6))
        self.shell("dynmesh encode anim -o a.dmc; dynmesh decode a.dmc --format ply -o ply")
        self.assertTrue(self.read("ply/6.ply").startswith(b"ply\n"))
        self.shell(
            "dynmesh decode a.dmc -o a.pc2; dynmesh decode a.dmc -o a.mdd; dynmesh decode a.dmc -o a.glb")
        self.assertTrue(self.read("a.glb").startswith(b"glTF"))
        for decoded in ("ply", "a.pc2", "a.mdd"):
            self.assertLess(float(self.output(f"dynmesh eval --kg anim {decoded}")), 0.0501)

    def test_normals_can_be_dropped_at_either_end(self):
        self.write("1.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nvn 0 0 1\nf 1//1 2//1 3//1\n")
        for encode, decode, kept in [("keep", "keep", True), ("drop", "keep", False),
                                     ("keep", "drop", False)]:
            self.shell(f"dynmesh encode 1.obj --normals {encode} -f -o a.dmc")
            self.shell(f"dynmesh decode a.dmc --normals {decode} -f -o out")
            self.assertEqual(b"\nvn " in self.read("out/1.obj"), kept)

    def test_info_and_verify(self):
        self.write_frames("anim", wave(12))
        self.shell("dynmesh encode anim --kg 0.2 -o a.dmc")
        info = json.loads(self.output("dynmesh info a.dmc --json"))
        size = len(self.read("a.dmc"))
        self.assertEqual((info["vertices"], info["frames"], info["bytes"]), (VERTICES, 12, size))
        self.assertEqual(sum(info["sections"].values()), size)
        self.assertAlmostEqual(info["bpfv"], 8 * size / (VERTICES * 12))
        self.assertTrue(
            math.isclose(info["kg"], float(self.output("dynmesh eval --kg anim a.dmc")), rel_tol=1e-3))
        self.assertRegex(self.output("dynmesh info - < a.dmc"), r"vertices +81\n")
        before = self.snapshot()
        self.assertIn("OK", self.shell("dynmesh verify a.dmc").log)
        self.assertEqual(self.snapshot(), before)

    def test_quiet_and_verbose(self):
        self.write_frames("anim", wave(6))
        self.assertEqual(self.shell("dynmesh encode anim -q -o a.dmc").log, "")
        self.assertIn("segment 0:6", self.shell("dynmesh encode anim -vf -o a.dmc").log)
        (self.folder / "anim/3.obj").unlink()
        self.assertRegex(self.shell("dynmesh encode anim -qf -o a.dmc").log, r"\Adynmesh: warning: .*\n\Z")
        self.assertEqual(self.shell("dynmesh encode anim -qqf -o a.dmc").log, "")

    def test_names_that_look_like_something_else(self):
        for folder in ("[a]", "info", "-x", "a b,c"):
            self.write_frames(folder, wave(2))
            self.assertIn("2 frames", self.shell(f"dynmesh encode -f -o a.dmc -- '{folder}'").log)
