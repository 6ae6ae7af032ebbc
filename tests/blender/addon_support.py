"""For tests that run in Blender, with the add-on installed. scripts/check_blender.py starts them."""
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

import bpy
import numpy as np
from io_dynmesh.arrays import read

ROOT = Path(__file__).resolve().parents[2]


def read_obj(path):
    lines = [line.split() for line in Path(path).read_text().splitlines()]
    points = np.array([words[1:4] for words in lines if words[:1] == ["v"]], float).reshape(-1, 3)
    return points, [[int(w.split("/")[0]) - 1 for w in words[1:]] for words in lines if words[:1] == ["f"]]


def evaluated(item):
    return item.evaluated_get(bpy.context.evaluated_depsgraph_get())


def local_positions(item):
    return read(evaluated(item).data.vertices, "co", np.float32, 3)


def world_positions(*items):
    """With y up, as in a file."""
    points = (evaluated(item).matrix_world @ v.co for item in items for v in evaluated(item).data.vertices)
    return np.array([(x, z, -y) for x, y, z in points]).reshape(-1, 3)


def polygons(item):
    return [list(polygon.vertices) for polygon in evaluated(item).data.polygons]


def corner_normals(item):
    mesh = evaluated(item).data
    if hasattr(mesh, "calc_normals_split"):
        mesh.calc_normals_split()
    turn = item.matrix_world.to_3x3().inverted().transposed()
    return np.array([(turn @ corner.normal).normalized() for corner in mesh.loops])


class AddonTest(unittest.TestCase):
    """Each test runs in an empty scene and an empty folder."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        os.environ["PWD"] = folder.name  # Blender's relative paths start there.
        self.new_scene()

    def new_scene(self):
        bpy.ops.wm.read_homefile(use_empty=True)

    @property
    def scene(self):
        return bpy.context.scene

    def run_program(self, *words):
        result = subprocess.run([str(word) for word in words], capture_output=True, text=True)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)
        return result.stdout + result.stderr

    def command(self, *words):
        return self.run_program(os.environ["DYNMESH"], *words)

    def another_blender(self, *words):
        return self.run_program(bpy.app.binary_path, "-b", "--python-exit-code", 1, *words)

    def load(self, path, **options):
        self.assertEqual(bpy.ops.import_scene.dmc(filepath=str(path), **options), {"FINISHED"})
        return sorted(bpy.context.selected_objects, key=lambda item: item.data.dynmesh.object_index)

    def save_scene(self, path):
        Path(path).parent.mkdir(parents=True, exist_ok=True)
        bpy.ops.wm.save_as_mainfile(filepath=os.path.abspath(path))

    def assert_near(self, found, expected, distance=1e-5):
        self.assertEqual(np.shape(found), np.shape(expected))
        self.assertLessEqual(np.linalg.norm(np.subtract(found, expected), axis=-1).max(initial=0), distance)
