"""What the encoder is asked to do."""
from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Mapping

from ._library import to_text

if TYPE_CHECKING:
    from ._handle import Option

# The values of dynmesh_option.
NUMBER_OPTIONS = {"memory": 1, "threads": 2, "kg": 100, "sted": 101, "max_error": 102, "bpfv": 103,
                  "lossless": 104, "effort": 105, "reorder": 106, "attribute_error": 107, "block": 108,
                  "key_interval": 109, "overwrite": 110, "frame_count": 111, "fps": 112, "start_frame": 113}
TEXT_OPTIONS = {"object": 200, "method": 201, "temp": 202}


def options_of(values: Mapping[str, object]) -> list[Option]:
    options: list[Option] = []
    for name, value in values.items():
        if value is None:
            continue
        if name in TEXT_OPTIONS and isinstance(value, (str, os.PathLike)):
            options.append(("options_set_text", TEXT_OPTIONS[name], to_text(value)))
        elif name in NUMBER_OPTIONS and hasattr(value, "__float__"):
            options.append(("options_set", NUMBER_OPTIONS[name], value.__float__()))
        else:
            raise TypeError(f"{name} must be {'text' if name in TEXT_OPTIONS else 'a number'}, not {value!r}")
    return options


@dataclass(frozen=True)
class Settings:
    """Most are flags of the command. With no target, each part gets the precision it needs."""

    kg: float | None = None
    """KG error in percent."""
    sted: float | None = None
    max_error: float | None = None
    """In model units, for every vertex. It may join `kg` or `sted`."""
    bpfv: float | None = None
    """Bits per vertex per frame, of the whole file."""
    lossless: bool = False
    effort: int = 5
    """1 is fastest and 9 smallest."""
    reorder: bool = False
    """Vertices and faces may be renumbered, for a smaller file."""
    method: str = "auto"
    block: int | None = None
    key_interval: int | None = None
    attribute_error: float | None = None
    """The RMS error of floating-point attributes, in percent of their standard deviation."""
    attribute_max_errors: Mapping[str, float] | None = None
    """Bounds for single attributes, by name. 0 keeps one exact."""
    fps: float | None = None
    start_frame: float | None = None
    """The scene frame of the first frame."""
    frame_count: int | None = None
    """Segments are planned better if it is known."""
    overwrite: bool = False
    memory: int | None = None
    """In bytes."""
    threads: int | None = None
    temp: str | os.PathLike[str] | None = None
    """The folder for frames that do not fit in memory."""

    def options(self) -> list[Option]:
        values = dict(vars(self))
        bounds = values.pop("attribute_max_errors") or {}
        return options_of(values) + [("options_set_attribute", to_text(name), float(bound))
                                     for name, bound in bounds.items()]
