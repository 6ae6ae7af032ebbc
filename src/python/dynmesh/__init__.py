"""Compresses animated meshes, and plays them back as NumPy arrays.

    dynmesh.save("a.dmc", positions, faces, kg=0.1)   # frames x vertices x 3
    clip = dynmesh.open("a.dmc")
    clip.positions(17), clip.faces(17)
"""
from ._clip import Clip, FrameInfo, open
from ._errors import (BadInputError, DamagedError, DynmeshWarning, Error, FileError, LimitError,
                      NewerFormatError, UsageError)
from ._library import library_version
from ._mesh import ElementKind, Elements, Material, Mesh, Part
from ._save import save
from ._settings import Settings
from ._writer import Summary, Writer

__version__ = library_version()
__all__ = ["BadInputError", "Clip", "DamagedError", "DynmeshWarning", "ElementKind", "Elements", "Error",
           "FileError", "FrameInfo", "LimitError", "Material", "Mesh", "NewerFormatError", "Part", "Settings",
           "Summary", "UsageError", "Writer", "open", "save"]
