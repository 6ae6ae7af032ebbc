"""dynmesh.open: golden files, damaged files, and the ways in which programs share a clip."""
import io
import multiprocessing
import pickle
import re
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import dynmesh
import numpy as np
from support import QUADS, ROOT, PythonTest, saved, wave

MASK = (1 << 64) - 1


def hash_of(positions):
    """As in tests/format/listing.hpp."""
    value = 0
    for bits in positions.view(np.uint64).ravel().tolist():
        value ^= bits
        value = ((value << 31 | value >> 33) & MASK) * 0x100000001B3 & MASK
    return value


class GoldenFiles(PythonTest):
    def test_positions_are_those_of_the_native_decoder_bit_for_bit(self):
        paths = sorted((ROOT / "tests/golden").glob("*/*.dmc"))
        self.assertLessEqual({"format-1", "format-2"}, {path.parent.name for path in paths})
        for path in paths:
            hashes = re.findall(rb"', hash: (\d+)", path.with_suffix(".txt").read_bytes())
            with self.subTest(path), dynmesh.open(path) as clip:
                self.assertEqual(len(clip), len(hashes))
                for frame in np.random.default_rng(1).permutation(len(clip)):
                    exact = clip.positions(frame, np.float64)
                    self.assertEqual(hash_of(exact), int(hashes[frame]))
                    with np.errstate(over="ignore"):
                        self.assertEqual(clip.positions(frame).tobytes(), exact.astype(np.float32).tobytes())

    def test_every_array_fits_the_mesh(self):
        for path in sorted((ROOT / "tests/golden").glob("*/*.dmc")):
            with self.subTest(path), dynmesh.open(path) as clip:
                vertices, (kinds, sizes, corners) = clip.info(-1).vertex_count, clip.elements(-1)
                self.assertEqual(sizes.sum(), len(corners))
                self.assertEqual(clip.normals(-1, per_corner=True).shape, (len(corners), 3))
                self.assertEqual(len(clip.faces(-1)), (kinds == dynmesh.ElementKind.POLYGON).sum())
                self.assertTrue((clip.triangles(-1) < vertices).all())
                self.assertTrue(all(part.first_element <= len(sizes) for part in clip.parts(-1)))
                for name, values in clip.attributes(-1).items():
                    self.assertEqual(len(values), len(sizes) if name.startswith("face.") else vertices)


class DamagedFiles(PythonTest):
    def test_every_prefix_and_every_changed_byte_is_refused(self):
        for version in "format-1", "format-2":
            file = (ROOT / "tests/golden" / version / "seams.dmc").read_bytes()
            for place in range(len(file)):
                for damaged in file[:place], file[:place] + bytes([file[place] ^ 0x10]) + file[place + 1:]:
                    with self.subTest(version, place=place):
                        with self.assertRaises((dynmesh.DamagedError, dynmesh.NewerFormatError)):
                            list(dynmesh.open(damaged))

    def test_an_error_names_the_file_once(self):
        Path("mesh.dmc").write_text("v 0 0 0\n" * 10)
        with self.assertRaises(dynmesh.DamagedError) as caught:
            dynmesh.open("mesh.dmc")
        self.assertEqual(str(caught.exception).count("mesh.dmc"), 1)
        self.assertRaises(FileNotFoundError, dynmesh.open, "missing.dmc")
        self.assertRaises(OSError, dynmesh.open, ".")

    def test_memory_is_capped(self):
        with self.assertRaises(dynmesh.LimitError):
            list(dynmesh.open(saved(wave(20), QUADS), memory=1000))


class Playing(PythonTest):
    def setUp(self):
        super().setUp()
        self.frames = wave(12)
        dynmesh.save("a.dmc", self.frames, QUADS, lossless=True, fps=30)
        self.clip = dynmesh.open("a.dmc")

    def test_a_clip_acts_as_an_array_of_frames(self):
        self.assert_same(self.clip[-1], self.frames[-1])
        self.assert_same(self.clip[9:2:-3], self.frames[9:2:-3])
        self.assert_same(self.clip[5:5], self.frames[5:5])
        self.assert_same(np.asarray(self.clip), self.frames)
        for frame in 12, -13, 11.5, float("nan"), 1 << 32:
            self.assertRaises(IndexError, self.clip.positions, frame)

    def test_times_and_frames_between(self):
        self.assertEqual(self.clip.fps, 30)
        self.assertAlmostEqual(self.clip.info(6).time, 0.2)
        self.assertAlmostEqual(self.clip.frame_at(0.25), 7.5)
        np.testing.assert_allclose(self.clip.positions(7.5), self.frames[7:9].mean(0), atol=1e-6)

    def test_bytes_and_file_objects(self):
        file = Path("a.dmc").read_bytes()
        for source in file, bytearray(file), io.BytesIO(file):
            self.assert_same(dynmesh.open(source)[3], self.frames[3])

    def test_a_closed_clip_gives_an_error(self):
        self.clip.close()
        self.assertRaisesRegex(dynmesh.UsageError, "closed", self.clip.positions, 0)

    def test_threads_pickling_and_forks(self):
        order = np.random.default_rng(1).integers(0, 12, 200)
        with ThreadPoolExecutor(4) as pool:
            self.assert_same(list(pool.map(self.clip.positions, order)), self.frames[order])
        self.assert_same(pickle.loads(pickle.dumps(self.clip))[4], self.frames[4])
        child = multiprocessing.get_context("fork").Process(
            target=lambda: self.assert_same(self.clip[:], self.frames), daemon=True)
        child.start()
        child.join(60)
        self.assertEqual(child.exitcode, 0)
        self.assert_same(self.clip[:], self.frames)
