// Reads a .dmc from its first segment to its last, with every body checked.
#pragma once

#include "container/container.hpp"

namespace dynmesh {

/// Calls `on_mesh(head, bytes)` for each mesh, and `on_segment(stored, parts)` for each segment.
template <class OnMesh, class OnSegment>
void walk_segments(ContainerReader& container, OnMesh on_mesh, OnSegment on_segment) {
  std::shared_ptr<StoredMesh> mesh = container.first_mesh();
  on_mesh(mesh->head, container.body(*mesh));
  while (std::optional<StoredSegment> stored = container.next()) {
    if (stored->mesh != mesh) {
      mesh = stored->mesh;
      on_mesh(mesh->head, container.body(*mesh));
    }
    const Bytes changes = stored->changes ? container.body(*stored->changes) : Bytes();
    const Bytes body = container.body(*stored);
    on_segment(*stored, SegmentParts{stored->head, body,
                                     stored->changes ? std::optional(stored->changes->head) : std::nullopt, changes});
  }
}

}  // namespace dynmesh
