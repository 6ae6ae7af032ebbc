"""What frames have beside their positions."""
from __future__ import annotations

from enum import IntEnum
from typing import TYPE_CHECKING, Any, NamedTuple, Sequence, Union

import numpy as np

from ._errors import BadInputError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

    Faces = Union[ArrayLike, Sequence[Sequence[int]], "Elements"]


class ElementKind(IntEnum):
    POLYGON = 0
    LINE = 1
    POINTS = 2


class Elements(NamedTuple):
    """Polygons, lines and points of any sizes, in flat arrays."""

    kinds: NDArray[np.integer[Any]]
    """An ElementKind for each element."""
    sizes: NDArray[np.integer[Any]]
    """How many corners each has."""
    corners: NDArray[np.integer[Any]]
    """The vertex of each corner, element after element."""


class Material(NamedTuple):
    name: str
    colour: tuple[float, ...] | None = None
    """Red, green, blue and alpha from 0 to 1, if the material is defined."""
    texture: str = ""
    """The path of an image, which stays outside the file."""


class Part(NamedTuple):
    """The elements from `first_element` to that of the next part."""

    first_element: int
    object: str = ""
    material: Material | None = None


def as_indices(values: ArrayLike, what: str) -> NDArray[np.uint32]:
    """A copy. Casting alone would turn -1 or 2.5 into another vertex."""
    given = np.asarray(values)
    if given.dtype.kind in "iuf":
        with np.errstate(invalid="ignore"):
            indices = given.astype(np.uint32, order="C")
        if np.array_equal(indices, given):
            return indices
    raise BadInputError(f"{what} must be whole numbers from 0 up")


def as_elements(rows: Any, kind: ElementKind, what: str) -> Elements:
    if isinstance(rows, Elements):
        kinds, sizes, corners = (as_indices(values, what).ravel() for values in rows)
        if len(kinds) != len(sizes):
            raise BadInputError(f"{what} have {len(kinds)} kinds but {len(sizes)} sizes")
        return Elements(kinds, sizes, corners)
    rows = np.asarray(rows) if hasattr(rows, "__array__") else [] if rows is None else list(rows)
    if isinstance(rows, np.ndarray) and rows.ndim == 2:
        sizes, corners = np.full(len(rows), rows.shape[1], np.uint32), as_indices(rows, what).ravel()
    elif all(hasattr(row, "__len__") for row in rows):
        sizes = np.array([len(row) for row in rows], np.uint32)
        corners = as_indices([vertex for row in rows for vertex in row], what)
    else:
        raise BadInputError(f"{what} must have a row of vertex indices for each, such as a shape of (n, 3)")
    if corners.ndim != 1 or (sizes < 2).any():
        raise BadInputError(f"each of the {what} must be a row of two or more vertex indices")
    return Elements(np.full(len(sizes), kind, np.uint32), sizes, corners)


class Mesh:
    """The faces of one or more frames, and what belongs to them. It holds copies of its arrays.

    `faces` and `lines` have a row of vertex indices for each, of any length. `uvs` are vertices x 2, or
    in any other shape u and v of each corner, such as faces x 3 x 2. `smoothing` has a label for each corner:
    those of one vertex with the same label share a normal.
    """

    def __init__(self, faces: Faces | None = None, *, lines: Faces | None = None,
                 uvs: ArrayLike | None = None,
                 smoothing: ArrayLike | None = None, parts: Sequence[Part] = ()) -> None:
        both = as_elements(faces, ElementKind.POLYGON, "faces"), as_elements(lines, ElementKind.LINE, "lines")
        self.elements = Elements(*(np.concatenate(arrays) for arrays in zip(*both)))
        self.uvs = None if uvs is None else np.array(uvs, np.float32, order="C")
        if self.uvs is not None and self.uvs.size > 0 and self.uvs.shape[1:][-1:] != (2,):
            raise BadInputError(f"uvs must have rows of u and v, but have a shape of {self.uvs.shape}")
        self.smoothing = None if smoothing is None else as_indices(smoothing, "smoothing labels")
        self.parts = tuple(parts)
