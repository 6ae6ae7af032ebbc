"""Writes a .dmc file frame by frame."""
from __future__ import annotations

import ctypes
import errno
import os
from ctypes import byref, c_size_t, c_void_p, sizeof
from typing import TYPE_CHECKING, Any, BinaryIO, Mapping, NamedTuple, Union

import numpy as np

from . import _library as c
from ._errors import BadInputError, LimitError
from ._handle import Handle
from ._mesh import Material, Mesh
from ._settings import Settings

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, DTypeLike, NDArray

    Target = Union[str, os.PathLike[str], BinaryIO]

MOST_ROWS = 1 << 32  # ctypes would wrap a larger count around.


class Summary(NamedTuple):
    """The errors are measured on what `open` gives."""

    bytes: int
    frames: int
    runs: int
    bpfv: float
    kg: float
    rms: float
    max_error: float
    sted: float | None
    """If it was the target."""
    vertex_maps: dict[int, NDArray[np.int32]]
    """With `reorder`, by the first frame of each: entry i is the input index of the file's vertex i."""


def as_vectors(values: ArrayLike, dtype: DTypeLike, what: str) -> NDArray[Any]:
    given = np.asarray(values)
    has_rows = given.size == 0 or given.shape[1:] == (3,)
    if given.dtype.kind not in "iuf" or not has_rows:
        raise BadInputError(f"{what} must be n x 3 real numbers, not {given.dtype} of shape {given.shape}")
    if given.size >= MOST_ROWS:
        raise LimitError(f"{what} have too many rows: {len(given)}")
    return np.ascontiguousarray(given, dtype).reshape(-1, 3)


class Writer:
    """Takes frames as they come, so that they need not fit in memory. Use it in a `with` block.

    The file gets its name when the block ends without an exception. Otherwise nothing is left.
    """

    def __init__(self, target: Target, settings: Settings = Settings()) -> None:
        self.summary: Summary | None = None
        self._stream: BinaryIO | None = None
        self._reorder = settings.reorder
        self._mesh = Mesh()
        # The mesh, vertex count and attribute names that the encoder has.
        self._state: tuple[Mesh, int, set[str]] | None = None
        self._dtype: DTypeLike = None
        self._frames = 0
        if not isinstance(target, (str, os.PathLike)):
            if not hasattr(target, "write"):
                raise TypeError(f"the target must be a path or a binary file, not {type(target).__name__}")
            self._stream = target
            self._encoder = Handle("encoder_create_memory", (), settings.options())
        elif os.path.isfile(target) and not settings.overwrite:
            raise FileExistsError(errno.EEXIST, "The file exists; overwrite=True replaces it",
                                  os.fspath(target))
        else:
            self._encoder = Handle("encoder_create_file", (c.to_text(os.path.abspath(target)),),
                                   settings.options())

    def __enter__(self) -> Writer:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        if kind is None:
            self.finish()
        self.discard()

    def write(self, positions: ArrayLike, mesh: Mesh | None = None, *,
              attributes: Mapping[str, ArrayLike] | None = None, normals: ArrayLike | None = None,
              time: float | None = None) -> None:
        """Adds a frame of vertices x 3. With no `mesh` it has that of the frame before, or is a point cloud.

        `attributes` have 1 to 4 numbers for each vertex. Without `normals`, decoders rebuild them.
        """
        points = self._points(positions)
        mesh, attributes = mesh or self._mesh, attributes or {}
        if (mesh, len(points), set(attributes)) != self._state:
            self._state = None  # Stays so if the mesh is refused halfway.
            self._set_mesh(mesh, len(points))
            self._mesh, self._state = mesh, (mesh, len(points), set(attributes))
        for name, values in attributes.items():
            self._set_attribute(name, np.asarray(values))
        if normals is not None:
            rows = as_vectors(normals, np.float32, "normals")
            self._encoder.call("set_normals", rows.ctypes.data, rows.size)
        if time is not None:
            self._encoder.call("set_time", float(time))
        self._encoder.call("push" if points.dtype == np.float32 else "push_double", points.ctypes.data,
                           points.size)
        self._dtype = points.dtype
        self._frames += 1

    def finish(self) -> Summary:
        """Codes the remaining frames, and completes the file."""
        if self.summary is None:
            try:
                self.summary = self._finish()
            finally:
                self.discard()
        return self.summary

    def discard(self) -> None:
        """Leaves no file, unless it was finished."""
        self._encoder.close()

    def _finish(self) -> Summary:
        result = c.SummaryStruct()
        self._encoder.call("finish", byref(result), sizeof(result))
        if self._stream is not None:
            start, size = c_void_p(), c_size_t()
            self._encoder.call("bytes", byref(start), byref(size))
            self._stream.write(bytes((ctypes.c_char * size.value).from_address(start.value or 0)))
        maps: dict[int, NDArray[np.int32]] = {}
        last = None
        for frame in range(self._frames if self._reorder else 0):
            order = self._encoder.array("vertex_map", np.int32, frame)
            if last is None or not np.array_equal(order, last):
                maps[frame] = last = order
        return Summary(result.bytes, result.frames, result.runs, result.bpfv, result.kg, result.rms,
                       result.max_error, result.sted if result.sted >= 0 else None, maps)

    def _points(self, positions: ArrayLike) -> NDArray[Any]:
        given = np.asarray(positions)
        own = np.float32 if given.dtype in (np.float16, np.float32) else np.float64
        points = as_vectors(given, own if self._dtype is None else self._dtype, "a frame's positions")
        narrowed = points.dtype == np.float32 and own != np.float32
        if narrowed and not np.array_equal(points.ravel(), given.ravel()):
            raise BadInputError(f"frame {self._frames} has finer positions than the float32 of the first")
        return points

    def _set_mesh(self, mesh: Mesh, vertex_count: int) -> None:
        kinds, sizes, corners = mesh.elements
        if len(corners) > 0 and corners.max() >= vertex_count:
            raise BadInputError(f"frame {self._frames} has {vertex_count} vertices, counted from 0, but its "
                                f"faces use vertex {corners.max()}")
        self._encoder.call("set_mesh", vertex_count, corners.ctypes.data, len(corners), sizes.ctypes.data,
                           kinds.ctypes.data, len(sizes))
        if mesh.uvs is not None and vertex_count > 0:
            per_vertex = mesh.uvs.shape == (vertex_count, 2)
            self._encoder.call("set_uvs", c.VERTICES if per_vertex else c.CORNERS, mesh.uvs.ctypes.data,
                               mesh.uvs.size)
        if mesh.smoothing is not None:
            self._encoder.call("set_smoothing", mesh.smoothing.ctypes.data, mesh.smoothing.size)
        self._add_parts(mesh)

    def _add_parts(self, mesh: Mesh) -> None:
        last_object, last_material = "", Material("")
        defined = set()
        for part in mesh.parts:
            material = part.material or Material("")
            if material not in defined and (material.colour is not None or material.texture):
                colour = (ctypes.c_float * 4)(*(*(material.colour or (1, 1, 1)), 1)[:4])
                self._encoder.call("set_material", c.to_text(material.name), colour,
                                   c.to_text(material.texture))
                defined.add(material)
            if not 0 <= part.first_element < MOST_ROWS:
                raise BadInputError(f"a part starts at element {part.first_element}")
            self._encoder.call("add_part", part.first_element,
                               None if part.object == last_object else c.to_text(part.object),
                               None if material.name == last_material.name else c.to_text(material.name))
            last_object, last_material = part.object, material

    def _set_attribute(self, name: str, values: NDArray[Any]) -> None:
        # The file's integers have 32 bits at most, and the library checks that each value fits.
        stored = {"bool": "uint8", "float16": "float32", "int64": "int32", "uint64": "uint32"}.get(
            values.dtype.name, values.dtype.name)
        if stored not in c.TYPES or values.ndim not in (1, 2):
            raise BadInputError(f"{name} must be rows of numbers, not {values.dtype} of shape {values.shape}")
        numbers = np.ascontiguousarray(values, np.float64)
        self._encoder.call("set_attribute", c.to_text(name), c.TYPES[stored], (*values.shape, 1)[1],
                           numbers.ctypes.data, numbers.size)
