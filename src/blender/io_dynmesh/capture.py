"""Collects what some objects show in the current frame, with their instances and particles."""
from __future__ import annotations

from typing import Any, Iterable, Iterator, NamedTuple

import numpy as np

from .geometry import Geometry, geometry_of, living_particles
from .library import Array, dynmesh, warn
from .materials import stored_material

CONVERTED_TYPES = "CURVE", "FONT", "META", "SURFACE"


class Wanted(NamedTuple):
    uvs: bool
    materials: bool
    attributes: bool


class Piece(NamedTuple):
    name: str
    """Of the object, which for an instance is the one that makes it."""
    geometry: Geometry
    to_world: Array
    materials: tuple[dynmesh.Material | None, ...] = ()


class Capture:
    def __init__(self, objects: Iterable[Any], wanted: Wanted, folder: str) -> None:
        self._names = {item.name_full for item in objects}
        self._wanted = wanted
        self._folder = folder
        self._labels: dict[str, Array] = {}

    def pieces(self, depsgraph: Any) -> list[Piece]:
        pieces: list[Piece] = []
        shared = {}  # Instances of one mesh are read once.
        # A curve or a text is listed as itself and, if it has a surface, once more as an instance of a mesh.
        converted, has_surface = [], set()
        for instance in depsgraph.object_instances:
            item = instance.object
            owner = (instance.parent if instance.is_instance else item).original
            if owner.name_full not in self._names:
                continue
            name, source = " ".join(owner.name.splitlines()), (owner.name_full, item.original.name_full)
            if not instance.is_instance:
                pieces.extend(self._particles(name, item, depsgraph.scene.frame_current))
            if not instance.show_self:
                continue
            to_world = np.array(instance.matrix_world)
            if item.type in ("MESH", "POINTCLOUD"):
                key = name, item.data.as_pointer()
                if key not in shared:
                    shared[key] = self._geometry(name, item.data)
                pieces.append(Piece(name, shared[key], to_world, self._materials(item)))
                has_surface.add(source)
            elif item.type in CONVERTED_TYPES and (mesh := item.to_mesh()) is not None:
                piece = Piece(name, self._geometry(name, mesh), to_world, self._materials(item))
                converted.append((source, piece))
                item.to_mesh_clear()
            elif item.type in ("CURVES", "VOLUME", "GPENCIL", "GREASEPENCIL"):
                if item.original.type not in CONVERTED_TYPES:
                    warn("hair curves, volumes and strokes are left out; convert them to a mesh", name)
        pieces += [piece for source, piece in converted if source not in has_surface]
        for stale in list(self._labels)[:-len(shared) - len(converted) - 1]:
            del self._labels[stale]
        return sorted((piece for piece in pieces if len(piece.geometry.positions) > 0), key=lambda p: p.name)

    def _geometry(self, name: str, data: Any) -> Geometry:
        return geometry_of(data, self._wanted.uvs, self._wanted.attributes, self._labels, name)

    def _materials(self, item: Any) -> tuple[dynmesh.Material | None, ...]:
        slots = item.material_slots if self._wanted.materials else ()
        return tuple(slot.material and stored_material(slot.material.original, self._folder)
                     for slot in slots)

    def _particles(self, name: str, item: Any, frame: float) -> Iterator[Piece]:
        """As points. Those that are drawn as objects come as instances."""
        for system in item.particle_systems:
            if system.settings.render_type in ("NONE", "OBJECT", "COLLECTION"):
                continue
            if system.settings.type != "EMITTER":
                warn(f"the hair or fluid particles of {system.name} are left out", name)
                continue
            points = living_particles(system, frame)
            kept = points.attributes if self._wanted.attributes else {}
            yield Piece(f"{name} {system.name}", points._replace(attributes=kept), np.eye(4))
