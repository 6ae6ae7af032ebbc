"""Every flag has an effect or says that it has none, and what a file holds survives the codec."""
import struct
from pathlib import Path

from support import FACES, VERTICES, CliTest, wave


def mdd_times(data: bytes) -> list[float]:
    return [round(time, 5) for time in struct.unpack_from(f">{struct.unpack_from('>i', data)[0]}f", data, 8)]


def coloured_ply(number: int, points: list[tuple[float, float, float]]) -> bytes:
    """Each face is labelled with the sum of its vertices' ids, and has a colour that changes over time."""
    header = ["ply", "format binary_little_endian 1.0", f"comment frame {number}",
              f"element vertex {VERTICES}", "property int id", "property float x", "property float y",
              "property float z", "property float packed", f"element face {len(FACES)}", "property int label",
              "property list uchar int vertex_indices", "property uchar red", "property uchar green",
              "property uchar blue", "end_header", ""]
    not_numbers = [0x7FC00000, 0x7F800000, 0xFF9A3C11 + number, 0x3F800000]
    return ("\n".join(header).encode()
            + b"".join(struct.pack("<i3fI", i, *point, not_numbers[i % 4]) for i, point in enumerate(points))
            + b"".join(struct.pack("<iB4i3B", sum(face), 4, *face, face[0], number, 9) for face in FACES))


def labelled_faces(path: Path) -> list[tuple[int, int, int]]:
    """Of each face in such a file: its label, the sum of its vertices' ids, and its green."""
    body = path.read_bytes().split(b"end_header\n")[1]
    ids = [row[0] for row in struct.iter_unpack("<i4f", body[:20 * VERTICES])]
    return [(row[0], sum(ids[i] for i in row[2:6]), row[7])
            for row in struct.iter_unpack("<iB4i3B", body[20 * VERTICES:])]


class FlagsTest(CliTest):
    def setUp(self) -> None:
        super().setUp()
        self.write_frames("anim", wave(3))

    def times_after(self, flags: str = "") -> list[float]:
        self.assertNotIn("warning", self.shell(f"dynmesh decode a.dmc {flags} -f -o a.mdd").log)
        return mdd_times(self.read("a.mdd"))

    def test_the_frame_rate_is_stored(self) -> None:
        self.write_cache(wave(3))
        for source in ("anim", "anim --reorder", "wave.pc2", "wave.pc2 --mesh base.obj"):
            self.shell(f"dynmesh encode {source} --fps 50 -f -o a.dmc")
            self.assertEqual(self.times_after(), [0, 0.02, 0.04])
        self.assertEqual(self.times_after("--frames 1: --lod 1"), [0.02, 0.04])
        self.assertEqual(self.times_after("--fps 10"), [0, 0.1, 0.2])
        self.shell("dynmesh decode a.dmc -o a.pc2")
        self.assertEqual(struct.unpack_from("<2f", self.read("a.pc2"), 20), (0, 1))
        self.shell("cp a.dmc b.dmc; dynmesh concat b.dmc b.dmc -f -o a.dmc")
        self.assertEqual(self.times_after(), [0, 0.02, 0.04, 0.06, 0.08, 0.1])

    def test_a_flag_with_no_effect_gets_a_warning(self) -> None:
        self.shell("dynmesh encode anim -o a.dmc; dynmesh decode a.dmc -o a.glb")
        self.shell("dynmesh decode a.dmc -o a.mdd; dynmesh encode a.mdd -o timed.dmc")
        for line, flag in (("encode anim -f -o b.dmc", "--clip Run"),
                           ("encode a.mdd -f -o b.dmc", "--fps 30"),
                           ("decode a.dmc -f -o out", "--fps 24"),
                           ("decode a.dmc -f -o b.pc2", "--fps 30"),
                           ("decode timed.dmc -f -o b.mdd", "--fps 30"),
                           ("decode timed.dmc -f -o b.glb", "--fps 30"),
                           ("decode a.dmc -f -o b.pc2", "--normals keep"),
                           ("decode a.dmc -o /dev/null", "--format ply"),
                           ("decode a.dmc --frames :1 -f -o b.obj", "--format ply"),
                           ("eval anim a.dmc", "--clip Run"),
                           ("eval anim a.dmc", "--fps 30"),
                           ("eval a.dmc a.dmc", "--mesh anim/1.obj"),
                           ("eval a.glb a.dmc", "--mesh anim/1.obj"),
                           ("eval anim anim", "--memory 1G")):
            with self.subTest(line=line, flag=flag):
                self.assertNotIn("no effect", self.shell(f"dynmesh {line}").log)
                self.assertIn(f"{flag.split()[0]} has no effect", self.shell(f"dynmesh {line} {flag}").log)
        self.assertIn("no effect", self.shell("dynmesh encode anim --lossless --method poses -o c.dmc").log)
        self.assertIn("--json prints them all", self.shell("dynmesh eval --kg --json anim a.dmc").log)
        for line in ("eval anim a.glb --clip 0 --fps 24", "decode timed.dmc --fps 30 -f -o b.pc2"):
            self.assertNotIn("no effect", self.shell(f"dynmesh {line}").log)

    def test_verbose_lists_the_segments_of_what_is_read(self) -> None:
        self.shell("dynmesh encode anim -o a.dmc")
        for line in ("decode a.dmc -o out", "eval anim a.dmc"):
            self.assertIn("key segment", self.shell(f"dynmesh {line} -v").log)
        self.assertIn("can be read only once", self.shell("dynmesh decode - -v -o piped < a.dmc").log)

    def test_an_output_named_like_another_format_is_not_made_a_folder(self) -> None:
        self.shell("dynmesh encode anim -o a.dmc")
        for name in ("shot.fbx", "shot.USDC"):
            self.refused(f"dynmesh decode a.dmc -o {name}", "cannot be written", status=2)
        self.assertIn("becomes a folder", self.shell("dynmesh decode a.dmc -o shot.final").log)
        for name in ("shot.fbx/", "shot.fbx", "shot.v2", "shot.001"):
            self.assertNotIn("warning", self.shell(f"dynmesh decode a.dmc -f -o {name}").log)
            self.assertTrue((self.folder / name / "1.obj").is_file())

    def test_ply_headers_face_properties_and_nan_survive(self) -> None:
        for number, points in enumerate(wave(4)):
            self.write(f"in/{number}.ply", coloured_ply(number, points))
        self.shell("dynmesh encode in --lossless -o a.dmc; dynmesh decode a.dmc -o out; diff -r in out")
        for flags in ("--reorder", "--method stream --block 2"):
            self.shell(f"dynmesh encode in {flags} -f -o a.dmc; dynmesh decode a.dmc -f -o out")
            self.assertIn(b"comment frame 3\n", self.read("out/3.ply"))
            self.assertCountEqual(labelled_faces(self.folder / "out/3.ply"),
                                  [(sum(face), sum(face), 3) for face in FACES])
