"""A small sequence, and a base for tests of the Python package."""
import io
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import dynmesh
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
SIDE = 9
QUADS = np.array([(i, i + 1, i + SIDE + 1, i + SIDE) for i in range(SIDE * (SIDE - 1)) if (i + 1) % SIDE])
TRIANGLES = QUADS[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def wave(count, dtype=np.float32):
    """Frames x vertices x 3 of a waving sheet."""
    t, y, x = np.indices((count, SIDE, SIDE))
    points = x + 0.2 * np.sin(0.3 * t + y), y + 0.01 * t, np.sin(0.7 * x + 0.4 * y - 0.25 * t)
    return np.stack(points, -1).reshape(count, -1, 3).astype(dtype)


def kg_error(original, decoded):
    pairs = [(np.float64(a), np.float64(b)) for a, b in zip(original, decoded, strict=True) if len(a)]
    spread = sum(((a - a.mean(0)) ** 2).sum() for a, _ in pairs)
    return 100 * np.sqrt(sum(((a - b) ** 2).sum() for a, b in pairs) / spread)


def saved(*arguments, **settings):
    file = io.BytesIO()
    dynmesh.save(file, *arguments, **settings)
    return file.getvalue()


class PythonTest(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)

    def assert_same(self, found, expected):
        self.assertEqual(np.shape(found), np.shape(expected))
        np.testing.assert_array_equal(found, expected)

    def run_program(self, *words, **options):
        result = subprocess.run([str(word) for word in words], capture_output=True, text=True, **options)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout

    def command(self, line):
        return self.run_program(os.environ["DYNMESH"], *line.split())
