// Chooses how one frame's faces are coded against another's.
#pragma once

#include "changing/face_model.hpp"
#include "encode/runs/vertex_matching.hpp"

namespace dynmesh::runs {

using changing::FaceChoice;
using changing::FaceCoding;

struct Link {
  FaceChoice choice;
  std::size_t changed_elements = 0;  ///< Dropped or added.
  bool by_nearness =
      false;  ///< Nothing but their places says which point is which, so there are no trajectories.

  /// Per vertex of the later frame, the entry of `links` that belongs to its source. Empty if the frame is
  /// fresh.
  Indices follow(const Indices& links) const;
};

/// Whether `now` can take over the faces of `old`, in whatever order they were given. With `reorder`, that
/// order keeps only the statements of `old` in their places.
bool shares_faces(const Posed& old, const Posed& now, bool reorder);

/// Whether the vertices are particles whose ids say that their order is not that of `ids`.
bool is_shuffled(std::span<const double> ids, const Posed& now);

/// Never `FaceCoding::same`.
Link link_changed_faces(const Posed& old, const Posed& now, bool reorder);

/// `has_changed` says that the sequence's vertices are known to change, so that their numbers may mean
/// nothing.
Link link_faces(const Posed& old, const Posed& now, bool reorder, bool has_changed);

}  // namespace dynmesh::runs
