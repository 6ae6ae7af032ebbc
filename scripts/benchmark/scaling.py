"""The section on sequences that are larger than the memory budget."""
import numpy as np

from clips import waving_sheet
from mesh_files import read_pc2
from methods import COMMON_KG
from page import Row, figure, machine, table
from runner import Encoded, Runner
from setting import Setting

# Rows, columns, frames and the budget.
SHEETS = [(250, 400, 1000, "1G"), (100, 100, 1000, "256M"), (100, 100, 10000, "256M")]
EXCERPT_FRAMES = 10


def random_access(runner: Runner, encoded: Encoded, frames: int) -> str:
    first = frames // 2
    whole, whole_cost = runner.decode(encoded)
    part, part_cost = runner.decode(encoded, f"--frames {first}:{first + EXCERPT_FRAMES}", "part.pc2")
    if not np.array_equal(read_pc2(part), read_pc2(whole)[first:first + EXCERPT_FRAMES]):
        raise RuntimeError("a range of frames differs from the same frames of a full decode")
    percent = 100 * part_cost.seconds / whole_cost.seconds
    return (f"{EXCERPT_FRAMES} frames from the middle of {frames:,} decode in {figure(part_cost.seconds)} s, "
            f"{figure(percent)} % of the whole file's time, and equal the same frames of a full decode.")


def scaling(setting: Setting) -> str:
    runner = setting.runner
    rows: list[Row] = []
    for height, width, frames, memory in SHEETS:
        clip = waving_sheet(runner.scratch, max(2, height // setting.shrink), width, frames // setting.shrink)
        encoded = runner.at_kg(clip, COMMON_KG, f"--memory {memory}")
        decode = runner.decode(encoded, f"--memory {memory}")[1]
        rows.append([clip.name, memory, len(runner.info(encoded)["segments"]), encoded.bpfv,
                     encoded.cost.seconds, encoded.cost.peak_mib, decode.seconds, decode.peak_mib])
    return (table(["vertices × frames", "`--memory`", "segments", "bpfv", "encode, s", "encode, MiB",
                   "decode, s", "decode, MiB"], rows)
            + f"\n{random_access(runner, encoded, len(clip.positions()))}\nMeasured on {machine()}.\n")
