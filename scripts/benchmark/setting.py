"""What every section of the benchmark is given."""
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from clips import Clip
from runner import Runner


@dataclass(frozen=True)
class Setting:
    runner: Runner
    clips: list[Clip]
    looping: Clip
    travelling: Clip
    point_caches: list[Clip]
    lossless: list[Clip]
    archives: list[Path]
    large: Optional[Clip]
    changing: list[Path]  # Folders of frames whose faces change.
    shrink: int  # Divides the sizes of generated data.
    plot: Optional[Path]
