"""Bad input and bad usage get a clear message and the right exit code, and change no file."""
import json
import math
import os
import resource
import struct
import unittest
from pathlib import Path

from support import SANITIZED, CliTest, limit, obj_text, pc2, pc2_header, wave


class BadData(CliTest):
    def setUp(self):
        super().setUp()
        self.frames = wave(6)
        self.write_frames("anim", self.frames)

    def test_missing_files(self):
        for line in ("encode gone -o a.dmc", "encode anim/1.obj gone.obj -o a.dmc", "decode gone.dmc -o out",
                     "encode anim --mesh gone.obj -o a.dmc", "encode anim -o gone/a.dmc", "info gone.dmc",
                     "verify gone.dmc", "concat gone.dmc -o a.dmc", "eval anim gone", "eval anim gone.dmc",
                     "eval anim anim --vertex-map gone"):
            self.refused(f"dynmesh {line}", "gone")

    def test_unreadable_files(self):
        (self.folder / "anim/7.obj").symlink_to("7.obj")  # Unlike a mode, a loop stops root too.
        self.refused("dynmesh encode anim -o a.dmc", "7.obj")
        self.refused("dynmesh decode anim -o out", "anim", "folder")

    def test_a_frame_with_other_vertices_than_the_chosen_mesh(self):
        self.write("anim/4.obj", obj_text(self.frames[3] + [(0, 0, 0)]))
        self.refused("dynmesh encode anim --mesh anim/1.obj --reorder --vertex-map map.txt -o a.dmc",
                     "4.obj", "81", "82")

    def test_numbers_that_are_not_finite(self):
        for number in (math.nan, math.inf):
            self.frames[4][2] = (0, number, 0)
            self.write("anim/5.obj", obj_text(self.frames[4]))
            self.refused("dynmesh encode anim -o a.dmc", "5.obj:3")
            self.write("bad.pc2", pc2(self.frames))
            self.refused("dynmesh encode bad.pc2 -o a.dmc", "bad.pc2")

    def test_an_index_out_of_range(self):
        self.write("anim/1.obj", obj_text(self.frames[0], [(0, 1, 99)]))
        self.refused("dynmesh encode anim -o a.dmc", "1.obj:82", "100")

    def test_a_damaged_file(self):
        self.shell("dynmesh encode anim -o good.dmc")
        good = self.read("good.dmc")
        middle = len(good) // 2
        changed = good[:middle] + bytes([good[middle] ^ 1]) + good[middle + 1:]
        for content in (b"", good[:middle], good[:-1], changed, b"v 0 0 0\n" * 20):
            self.write("bad.dmc", content)
            for line in ("decode bad.dmc -o out", "decode bad.dmc -o a.pc2", "info bad.dmc", "verify bad.dmc",
                         "eval anim bad.dmc --html a.html", "concat good.dmc bad.dmc -o a.dmc"):
                self.refused(f"dynmesh {line}", "error: bad.dmc: ")
        self.refused("dynmesh verify bad.dmc good.dmc", "error: bad.dmc: ", "good.dmc: 6 frames", "1 of 2")
        self.refused("dynmesh decode - -o out < bad.dmc", "error: standard input: ")

    def test_files_are_replaced_only_with_force(self):
        self.shell("dynmesh encode anim -o a.dmc")
        self.refused("dynmesh encode anim --kg 1 -o a.dmc", "a.dmc", "-f")
        self.refused("dynmesh decode a.dmc -o anim/", "1.obj", "-f")
        self.write("anim/6.obj", "v 0 0 zero\n")
        self.refused("dynmesh encode anim -f -o a.dmc", "6.obj")
        self.shell("dynmesh decode a.dmc -f -o anim/")
        self.assertIn(b"\nf ", self.read("anim/6.obj"))

    def test_the_map_and_the_file_appear_together(self):
        self.write("taken", "earlier")
        self.refused("dynmesh encode anim --reorder --vertex-map taken -o a.dmc", "taken")
        self.refused("dynmesh encode anim --reorder --vertex-map map.txt -o taken", "taken")
        self.refused("dynmesh encode anim --reorder --vertex-map /dev/full -f -o taken", "No space")
        self.refused("dynmesh encode anim --reorder --vertex-map taken -f -o /dev/full", "No space")

    def test_control_characters_in_names_never_reach_the_terminal(self):
        name = b'a\x1b[2J\n"\\\xc2\x9b\xff\xc3\xa9.dmc'
        self.shell("dynmesh encode anim -o a.dmc")
        os.rename(self.folder / "a.dmc", self.folder / os.fsdecode(name))
        shown = r'a\x1b[2J\x0a"\\xc2\x9b\xff' + "é.dmc"
        self.assertIn(shown, self.output("dynmesh info a*.dmc"))
        self.assertIn(shown, self.shell("dynmesh verify a*.dmc").log)
        self.refused("dynmesh encode anim -o a*.dmc", shown)
        text = self.output("dynmesh info --json a*.dmc")
        self.assertEqual(json.loads(text)["file"], name.decode(errors="replace"))
        self.assertTrue(text[:-1].isprintable())


@unittest.skipIf(SANITIZED, "AddressSanitizer cannot start under an address limit")
class HugeClaims(CliTest):
    def refused_in_little_memory(self, line, *words, size=1 << 30, **options):
        return self.refused(line, *words, preexec_fn=limit(resource.RLIMIT_AS, size), **options)

    def test_tiny_files_are_refused_for_their_claim_and_not_for_want_of_memory(self):
        ply = ("ply\nformat binary_little_endian 1.0\nelement vertex 60000000\n"
               "property float x\nproperty float y\nproperty float z\nend_header\n")
        files = {"a.pc2": pc2_header(60_000_000, 1_000_000), "b.pc2": pc2_header(2**31 - 1, 1),
                 "a.mdd": struct.pack(">ii", 1_000_000_000, 60_000_000), "a.ply": ply,
                 "a.obj": "v 0 0 0\nf 1 1 2000000000\n"}
        for name, content in files.items():
            self.write(name, content)
            result = self.refused_in_little_memory(f"dynmesh encode {name} -o a.dmc", name)
            self.assertNotIn("out of memory", result.log)

    def test_tiny_dmc_files_that_claim_a_huge_size(self):
        for name in ("huge-mesh", "huge-rank", "huge-body"):
            path = Path(__file__).parents[1] / "fuzz" / "inputs" / "dmc" / f"{name}.dmc"
            self.write("a.dmc", path.read_bytes())
            result = self.refused_in_little_memory("dynmesh decode a.dmc -o a.pc2", "a.dmc")
            self.assertNotIn("out of memory", result.log)
            self.assertNotIn("checksum", result.log)

    def test_a_stream_that_claims_a_huge_size(self):
        self.refused_in_little_memory("dynmesh encode - -o a.dmc",
                                      input=pc2_header(60_000_000, 1000) + bytes(24))

    def test_running_out_of_memory_is_an_ordinary_error(self):
        with self.write("big.pc2", pc2_header(20_000_000, 2)).open("r+b") as file:
            file.truncate(32 + 2 * 12 * 20_000_000)
        result = self.shell("dynmesh encode big.pc2 --memory 64G -o a.dmc", 1,
                            preexec_fn=limit(resource.RLIMIT_AS, 200 << 20))
        self.assertIn("error: out of memory", result.log)
        self.assertEqual(os.listdir(self.folder), ["big.pc2"])


class BadUsage(CliTest):
    def setUp(self):
        super().setUp()
        self.write_frames("anim", wave(2))

    def test_commands_and_operands(self):
        for line, word in [("", "command"), ("squash anim", "squash"), ("encode -o a.dmc", "INPUT"),
                           ("encode anim", "-o"), ("encode anim -o", "--output"), ("decode a.dmc", "-o"),
                           ("info a.dmc b.dmc", "b.dmc"),
                           ("eval anim", "DECODED"), ("completion fish", "bash"),
                           ("eval - -", "standard input"), ("decode a.dmc -o b.dmc", ".pc2"),
                           ("decode a.dmc --format ply -o a.pc2", "folder"),
                           ("eval anim anim --kg --rms --fail-above 1", "one metric")]:
            self.refused(f"dynmesh {line}", word, "--help", status=2)

    def test_flags(self):
        for flags in ("--fast", "--kg 0,1", "--kg nan", "--kg -1", "--kg 1 --bpfv 1", "--lossless --kg 1",
                      "--effort 10", "--effort 2.5", "--method zip", "--frames 5", "--frames 3:3",
                      "--frames -1:", "--memory lots", "--memory 0", "--block -1", "--threads many",
                      "--fps 0", "--vertex-map map.txt", "--lossless=no"):
            self.refused(f"dynmesh encode anim -o a.dmc {flags}", flags.split()[0].split("=")[0], status=2)

    def test_an_output_never_replaces_an_input(self):
        self.shell("dynmesh encode anim --reorder --vertex-map map.txt -o a.dmc; ln -s anim/1.obj link")
        for line in ("encode -o anim/*.obj", "encode anim -o anim/2.obj", "encode anim -o link",
                     "encode anim --reorder --vertex-map anim/1.obj -o b.dmc",
                     "encode anim --reorder --vertex-map ./b.dmc -o b.dmc",
                     "concat a.dmc a.dmc -o anim/../a.dmc", "concat - -o a.dmc < a.dmc",
                     "eval anim a.dmc --html a.dmc",
                     "eval anim a.dmc --vertex-map map.txt --per-frame map.txt",
                     "eval anim a.dmc --html out --per-frame out"):
            self.refused(f"dynmesh {line} -f", status=2)
