// Reads a .dmc from its first segment to its last, with every body and the index checked.
#pragma once

#include "container/container.hpp"

namespace dynmesh {

/// Calls `on_mesh(head, bytes)` for each mesh, and `on_segment(stored, parts)` for each segment.
template <class OnMesh, class OnSegment>
void walk_segments(ContainerReader& container, OnMesh on_mesh, OnSegment on_segment) {
  std::shared_ptr<StoredMesh> mesh = container.first_mesh();
  on_mesh(mesh->head, container.body(*mesh));
  IndexBuilder index;
  std::uint64_t position = container.cursor().position;
  while (std::optional<StoredSegment> stored = container.next()) {
    index.add(stored->head, position, stored->mesh != mesh, stored->starts_later_run());
    position = container.cursor().position;
    if (stored->mesh != mesh) {
      mesh = stored->mesh;
      on_mesh(mesh->head, container.body(*mesh));
    }
    const Bytes changes = stored->changes ? container.body(*stored->changes) : Bytes();
    const Bytes body = container.body(*stored);
    on_segment(*stored,
               SegmentParts{stored->head, body,
                            stored->changes ? std::optional(stored->changes->head) : std::nullopt, changes});
  }
  if (const FileIndex* const stored = container.index(); stored != nullptr && *stored != index.index())
    throw_damaged("its index does not list its segments");
}

}  // namespace dynmesh
