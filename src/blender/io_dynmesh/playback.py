"""Fills each playing mesh from its file whenever the frame changes, in the timeline or in a render."""
from __future__ import annotations

import functools
import os
import sys
from typing import Any

import bpy

from .fill import fill_mesh
from .library import FAILURES, dynmesh, reported_warnings
from .splitting import Splitter
from .timing import frame_in_clip

# Both are by the full name of the data-block that holds the file.
_open_files: dict[str, tuple[object, Splitter]] = {}
failures: dict[str, str] = {}


def path_of(file: Any) -> str:
    return os.path.normpath(str(bpy.path.abspath(file.filepath, library=file.library)))


def splitter_of(file: Any) -> Splitter:
    """Opens the file again once it has been replaced."""
    names = [entry.name for entry in file.dynmesh.objects]
    path, packed = path_of(file), file.packed_file
    if packed:
        version: object = packed.as_pointer(), packed.size
    else:
        status = os.stat(path)
        version = status.st_ino, status.st_size, status.st_mtime_ns
    key = path, version, names
    if file.name_full not in _open_files or _open_files[file.name_full][0] != key:
        _open_files[file.name_full] = key, Splitter(dynmesh.open(packed.data if packed else path), names)
    return _open_files[file.name_full][1]


def play(file: Any, meshes: list[Any], scene: Any) -> None:
    splitter = splitter_of(file)
    frame = frame_in_clip(splitter.clip, file.dynmesh, scene)
    pose = splitter.pose(frame)
    for mesh in meshes:
        fill_mesh(mesh, pose, os.path.dirname(path_of(file)))


@functools.cache  # Each is printed once, not for every frame.
def print_warning(message: str) -> None:
    print(f"dynmesh: warning: {message}", file=sys.stderr)


def show_frame(scene: Any) -> None:
    """A mesh whose file fails keeps its last shape, and the failure is printed and shown in its panel."""
    playing: dict[Any, list[Any]] = {}
    for mesh in bpy.data.meshes:
        if mesh.users > 0 and not mesh.is_editmode and mesh.dynmesh.file is not None:
            playing.setdefault(mesh.dynmesh.file, []).append(mesh)
    for name in set(_open_files) - {file.name_full for file in playing}:
        del _open_files[name]
    for file, meshes in playing.items():
        try:
            with reported_warnings(print_warning):
                play(file, meshes, scene)
            failures.pop(file.name_full, None)
        except FAILURES as error:
            if bpy.app.background or failures.get(file.name_full) != str(error):
                print(f"dynmesh: error: frame {scene.frame_current} is not played: {error}", file=sys.stderr)
            failures[file.name_full] = str(error)


def reload() -> None:
    _open_files.clear()
    failures.clear()
    show_frame(bpy.context.scene)


@bpy.app.handlers.persistent
def on_frame_change(scene: Any, depsgraph: Any = None) -> None:
    show_frame(scene)


@bpy.app.handlers.persistent
def on_load(*arguments: Any) -> None:
    reload()


def register() -> None:
    bpy.app.handlers.frame_change_pre.append(on_frame_change)
    bpy.app.handlers.load_post.append(on_load)


def unregister() -> None:
    bpy.app.handlers.load_post.remove(on_load)
    bpy.app.handlers.frame_change_pre.remove(on_frame_change)
    _open_files.clear()
