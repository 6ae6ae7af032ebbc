"""Plays a .dmc file."""
from __future__ import annotations

import operator
import os
from ctypes import byref, c_double, c_uint32, sizeof
from typing import TYPE_CHECKING, Any, BinaryIO, Iterator, NamedTuple, Sequence, Union

import numpy as np

from . import _library as c
from ._errors import Error, UsageError
from ._handle import Handle
from ._mesh import ElementKind, Elements, Material, Part
from ._settings import options_of

if TYPE_CHECKING:
    from numpy.typing import DTypeLike, NDArray

    Source = Union[str, os.PathLike[str], bytes, bytearray, memoryview, BinaryIO]


class FrameInfo(NamedTuple):
    time: float
    """In seconds."""
    run: int
    """Frames with the same run have the same vertex count and elements."""
    revision: int
    """Frames with the same run and revision also have the same UVs, colours, attributes and parts."""
    vertex_count: int
    has_stored_normals: bool


class Clip:
    """Gives any frame in any order. Frames count from 0, or back from -1.

    Threads may share a clip, and it may be pickled or used after a fork, as data loaders do.
    """

    def __init__(self, source: Source, objects: str | Sequence[str] = (), memory: int | None = None,
                 threads: int | None = None) -> None:
        self._source: str | bytes
        if isinstance(source, (str, os.PathLike)):
            os.stat(source)  # Raises the OSError that callers expect, such as FileNotFoundError.
            self._source = os.path.abspath(source)
        else:
            self._source = source.read() if hasattr(source, "read") else memoryview(source).tobytes()
            if not isinstance(self._source, bytes):
                raise TypeError("the file must be opened in binary mode")
        self._settings = ((objects,) if isinstance(objects, str) else tuple(objects), memory, threads)
        self._open()
        self._length: int = c.library.dynmesh_player_frame_count(self._handle.pointer)

    def _open(self) -> None:
        objects, memory, threads = self._settings
        options = options_of({"memory": memory, "threads": threads})
        for glob in objects:
            options += options_of({"object": glob})
        if isinstance(self._source, bytes):
            self._handle = Handle("player_open_memory", (self._source, len(self._source)), options)
        else:
            try:
                self._handle = Handle("player_open_file", (c.to_text(self._source),), options)
            except Error as error:
                if self._source in str(error):
                    raise
                raise type(error)(f"{self._source}: {error}") from None
        self._process = os.getpid()

    @property
    def _player(self) -> Handle:
        # A forked process would share its place in the file with the parent.
        if self._process != os.getpid() and not self._handle.closed:
            self._open()
        return self._handle

    def close(self) -> None:
        self._handle.close()

    def __enter__(self) -> Clip:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> tuple[object, ...]:
        return Clip, (self._source, *self._settings)

    def __repr__(self) -> str:
        return f"<dynmesh.Clip of {len(self)} frames>"

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[NDArray[np.float32]]:
        return (self.positions(frame) for frame in range(len(self)))

    def __getitem__(self, frames: int | slice) -> NDArray[np.float32]:
        """Positions: vertices x 3 for a frame, and frames x vertices x 3 for a slice."""
        if not isinstance(frames, slice):
            return self.positions(operator.index(frames))
        return self._stack(range(len(self))[frames], np.float32)

    def __array__(self, dtype: DTypeLike = None, copy: bool | None = None) -> NDArray[Any]:
        stacked = self._stack(range(len(self)), np.float64 if dtype is not None else np.float32)
        return stacked if dtype is None else stacked.astype(dtype, copy=False)

    def _stack(self, frames: range, dtype: DTypeLike) -> NDArray[Any]:
        stacked = np.empty((len(frames), self.info(frames[0] if frames else 0).vertex_count, 3), dtype)
        for row, frame in zip(stacked, frames):
            positions = self.positions(frame, dtype)
            if positions.shape != row.shape:
                raise UsageError(f"the vertex count changes at frame {frame}; list(clip) gives every frame")
            row[:] = positions
        return stacked

    def _place(self, frame: float) -> float:
        place = float(frame) + (len(self) if frame < 0 else 0)
        if not 0 <= place <= len(self) - 1:
            raise IndexError(f"there is no frame {frame}: the clip has {len(self)}")
        return place

    def _index(self, frame: int) -> int:
        return int(self._place(operator.index(frame)))

    def _info(self, frame: int) -> c.FrameInfoStruct:
        info = c.FrameInfoStruct()
        self._player.call("frame_info", self._index(frame), byref(info), sizeof(info))
        return info

    def _count(self, function: str, frame: int) -> int:
        count = c_uint32()
        self._player.call(function, frame, byref(count))
        return count.value

    @property
    def fps(self) -> float:
        """24 if the file does not say."""
        rate = c_double()
        self._player.call("frame_rate", byref(rate))
        return rate.value

    def frame_at(self, seconds: float) -> float:
        """The frame, with a fraction, that plays at that time."""
        frame = c_double()
        self._player.call("frame_at", float(seconds), byref(frame))
        return frame.value

    def info(self, frame: int = 0) -> FrameInfo:
        info = self._info(frame)
        return FrameInfo(info.time, info.run, info.revision, info.vertex_count,
                         bool(info.flags & c.HAS_STORED_NORMALS))

    def positions(self, frame: float, dtype: DTypeLike = np.float32) -> NDArray[Any]:
        """Vertices x 3, as float32 or float64. A fraction blends two frames, if they share their faces."""
        kind = np.dtype(dtype)
        if kind not in (np.dtype(np.float32), np.dtype(np.float64)):
            raise UsageError(f"positions are float32 or float64, not {kind}")
        function = "positions" if kind == np.float32 else "positions_double"
        return self._player.array(function, kind, self._place(frame), c.VERTICES).reshape(-1, 3)

    def normals(self, frame: float, per_corner: bool = False) -> NDArray[np.float32]:
        """Vertices x 3, or corners x 3 with the hard edges."""
        return self._player.array("normals", np.float32, self._place(frame), rows(per_corner)).reshape(-1, 3)

    def elements(self, frame: int = 0) -> Elements:
        """Every polygon, line and set of points, as the file has them."""
        tables = c.ELEMENT_KINDS, c.ELEMENT_SIZES, c.CORNER_VERTICES
        return Elements(*(self._player.array("table", np.int32, self._index(frame), table)
                          for table in tables))

    def faces(self, frame: int = 0) -> NDArray[Any]:
        """The polygons: n x 3 for triangles, n x 4 for quads, and an array of arrays for mixed sizes."""
        return self._rows_of(frame, ElementKind.POLYGON, 3)

    def lines(self, frame: int = 0) -> NDArray[Any]:
        """As `faces`, for lines."""
        return self._rows_of(frame, ElementKind.LINE, 2)

    def _rows_of(self, frame: int, kind: ElementKind, usual_size: int) -> NDArray[Any]:
        kinds, sizes, corners = self.elements(frame)
        corners, sizes = corners[np.repeat(kinds == kind, sizes)], sizes[kinds == kind]
        if len(sizes) == 0 or (sizes == sizes[0]).all():
            return corners.reshape(-1, sizes[0] if len(sizes) else usual_size)
        return np.array(np.split(corners, np.cumsum(sizes[:-1])), object)

    def triangles(self, frame: int = 0) -> NDArray[np.int32]:
        """n x 3: the polygons, divided."""
        indices = self._player.array("indices", np.int32, self._index(frame), c.TRIANGLES, c.VERTICES)
        return indices.reshape(-1, 3)

    def uvs(self, frame: int = 0, per_corner: bool = False) -> NDArray[np.float32] | None:
        """Vertices x 2, or corners x 2 with the seams."""
        if not self._info(frame).flags & c.HAS_UVS:
            return None
        return self._player.array("uvs", np.float32, self._index(frame), rows(per_corner)).reshape(-1, 2)

    def colours(self, frame: int = 0) -> NDArray[np.float32] | None:
        """Vertices x 4: linear red, green, blue and alpha from 0 to 1."""
        if not self._info(frame).flags & c.HAS_COLOURS:
            return None
        return self._player.array("colours", np.float32, self._index(frame), c.VERTICES).reshape(-1, 4)

    def smoothing(self, frame: int = 0) -> NDArray[np.uint32] | None:
        """A label for each corner: those of one vertex with the same label share a normal."""
        if not self._info(frame).flags & c.HAS_SMOOTHING:
            return None
        return self._player.array("table", np.uint32, self._index(frame), c.CORNER_SMOOTHING)

    def parts(self, frame: int = 0) -> list[Part]:
        """The stretches of elements that have one object and material."""
        frame, found, part = self._index(frame), [], c.PartStruct()
        with self._player.lock:  # The part's text lasts until the next call.
            for index in range(self._count("part_count", frame)):
                self._player.call("part", frame, index, byref(part), sizeof(part))
                colour = tuple(part.colour) if part.has_colour else None
                material = Material(c.from_text(part.material), colour, c.from_text(part.texture))
                name = c.from_text(part.object)
                found.append(Part(part.first_element, name, material if material.name else None))
        return found

    def attributes(self, frame: int = 0) -> dict[str, NDArray[Any]]:
        """By name, with a row for each vertex or, for a name that starts with "face.", each element."""
        frame, found, attribute = self._index(frame), {}, c.AttributeStruct()
        dtypes = {number: name for name, number in c.TYPES.items()}
        with self._player.lock:
            for index in range(self._count("attribute_count", frame)):
                self._player.call("attribute", frame, index, byref(attribute), sizeof(attribute))
                name = c.from_text(attribute.name)
                values = self._player.array("attribute_values", np.float64, frame, index, c.VERTICES)
                shape = (-1, attribute.width) if attribute.width > 1 else (-1,)
                found[name] = values.astype(dtypes[attribute.type], copy=False).reshape(shape)
        # PLY has a property for each axis, which the command too calls the velocity.
        axes = "vx", "vy", "vz"
        if "velocity" not in found and all(axis in found and found[axis].ndim == 1 for axis in axes):
            found["velocity"] = np.stack([found.pop(axis) for axis in axes], 1)
        return found


def rows(per_corner: bool) -> int:
    return c.CORNERS if per_corner else c.VERTICES


def open(source: Source, *, objects: str | Sequence[str] = (), memory: int | None = None,
         threads: int | None = None) -> Clip:
    """Opens a .dmc file from a path, from its bytes or from a binary file object.

    `objects` are globs of the objects to give. A file that needs more than `memory` bytes is refused.
    """
    return Clip(source, objects, memory, threads)
