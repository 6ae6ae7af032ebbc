// STED compares relative edge lengths, so an error counts for more where the edges are short.
#pragma once

#include "encode/frame_store.hpp"
#include "segment/layout.hpp"

namespace dynmesh {

struct EdgePrecision {
  std::vector<std::uint8_t> classes;  ///< Per point, by how many half octaves its step is finer.
  double length = 0;                  ///< The length of the edges around a point of class 0.
};

/// Makes each point's step follow the length of its edges in the store's first `frames`.
EdgePrecision edge_precision(const Points& welded, const FrameStore& store, std::size_t frames);

}  // namespace dynmesh
