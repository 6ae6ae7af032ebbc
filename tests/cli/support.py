"""Small sequences, and readers that are independent of dynmesh's, for tests of the executable."""
import math
import os
import resource
import struct
import subprocess
import tempfile
import unittest
from pathlib import Path

DYNMESH = os.environ["DYNMESH"]
ROOT = Path(__file__).resolve().parents[2]
SANITIZED = os.environ.get("DYNMESH_SANITIZE") == "1"
TIMEOUT = 120  # Seconds. Only a hang reaches it.
SIDE = 9
VERTICES = SIDE * SIDE
FACES = [(i, i + 1, i + SIDE + 1, i + SIDE) for i in range(VERTICES - SIDE) if i % SIDE < SIDE - 1]


def wave(count):
    """Frames of a waving sheet, each a list of points."""
    return [[(x + 0.2 * math.sin(0.3 * t + y), y + 0.01 * t, math.sin(0.7 * x + 0.4 * y - 0.25 * t))
             for y in range(SIDE) for x in range(SIDE)] for t in range(count)]


def obj_text(points, faces=FACES):
    return ("".join("v %.5f %.5f %.5f\n" % point for point in points)
            + "".join("f " + " ".join(str(i + 1) for i in face) + "\n" for face in faces))


def read_obj(path):
    lines = [line.split() for line in path.read_text().splitlines()]
    return ([tuple(map(float, words[1:4])) for words in lines if words[:1] == ["v"]],
            [tuple(int(w.split("/")[0]) - 1 for w in words[1:]) for words in lines if words[:1] == ["f"]])


def read_frames(folder):
    """The points of 1.obj, 2.obj and so on."""
    return [read_obj(path)[0] for path in sorted(folder.glob("*.obj"), key=lambda path: int(path.stem))]


def pc2_header(vertices, frames):
    return b"POINTCACHE2\0" + struct.pack("<iiffi", 1, vertices, 0, 1, frames)


def pc2_body(frames):
    return b"".join(struct.pack("<3f", *point) for points in frames for point in points)


def pc2(frames):
    return pc2_header(len(frames[0]), len(frames)) + pc2_body(frames)


def read_pc2(data):
    vertices = struct.unpack_from("<i", data, 16)[0]
    points = list(struct.iter_unpack("<3f", data[32:]))
    return [points[start:start + vertices] for start in range(0, len(points), vertices)]


def distances(original, decoded):
    return [
        math.dist(p, q) for a, b in zip(original, decoded, strict=True) for p, q in zip(a, b, strict=True)
    ]


def kg_error(original, decoded):
    spread = 0
    for points in original:
        centroid = [sum(axis) / len(points) for axis in zip(*points)]
        spread += sum(math.dist(point, centroid) ** 2 for point in points)
    return 100 * math.sqrt(sum(d * d for d in distances(original, decoded)) / spread)


def limit(kind, value):
    """A preexec_fn that sets a resource limit."""
    return lambda: resource.setrlimit(kind, (value, value))


class CliTest(unittest.TestCase):
    """Each test runs in an empty folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def read(self, name):
        return (self.folder / name).read_bytes()

    def write_frames(self, folder, frames):
        for number, points in enumerate(frames, 1):
            self.write(f"{folder}/{number}.obj", obj_text(points))
        return read_frames(self.folder / folder)

    def write_cache(self, frames):
        """Writes wave.pc2 and its faces, base.obj."""
        self.write("base.obj", obj_text(frames[0]))
        return read_pc2(self.write("wave.pc2", pc2(frames)).read_bytes())

    def snapshot(self):
        return {path: path.is_file() and path.read_bytes() for path in self.folder.rglob("*")}

    def shell(self, line, status=0, **options):
        """Runs a line of bash in which `dynmesh` is the program under test."""
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "input": b"", **options}
        environment = {**os.environ, "PATH": f"{Path(DYNMESH).parent}:{os.environ['PATH']}"}
        result = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", line], cwd=self.folder,
                                env=environment, timeout=TIMEOUT, **options)
        result.log = (result.stderr or b"").decode()
        self.assertEqual(result.returncode, status, f"{line}\n{result.log}")
        return result

    def output(self, line):
        return self.shell(line).stdout.decode()

    def refused(self, line, *words, status=1, **options):
        """The line must fail with a message that holds each of the words, and change no file."""
        before = self.snapshot()
        result = self.shell(line, status, **options)
        self.assertIn("dynmesh: error: ", result.log)
        for word in words:
            self.assertIn(word, result.log)
        self.assertEqual(self.snapshot(), before, f"{line} changed files")
        return result

    def start(self, words, **options):
        """Starts dynmesh with a pipe to its standard input."""
        options = {"stdin": subprocess.PIPE, "bufsize": 0, **options}
        process = subprocess.Popen([DYNMESH, *words.split()], cwd=self.folder, **options)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process
