"""Pipes, signals, full disks, and sequences that are encoded in parts."""
import os
import pty
import re
import resource
import select
import signal
import subprocess

from support import (ROOT, TIMEOUT, VERTICES, CliTest, kg_error, limit, pc2_body, pc2_header, read_frames,
                     read_pc2, wave)

FRAME_BYTES = 12 * VERTICES
LIVE = "encode - --mesh base.obj --method stream --block 8 --kg 0.1"
# More than a pipe holds, so that writing it waits until dynmesh is at work.
PIPE_FRAMES = 160


class StreamTest(CliTest):
    def setUp(self):
        super().setUp()
        self.frames = self.write_cache(wave(24))

    def read_until(self, descriptor, enough):
        data = b""
        while not enough(data):
            self.assertTrue(select.select([descriptor], [], [], TIMEOUT)[0], f"stuck after {data[-80:]}")
            more = os.read(descriptor, 1 << 16)
            self.assertTrue(more, "the stream ended early")
            data += more
        return data

    def start_waiting_encoder(self, flags, **options):
        """It has opened its outputs, and waits for the last 24 frames."""
        process = self.start(f"{LIVE} {flags}", **options)
        process.stdin.write(pc2_header(VERTICES, PIPE_FRAMES + 24) + pc2_body(wave(PIPE_FRAMES)))
        return process


class Pipes(StreamTest):
    def test_a_pipeline_gives_the_same_frames_as_files(self):
        piped = self.shell(f"cat wave.pc2 | dynmesh {LIVE} -o - | tee a.dmc | dynmesh decode - -o -").stdout
        self.shell("dynmesh decode a.dmc -o a.pc2")
        self.assertEqual(read_pc2(piped), read_pc2(self.read("a.pc2")))
        self.assertLessEqual(kg_error(self.frames, read_pc2(piped)), 0.1)

    def test_each_block_comes_out_before_the_next_goes_in(self):
        encoder = self.start(f"{LIVE} -q -o -", stdout=subprocess.PIPE)
        decoder = self.start("decode - -q -o -", stdin=encoder.stdout, stdout=subprocess.PIPE)
        encoder.stdin.write(pc2_header(VERTICES, 24))
        decoded = b""
        for end in (8, 16, 24):
            encoder.stdin.write(pc2_body(self.frames[end - 8:end]))
            missing = 32 + end * FRAME_BYTES - len(decoded)
            decoded += self.read_until(decoder.stdout.fileno(), lambda data: len(data) >= missing)
        encoder.stdin.close()
        self.assertEqual((encoder.wait(TIMEOUT), decoder.wait(TIMEOUT)), (0, 0))
        self.assertLessEqual(kg_error(self.frames, read_pc2(decoded)), 0.1)

    def test_a_stream_that_stops_within_a_frame_is_refused(self):
        self.refused(f"head -c -5 wave.pc2 | dynmesh {LIVE} -o a.dmc", "standard input")

    def test_salvage_recovers_every_whole_block(self):
        self.shell(f"dynmesh {LIVE} -o a.dmc < wave.pc2; dynmesh decode a.dmc -o all.pc2")
        self.write("cut.dmc", self.read("a.dmc")[:-150])
        self.refused("dynmesh decode cut.dmc -o cut.pc2", "cut.dmc")
        self.assertRegex(
            self.shell("dynmesh decode cut.dmc --salvage -q -o cut.pc2").log, "warning: cut.dmc: .*16")
        self.assertEqual(read_pc2(self.read("cut.pc2")), read_pc2(self.read("all.pc2"))[:16])
        self.write("cut.dmc", self.read("a.dmc")[:20])
        self.refused("dynmesh decode cut.dmc --salvage -o none.pc2", "cut.dmc")


class FailedWrites(StreamTest):
    TO_STANDARD_OUTPUT = ("encode wave.pc2 -o -", "decode a.dmc -o -", "concat a.dmc -o -", "info a.dmc",
                          "eval --kg wave.pc2 a.dmc", "--help")

    def setUp(self):
        super().setUp()
        self.shell("dynmesh encode wave.pc2 --mesh base.obj -o a.dmc")

    def test_a_full_disk(self):
        self.shell("dynmesh decode a.dmc -o frames")
        for line in ("encode wave.pc2 -f -o a.dmc", "decode a.dmc -o out", "decode a.dmc -f -o frames",
                     "decode a.dmc -f -o wave.pc2", "decode a.dmc -o a.glb", "concat a.dmc -o b.dmc",
                     "eval wave.pc2 a.dmc --html a.html"):
            self.refused(f"dynmesh {line}", "too large", preexec_fn=limit(resource.RLIMIT_FSIZE, 300))

    def test_standard_output_is_full_or_closed(self):
        for line in self.TO_STANDARD_OUTPUT:
            self.refused(f"dynmesh {line} > /dev/full", "standard output", "No space")
            self.refused(f"dynmesh {line} >&-", "standard output")

    def test_the_reader_has_gone(self):
        reader, writer = os.pipe()
        os.close(reader)
        self.addCleanup(os.close, writer)
        for line in self.TO_STANDARD_OUTPUT:
            self.refused(f"dynmesh {line}", "Broken pipe", stdout=writer)

    def test_the_log_stays_out_of_the_output_when_standard_error_is_closed(self):
        self.shell("dynmesh encode wave.pc2 --mesh base.obj -v -o b.dmc 2>&-")
        self.assertEqual(self.read("b.dmc"), self.read("a.dmc"))


def default_signals():
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_DFL)


class Signals(StreamTest):
    def test_an_interrupted_encode_leaves_earlier_files_whole(self):
        self.write("a.dmc", "earlier")
        before = self.snapshot()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP, signal.SIGKILL):
            process = self.start_waiting_encoder("--reorder --vertex-map map.txt -f -o a.dmc",
                                                 preexec_fn=default_signals)
            process.send_signal(number)
            self.assertEqual(process.wait(TIMEOUT), -number)
            after = self.snapshot()
            if number == signal.SIGKILL:  # Nothing can tidy up, so hidden files may stay.
                after = {path: content for path, content in after.items() if not path.name.startswith(".")}
            self.assertEqual(after, before)

    def test_an_interrupted_decode_leaves_no_frames(self):
        self.shell(f"dynmesh {LIVE} -o a.dmc < wave.pc2")
        before = self.snapshot()
        for number in (signal.SIGINT, signal.SIGTERM, signal.SIGKILL):
            process = self.start("decode - -o frames", preexec_fn=default_signals)
            process.stdin.write(self.read("a.dmc")[:-150])
            for _ in range(TIMEOUT * 100):
                if len(list(self.folder.rglob("*"))) > len(before):
                    break
                self.assertRaises(subprocess.TimeoutExpired, process.wait, 0.01)
            process.send_signal(number)
            self.assertEqual(process.wait(TIMEOUT), -number)
            self.assertFalse((self.folder / "frames").exists())
            if number != signal.SIGKILL:
                self.assertEqual(self.snapshot(), before)

    def test_nohup_is_respected(self):
        process = self.start_waiting_encoder("-q -o a.dmc",
                                             preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_IGN))
        process.send_signal(signal.SIGHUP)
        process.communicate(pc2_body(self.frames), TIMEOUT)
        self.assertEqual(process.returncode, 0)

    def test_a_file_that_appears_meanwhile_takes_the_map_with_it(self):
        process = self.start_waiting_encoder("--reorder --vertex-map map.txt -o a.dmc",
                                             stderr=subprocess.PIPE)
        self.write("a.dmc", "someone else's")
        before = self.snapshot()
        self.assertIn(b"a.dmc", process.communicate(pc2_body(self.frames), TIMEOUT)[1])
        self.assertEqual((process.returncode, self.snapshot()), (1, before))


class Terminal(StreamTest):
    def setUp(self):
        super().setUp()
        self.screen, self.terminal = pty.openpty()
        self.addCleanup(os.close, self.screen)
        self.addCleanup(os.close, self.terminal)

    def test_progress_shows_the_time_remaining_and_then_makes_way(self):
        process = self.start(f"{LIVE} -o a.dmc", stderr=self.terminal)
        process.stdin.write(pc2_header(VERTICES, 24))
        self.read_until(self.screen, lambda data: b"encoding" in data)
        process.stdin.write(pc2_body(self.frames[:1]))
        self.read_until(self.screen, lambda data: re.search(rb"\] 1 % .* left", data))
        process.communicate(pc2_body(self.frames[1:]), TIMEOUT)
        self.assertRegex(self.read_until(self.screen, lambda data: b"\n" in data), rb"\r +\ra.dmc: 24 frames")

    def test_binary_data_is_not_written_to_a_terminal(self):
        self.refused("dynmesh encode wave.pc2 -o -", "terminal", status=2, stdout=self.terminal)


class Farm(CliTest):
    def recipe(self, marker):
        blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs" / "tasks.md").read_text(), re.DOTALL)
        [block] = [block for block in blocks if marker in block]
        return block

    def test_the_gnu_parallel_recipe_of_the_manual(self):
        original = self.write_frames("anim", wave(1000))
        self.shell("export PARALLEL_HOME=$PWD\n" + self.recipe("| parallel "))
        self.assertEqual(len(list(self.folder.glob("part-*.dmc"))), 4)
        self.shell("dynmesh decode anim.dmc -o frames")
        self.assertLessEqual(kg_error(original, read_frames(self.folder / "frames")), 0.1)

    def test_ranges_must_meet(self):
        self.write_frames("anim", wave(12))
        self.shell("for r in 0:4 4:8 8:12 3:8; do dynmesh encode anim --frames $r -o $r.dmc; done")
        self.refused("dynmesh concat 0:4.dmc 8:12.dmc -o all.dmc", "8:12.dmc")
        self.refused("dynmesh concat 0:4.dmc 3:8.dmc -o all.dmc", "3:8.dmc")
        self.shell("dynmesh concat 8:12.dmc 0:4.dmc 4:8.dmc -o all.dmc")
        self.assertLessEqual(float(self.output("dynmesh eval --kg anim all.dmc")), 0.05)
