"""Alembic archives on the command line. The program writes the archives that it then reads."""
import json

from support import CliTest, FACES, kg_error, obj_text, read_obj, wave


class AlembicTest(CliTest):
    def setUp(self):
        super().setUp()
        count = len(wave(1)[0])
        moved_faces = [[index + count for index in face] for face in FACES]
        for number, points in enumerate(wave(6), 1001):
            raised = [(x, y, z + 3) for x, y, z in points]
            self.write(f"in/{number}.obj",
                       "o floor\n" + obj_text(points) + "o roof\n" + obj_text(raised, moved_faces))
        self.frames = self.frames_in("in")
        self.shell("dynmesh encode in --lossless -o in.dmc; dynmesh decode in.dmc -o shot.abc")

    def frames_in(self, folder):
        return [read_obj(path)[0] for path in sorted((self.folder / folder).glob("*.obj"))]

    def test_frames_reach_an_archive_and_come_back(self):
        self.assertIn("4 objects, 6 frames", self.shell("dynmesh encode shot.abc --kg 0.1 -o shot.dmc").log)
        self.shell("dynmesh verify shot.dmc; dynmesh decode - -o back.abc < <(cat shot.dmc)")
        self.shell("dynmesh decode shot.dmc -o out; dynmesh decode shot.dmc -o out.glb")
        self.assertTrue(0.05 < kg_error(self.frames, self.frames_in("out")) <= 0.1)
        for sides in ("shot.abc back.abc", "shot.abc shot.dmc", "in back.abc"):
            self.assertTrue(0.05 < float(self.output(f"dynmesh eval --kg {sides}")) <= 0.1)

    def test_lossless_gives_the_same_archive(self):
        self.shell("dynmesh encode shot.abc --lossless -o a.dmc; dynmesh decode a.dmc -o a.abc")
        self.shell("dynmesh encode a.abc --lossless -o b.dmc; cmp a.dmc b.dmc")

    def test_info_shows_the_tree(self):
        self.shell("dynmesh encode shot.abc -o shot.dmc")
        self.assertRegex(self.output("dynmesh info shot.dmc"),
                         r"\nroof +transform\n  roofShape +mesh +\d+ vertices")
        objects = json.loads(self.output("dynmesh info --json shot.dmc"))["objects"]
        self.assertEqual([one["path"] for one in objects],
                         ["/floor", "/floor/floorShape", "/roof", "/roof/roofShape"])

    def test_object_picks_from_any_input(self):
        self.shell("dynmesh encode shot.abc --lossless -o shot.dmc")
        roof = [points[len(points) // 2:] for points in self.frames]
        for number, line in enumerate(("encode shot.abc --lossless --object 'r*' -o - | dynmesh decode -",
                                       "encode in --lossless --object roof -o - | dynmesh decode -",
                                       "decode shot.dmc --object /roof", "decode in.dmc --object roof")):
            self.shell(f"dynmesh {line} -o out{number}")
            self.assertLess(kg_error(roof, self.frames_in(f"out{number}")), 1e-4)
        self.refused("dynmesh decode shot.dmc --object wall -o none.abc", "no object matches 'wall'")

    def test_refusals(self):
        self.write("old.abc", b"\x89HDF\r\n\x1a\n" + bytes(100))
        self.refused("dynmesh encode old.abc -o old.dmc", "old.abc", "HDF5")
        self.refused("dynmesh decode in.dmc -o shot.abc", "shot.abc", "already exists")
        self.refused("dynmesh encode in -o new.abc", "names a mesh file", status=2)
        self.refused("dynmesh encode shot.abc --bpfv 0.1 -o small.dmc", "too small")
