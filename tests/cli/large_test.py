"""Sequences that do not fit in the memory budget."""
import math
import os
import resource
import struct
import unittest

from support import SANITIZED, CliTest, limit, pc2_header

SIDE = 150
FRAMES = 300


class Large(CliTest):
    def write_sheet(self, frames):
        """Rows and columns wave apart, so a frame is quick to make."""
        with self.write("sheet.pc2", pc2_header(SIDE * SIDE, frames)).open("ab") as file:
            for t in range(frames):
                columns = [(x + math.sin(0.05 * x + 0.1 * t), 3 * math.sin(0.1 * x - 0.07 * t))
                           for x in range(SIDE)]
                for y in range(SIDE):
                    lift = 2 * math.cos(0.08 * y + 0.11 * t)
                    row = [n for x, z in columns for n in (x, y, z * lift)]
                    file.write(struct.pack(f"<{3 * SIDE}f", *row))
        corners = [i + 1 for i in range(SIDE * SIDE - SIDE) if i % SIDE < SIDE - 1]
        self.write("sheet.obj", "".join(f"v {i % SIDE} {i // SIDE} 0\n" for i in range(SIDE * SIDE))
                   + "".join(f"f {i} {i + 1} {i + SIDE + 1} {i + SIDE}\n" for i in corners))

    @unittest.skipIf(SANITIZED, "the sanitizers take memory of their own")
    def test_peak_memory_stays_within_a_budget_that_is_smaller_than_the_input(self):
        self.write_sheet(FRAMES)
        self.assertGreater((self.folder / "sheet.pc2").stat().st_size, 72 << 20)
        for target in ("", "--sted 0.01 --effort 1", "--lossless --effort 1"):
            peak = self.output(f"/usr/bin/time -f %M dynmesh encode sheet.pc2 --mesh sheet.obj {target} "
                               "--memory 72M --threads 4 -q -f -o a.dmc 2>&1")
            self.assertLess(int(peak), 72 << 10, target)
            self.shell("dynmesh verify a.dmc")

    def test_a_spool_that_cannot_grow_is_a_clear_error_and_leaves_nothing(self):
        self.write_sheet(40)
        os.mkdir(self.folder / "spool")
        self.refused("dynmesh encode sheet.pc2 --mesh sheet.obj --memory 56M --temp spool -o a.dmc",
                     "cannot write a temporary file in spool", "--temp",
                     preexec_fn=limit(resource.RLIMIT_FSIZE, 1 << 20))
        self.assertEqual(os.listdir(self.folder / "spool"), [])
        self.refused("dynmesh encode sheet.pc2 --temp nowhere -o a.dmc", "nowhere is not a folder", status=2)

    def test_the_summary_gives_the_local_error_and_says_what_a_short_range_costs(self):
        self.write_sheet(8)
        whole = self.shell("dynmesh encode sheet.pc2 --mesh sheet.obj -o a.dmc").log
        self.assertRegex(whole, r"no vertex is off by more than [\d.]+ % of the distance to its neighbours")
        self.assertNotIn("--frames", whole)
        short = self.shell("dynmesh encode sheet.pc2 --frames 2:5 -o b.dmc").log
        self.assertIn("longer --frames ranges", short)
