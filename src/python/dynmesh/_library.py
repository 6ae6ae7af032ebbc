"""Loads the shared library, and declares what include/dynmesh/dynmesh.h does."""
from __future__ import annotations

import ctypes
import os
import re
from ctypes import c_char_p, c_double, c_float, c_int32, c_size_t, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any

from ._errors import BY_STATUS, Error, UsageError

VERTICES, CORNERS = 0, 1
TRIANGLES = 0
ELEMENT_KINDS, ELEMENT_SIZES, CORNER_VERTICES, CORNER_SMOOTHING = range(4)
HAS_UVS, HAS_COLOURS, HAS_STORED_NORMALS, HAS_SMOOTHING = 1, 2, 4, 8
TYPES = {"float32": 1, "float64": 2, "int8": 3, "uint8": 4, "int16": 5, "uint16": 6, "int32": 7, "uint32": 8}

WarningHandler = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


class FrameInfoStruct(ctypes.Structure):
    _fields_ = [("time", c_double), ("run", c_uint32), ("revision", c_uint32), ("vertex_count", c_uint32),
                ("element_count", c_uint32), ("corner_count", c_uint32), ("flags", c_uint32)]


class PartStruct(ctypes.Structure):
    _fields_ = [("object", c_char_p), ("group", c_char_p), ("material", c_char_p), ("texture", c_char_p),
                ("colour", c_float * 4), ("has_colour", c_uint32), ("first_element", c_uint32)]


class AttributeStruct(ctypes.Structure):
    _fields_ = [("name", c_char_p), ("width", c_uint32), ("type", c_int32), ("per_element", c_uint32)]


class SummaryStruct(ctypes.Structure):
    _fields_ = [("bytes", c_uint64), ("bpfv", c_double), ("kg", c_double), ("rms", c_double),
                ("max_error", c_double), ("sted", c_double), ("frames", c_uint32), ("runs", c_uint32)]


# One letter for each argument: pointer, text, int32_t, uint32_t, size_t and double.
_LETTERS = {"p": c_void_p, "t": c_char_p, "i": c_int32, "u": c_uint32, "z": c_size_t, "d": c_double}
SIGNATURES = {
    "options_create": "p", "options_destroy": "p", "options_set": "pid", "options_set_text": "pit",
    "options_set_attribute": "ptd", "options_set_warning_handler": "ppp",

    "player_open_file": "tpp", "player_open_memory": "pzpp", "player_destroy": "p", "player_frame_count": "p",
    "player_frame_rate": "pp", "player_frame_at": "pdp", "player_frame_info": "pupz",
    "player_positions": "pdipzp", "player_positions_double": "pdipzp", "player_normals": "pdipzp",
    "player_uvs": "puipzp", "player_colours": "puipzp", "player_indices": "puiipzp", "player_table": "puipzp",
    "player_part_count": "pup", "player_part": "puupz", "player_attribute_count": "pup",
    "player_attribute": "puupz", "player_attribute_values": "puuipzp",

    "encoder_create_file": "tpp", "encoder_create_memory": "pp", "encoder_destroy": "p",
    "encoder_set_mesh": "pupzppz", "encoder_set_uvs": "pipz", "encoder_set_smoothing": "ppz",
    "encoder_add_part": "putt", "encoder_set_material": "ptpt", "encoder_set_attribute": "ptiupz",
    "encoder_set_normals": "ppz", "encoder_set_time": "pd", "encoder_push": "ppz",
    "encoder_push_double": "ppz",
    "encoder_finish": "ppz", "encoder_bytes": "ppp", "encoder_vertex_map": "pupzp",
}
# The library words its advice for the command line.
_FLAG = re.compile(r"(?<![\w/-])--(kg|sted|max-error|bpfv|lossless|effort|reorder|method|memory|temp|block|"
                   r"key-interval|attribute-error)\b")


def _load() -> ctypes.CDLL:
    bundled = Path(__file__).with_name("libdynmesh-c.so")
    path = os.environ.get("DYNMESH_LIBRARY") or (str(bundled) if bundled.exists() else "libdynmesh-c.so.1")
    try:
        loaded = ctypes.CDLL(path)
    except OSError as error:
        raise ImportError(f"dynmesh cannot load its library: {error}. It runs on Linux, and needs the Debian "
                          "packages libhwy1, libxxhash0 and libzstd1, or their equivalents") from None
    for name, letters in SIGNATURES.items():
        function = getattr(loaded, f"dynmesh_{name}")
        function.argtypes = [_LETTERS[letter] for letter in letters]
        function.restype = None if name.endswith("_destroy") else c_int32
    loaded.dynmesh_version.restype = loaded.dynmesh_error_message.restype = c_char_p
    return loaded


library = _load()


def library_version() -> str:
    return from_text(library.dynmesh_version())


def from_text(text: bytes) -> str:
    """Names that are not UTF-8 keep their bytes, as file names do."""
    return text.decode(errors="surrogateescape")


def to_text(text: str | os.PathLike[str]) -> bytes:
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise UsageError(f"{text!r} holds a NUL character")
    return encoded


def message_of(text: bytes) -> str:
    message = text.decode(errors="replace").replace("with --mesh", "too")
    return _FLAG.sub(lambda flag: flag[1].replace("-", "_"), message)


def call(name: str, *arguments: Any) -> None:
    """Calls a function that returns a status, and raises its error."""
    status = getattr(library, f"dynmesh_{name}")(*arguments)
    if status != 0:
        raise BY_STATUS.get(status, Error)(message_of(library.dynmesh_error_message()))
