"""Sequences whose faces change, through the Python package."""
import dynmesh
import numpy as np
from support import QUADS, SIDE, PythonTest, kg_error, saved, wave

ROWS = [0, 9, 9, 9, 5, 5, 0, 7]  # Of vertices, in each frame.


def sheets():
    frames = [frame[:SIDE * rows] for frame, rows in zip(wave(len(ROWS)), ROWS)]
    return frames, [QUADS[QUADS.max(1) < len(frame)] for frame in frames]


class ChangingFaces(PythonTest):
    def test_each_frame_has_its_own_faces_and_uvs_in_any_order(self):
        frames, faces = sheets()
        uvs = [frame[:, :2] for frame in frames]
        summary = dynmesh.save("a.dmc", frames, faces, uvs=uvs, kg=0.1)
        clip = dynmesh.open("a.dmc")
        runs = [clip.info(frame).run for frame in range(8)]
        self.assertEqual((summary.runs, np.flatnonzero(np.diff(runs)).tolist()), (5, [0, 3, 5, 6]))
        for frame in 7, 2, 5, 1, 4:
            self.assert_same(clip.faces(frame), faces[frame])
            self.assert_same(clip.uvs(frame), uvs[frame])
        self.assertEqual((clip[6].shape, len(clip.faces(6))), ((0, 3), 0))
        self.assertTrue(0 < kg_error(frames, clip) <= 0.1)
        self.assert_same(clip.positions(3.5), clip[3])
        self.assertRaisesRegex(dynmesh.UsageError, "changes at frame 4", clip.__getitem__, slice(1, 5))

    def test_each_run_has_a_vertex_map(self):
        frames, faces = sheets()
        maps = dynmesh.save("a.dmc", frames, faces, lossless=True, reorder=True).vertex_maps
        self.assertEqual(list(maps), [0, 1, 4, 6, 7])
        for frame, decoded in enumerate(dynmesh.open("a.dmc")):
            self.assert_same(decoded, frames[frame][maps[max(first for first in maps if first <= frame)]])

    def test_particles_that_come_and_go(self):
        random = np.random.default_rng(1)
        ids = [random.permutation(np.arange(frame, 60 + 2 * frame)) for frame in range(10)]
        frames = [frame[living] for frame, living in zip(wave(10), ids)]
        clip = dynmesh.open(saved(frames, attributes={"id": ids}, max_error=0.01))
        for frame in range(10):
            self.assert_same(clip.attributes(frame)["id"], ids[frame])
            self.assertLessEqual(np.linalg.norm(clip[frame] - frames[frame], axis=1).max(), 0.01)
