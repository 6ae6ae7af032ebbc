"""The section on the player: native beside WebAssembly, and a random frame beside memcpy."""
import gzip
from pathlib import Path

from page import Row, machine, table
from production import KG as LARGE_KG
from runner import run
from setting import Setting

KG = 0.1
HERE = Path(__file__).resolve().parent


def row_of(name: str, file: Path, native_program: Path) -> Row:
    native, seek, copy = map(float, run(native_program, file).split())
    first, web = map(float, run("node", HERE / "play_in_memory.js", file).split())
    return [name, 1000 * native, 1000 * web, web / native, 1000 * first, 1000 * seek, seek / max(copy, 1e-6)]


def page_of(rows: list[Row]) -> str:
    wasm = (HERE.parents[1] / "build-web" / "package" / "dynmesh.wasm").read_bytes()
    packed = len(gzip.compress(wasm))
    header = ["", "native, ms", "WebAssembly, ms", "over native", "its first run, ms", "random frame, ms",
              "over `memcpy`"]
    return (f"{table(header, rows)}\nThe WebAssembly is {len(wasm):,} bytes, and {packed:,} gzipped.\n"
            f"Measured on {machine()}, with Node.js {run('node', '--version').strip()}.\n")


def playing(setting: Setting) -> str:
    runner = setting.runner
    run(HERE.parent / "build-web.sh")
    targets = [(clip, KG) for clip in setting.clips] + ([(setting.large, LARGE_KG)] if setting.large else [])
    program = runner.peers.with_name("play_in_memory")
    return page_of([row_of(clip.name, runner.at_kg(clip, kg).file, program) for clip, kg in targets])
