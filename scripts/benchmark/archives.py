"""The section on Alembic archives."""
import lzma
from pathlib import Path

from page import Row, mean_ratio, table
from runner import Runner, run
from setting import Setting

DEFAULT_KG = 0.05


def checked_size(runner: Runner, archive: Path, most_kg: float, *flags: str) -> int:
    encoded, decoded = runner.scratch / "scene.dmc", runner.scratch / "scene.abc"
    run(runner.dynmesh, "encode", archive, *flags, "-f", "-o", encoded)
    run(runner.dynmesh, "decode", encoded, "-f", "-o", decoded)
    run(runner.dynmesh, "eval", "--kg", "--fail-above", most_kg, archive, decoded)
    return encoded.stat().st_size


def alembic(setting: Setting) -> str:
    runner = setting.runner
    archives = list(setting.archives)
    for clip in [] if archives else setting.clips:
        archives.append(runner.decode(runner.encode(clip, "--lossless"), name=f"{clip.name}.abc")[0])
    rows: list[Row] = []
    for archive in archives:
        xz = len(lzma.compress(archive.read_bytes(), preset=9))
        exact = checked_size(runner, archive, 0, "--lossless")
        default = checked_size(runner, archive, DEFAULT_KG)
        rows.append([archive.stem, archive.stat().st_size, xz, exact, exact / xz, default, default / xz])
    means: Row = ["mean", None, None, None, mean_ratio(rows, 4), None, mean_ratio(rows, 6)]
    return table(["archive", ".abc", "`xz -9`", "`--lossless`", "over `xz`", "default", "over `xz`"],
                 [*rows, means])
