"""Writes a whole sequence in one call."""
from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any, Iterable, Iterator, Mapping, Sized

import numpy as np

from ._errors import BadInputError
from ._mesh import Elements, Mesh
from ._settings import Settings
from ._writer import Summary, Writer

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._mesh import Faces
    from ._writer import Target

_END = object()


def is_for_each_frame(faces: Any) -> bool:
    """Whether `faces` is nested three deep: frames, faces and corners."""
    if faces is None or isinstance(faces, Elements):
        return False
    if not isinstance(faces, Sized):
        return True
    if getattr(faces, "dtype", object) != object and isinstance(faces, np.ndarray):
        return faces.ndim == 3
    first = next(iter(faces), 0) if isinstance(faces, Iterable) else 0
    if first is None or isinstance(first, Elements):
        return True
    return isinstance(first, Sized) and isinstance(first, Iterable) and (
        len(first) == 0 or np.ndim(next(iter(first))) > 0)


class Columns:
    """Steps through the arguments that have an entry for each frame."""

    def __init__(self, columns: Mapping[str, Any]) -> None:
        self._columns: dict[str, Iterator[Any]] = {
            name: iter(values) for name, values in columns.items() if values is not None}

    def next(self, frame: int) -> dict[str, Any]:
        row = {name: next(values, _END) for name, values in self._columns.items()}
        for name, value in row.items():
            if value is _END:
                raise BadInputError(f"there are positions for frame {frame}, but no {name}")
        return row

    def check_end(self, frames: int) -> None:
        for name, values in self._columns.items():
            if next(values, _END) is not _END:
                raise BadInputError(f"there are {name} for more than the {frames} frames of the positions")


def save(target: Target, positions: Iterable[ArrayLike], faces: Faces | Iterable[Faces | None] | None = None,
         *,
         kg: float | None = None, sted: float | None = None, max_error: float | None = None,
         bpfv: float | None = None, lossless: bool = False, effort: int = 5, reorder: bool = False,
         method: str = "auto", fps: float | None = None, times: Iterable[float] | None = None,
         uvs: ArrayLike | Iterable[ArrayLike] | None = None,
         attributes: Mapping[str, Iterable[ArrayLike]] | None = None, attribute_error: float | None = None,
         overwrite: bool = False, memory: int | None = None, threads: int | None = None,
         temp: str | os.PathLike[str] | None = None) -> Summary:
    """Compresses frames x vertices x 3, or any iterable of frames, to a path or a file object.

    `faces` are those of all frames, or a list with each frame's own, and then so are `uvs`. With none it is a
    point cloud. `times` and each of the `attributes` have an entry for each frame. `Settings` has the rest.
    """
    if getattr(positions, "ndim", 3) == 2:
        raise BadInputError("positions must be frames x vertices x 3; for one frame, give [positions]")
    settings = Settings(kg=kg, sted=sted, max_error=max_error, bpfv=bpfv, lossless=lossless, effort=effort,
                        reorder=reorder, method=method, fps=fps, attribute_error=attribute_error,
                        frame_count=(len(positions) or None) if isinstance(positions, Sized) else None,
                        overwrite=overwrite, memory=memory, threads=threads, temp=temp)
    shape: dict[str, Any] = {"faces": faces, "uvs": uvs}
    changing = is_for_each_frame(faces)
    fixed = None if changing else Mesh(**shape)
    meshes = Columns(shape if changing else {})
    clock, values = Columns({"times": times}), Columns(attributes or {})
    with Writer(target, settings) as writer:
        count = 0
        for frame in positions:
            writer.write(frame, fixed or Mesh(**meshes.next(count)), attributes=values.next(count),
                         time=clock.next(count).get("times"))
            count += 1
        for columns in meshes, clock, values:
            columns.check_end(count)
        return writer.finish()
