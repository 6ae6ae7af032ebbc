"""Drives the page of `eval --html` in headless Chromium. Usage: browser_test.py DYNMESH"""

import math
import os
import shutil
import statistics
import struct
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

if not (shutil.which("chromium") and shutil.which("chromedriver")):
    print("This test needs Chromium. Install it with: scripts/install-packages.sh browser")
    sys.exit(1 if os.environ.get("CI") == "true" else 77)

from browser import Browser
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.wait import WebDriverWait

DYNMESH = os.path.abspath(sys.argv.pop(1))
SIDE = 12
QUADS = [(v, v + 1, v + SIDE + 1, v + SIDE) for v in range(SIDE * (SIDE - 1)) if (v + 1) % SIDE]
PANES = ["original", "decoded", "error"]


def sheet(frames):
    grid = [(v % SIDE / SIDE, v // SIDE / SIDE) for v in range(SIDE * SIDE)]
    return [[(x, y, 0.2 * math.sin(5 * x + f)) for x, y in grid] for f in range(frames)]


def moved(frames, move):
    return [[move(f, v, *point) for v, point in enumerate(frame)] for f, frame in enumerate(frames)]


def coverage(pixels):
    return sum(pixel is not None for pixel in pixels) / len(pixels)


def difference(a, b):
    """The share of pixels that differ visibly."""
    return sum(math.dist(p or (0, 0, 0), q or (0, 0, 0)) > 12 for p, q in zip(a, b)) / len(a)


class ReportTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.page = Browser()
        cls.addClassCleanup(cls.page.driver.quit)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def tearDown(self):
        self.assertEqual(self.page.errors(), [])

    def write_objs(self, folder, frames, faces=QUADS, name="frame{}.obj"):
        (self.folder / folder).mkdir()
        for index, frame in enumerate(frames):
            lines = [f"v {x!r} {y!r} {z!r}" for x, y, z in frame]
            lines += ["f " + " ".join(str(v + 1) for v in face) for face in faces]
            (self.folder / folder / name.format(index)).write_text("\n".join(lines) + "\n")
        return folder

    def write_pc2(self, name, frames):
        header = struct.pack("<12siiffi", b"POINTCACHE2", 1, len(frames[0]), 0, 1, len(frames))
        body = b"".join(struct.pack("<3f", *point) for frame in frames for point in frame)
        (self.folder / name).write_bytes(header + body)
        return name

    def dynmesh(self, *arguments):
        subprocess.run([DYNMESH, *arguments, "-q"], cwd=self.folder, check=True, stdout=subprocess.DEVNULL)

    def open(self, *arguments):
        self.dynmesh("eval", *arguments, "--html", "report.html")
        self.page.driver.get((self.folder / "report.html").as_uri())

    def compare(self, original, decoded):
        self.open(self.write_objs("a", original), self.write_objs("b", decoded))

    def assert_draws(self, least=0.15):
        for name in PANES:
            self.assertTrue(least < coverage(self.page.pane(name)) < 0.8, name)

    def test_scrubbing_and_playing_change_the_picture(self):
        self.compare(sheet(6), sheet(6))
        self.assert_draws()
        self.assertFalse(self.page.find("#sampling").is_displayed())
        self.assertFalse(self.page.find("#bytes").is_displayed())
        first = [self.page.pane(name) for name in PANES]
        self.page.find("#scrub").send_keys(Keys.RIGHT, Keys.RIGHT)
        self.assertEqual(self.page.text("#frame-name"), "frame2.obj")
        for name, before in zip(PANES, first):
            self.assertGreater(difference(self.page.pane(name), before), 0.05, name)
        self.page.find("#scrub").send_keys(Keys.HOME)
        self.assertEqual(self.page.pane("original"), first[0])
        self.page.find("#play").click()
        wait = WebDriverWait(self.page.driver, timeout=60, poll_frequency=0.05)
        wait.until(lambda _: self.page.text("#frame-number") != "Frame 0")

    def test_the_panes_share_one_camera(self):
        self.compare(sheet(2), sheet(2))
        before = self.page.pane("original")
        pane = self.page.find("#decoded-pane")
        ActionChains(self.page.driver).drag_and_drop_by_offset(pane, 90, 40).perform()
        self.assertGreater(difference(self.page.pane("original"), before), 0.05)
        self.assertLess(difference(self.page.pane("original"), self.page.pane("decoded")), 0.01)
        self.page.find("#reset").click()
        self.assertEqual(self.page.pane("original"), before)

    def test_names_show_as_text(self):
        name = "<img src=x onerror=alert(1)>.obj"
        folder = self.write_objs("<!--<script>&amp;\"é", sheet(1), name=name)
        self.open(folder, folder)
        self.assertEqual(self.page.text("#frame-name"), name)
        self.assertEqual(self.page.text("#original-name"), folder)
        self.assertEqual(self.page.driver.execute_script("return document.images.length"), 0)
        self.assert_draws()

    def test_a_tiny_error_has_the_colour_that_the_scale_gives_it(self):
        # A hundredth of a 16-bit step of position, on a model far from the origin.
        errors = [0, 1e-7, 2e-7]
        original = moved(sheet(3), lambda f, v, x, y, z: (x + 1e4, y, z))
        self.compare(original, moved(original, lambda f, v, x, y, z: (x, y + errors[f], z)))
        self.assertEqual(self.page.text("#scale-ticks"), "0 1e-7 2e-7")
        gradient = self.page.find("#scale-bar").value_of_css_property("background-image")
        stops = [[int(part) for part in stop.split(")")[0].split(",")] for stop in gradient.split("rgb(")[1:]]
        for expected in stops[0], stops[len(stops) // 2], stops[-1]:
            drawn = [pixel for pixel in self.page.pane("error") if pixel]
            # Shading changes a colour's brightness, and not the shares of its channels.
            for channel in range(3):
                share = statistics.median(pixel[channel] / sum(pixel) for pixel in drawn)
                self.assertAlmostEqual(share, expected[channel] / sum(expected), delta=0.005)
            self.page.find("#scrub").send_keys(Keys.RIGHT)

    def test_the_worst_error_is_found_and_can_be_magnified(self):
        self.compare(sheet(5), moved(sheet(5), lambda f, v, x, y, z: (x, y, z + 2e-4 * ((f, v) == (3, 77)))))
        self.assertIn("Maximum error 0.0002 vertex 77 in frame 3", self.page.text("#figures"))
        self.page.find("#worst").click()
        self.assertEqual(self.page.text("#frame-number"), "Frame 3")
        self.assertEqual(self.page.text("#plot-legend"), "Maximum 0.0002 RMS 1.67e-5")
        self.assertLess(difference(self.page.pane("original"), self.page.pane("decoded")), 0.005)
        self.page.choose("#magnify", "1000")
        self.assertGreater(difference(self.page.pane("original"), self.page.pane("decoded")), 0.005)

    def test_a_tiny_model_that_travels_far_stays_in_view(self):
        frames = moved(sheet(4), lambda f, v, x, y, z: (1e-6 * x + f, 1e-6 * y, 1e-6 * z))
        self.compare(frames, frames)
        self.assert_draws()
        self.page.find("#scrub").send_keys(Keys.END)
        self.assert_draws()

    def test_a_long_point_cloud_is_sampled_and_says_so(self):
        frames = [frame[::4] for frame in sheet(2500)]
        spiked = moved(frames, lambda f, v, x, y, z: (x, y + 0.01 * (f == 1234), z))
        self.open(self.write_pc2("a.pc2", frames), self.write_pc2("b.pc2", spiked))
        self.assert_draws(least=0.005)
        self.assertIn("835 of 2,500 frames", self.page.text("#sampling"))
        self.page.find("#worst").click()
        self.assertEqual(self.page.text("#frame-number"), "Frame 1234")

    def test_a_range_keeps_its_frame_numbers(self):
        self.open(self.write_objs("a", sheet(9)), self.write_objs("b", sheet(9)[4:8]), "--frames", "4:8")
        self.assertEqual(self.page.text("#frame-number"), "Frame 4")
        plot = self.page.find("#plot")
        right_end = plot.size["width"] // 2 - 20
        ActionChains(self.page.driver).move_to_element_with_offset(plot, right_end, 0).click().perform()
        self.assertEqual(self.page.text("#frame-number"), "Frame 7")

    def test_each_frame_is_drawn_with_its_own_faces(self):
        folder = self.write_objs("a", sheet(1) * 3)
        self.write_objs("half", sheet(1), QUADS[:len(QUADS) // 2])
        (self.folder / "half/frame0.obj").replace(self.folder / "a/frame2.obj")
        (self.folder / "a/frame0.obj").write_text("")
        self.open(folder, folder)
        self.assertIn("changing faces", self.page.text("#dimensions"))
        covered = []
        for _ in range(3):
            covered.append(coverage(self.page.pane("decoded")))
            self.page.find("#scrub").send_keys(Keys.RIGHT)
        self.assertLess(covered[0], 0.01)
        self.assertGreater(covered[1], 0.15)
        self.assertTrue(0.3 < covered[2] / covered[1] < 0.8, covered)

    def test_a_dmc_shows_where_its_bytes_went(self):
        self.dynmesh("encode", self.write_objs("a", sheet(8)), "-o", "a.dmc")
        self.open("a", "a.dmc")
        self.assert_draws()
        self.assertTrue(self.page.find("#bytes").is_displayed())
        sizes = self.page.driver.execute_script(
            "return [...document.querySelectorAll('#sections [title]')].map((cell) => cell.title)")
        self.assertEqual(sum(int(size.split()[0].replace(",", "")) for size in sizes),
                         (self.folder / "a.dmc").stat().st_size)


if __name__ == "__main__":
    unittest.main()
