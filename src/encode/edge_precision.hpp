// STED compares relative edge lengths, so an error counts for more where the edges are short.
#pragma once

#include "dynmesh/sequence.hpp"
#include "segment/layout.hpp"

namespace dynmesh {

struct EdgePrecision {
  std::vector<std::uint8_t> classes;  ///< Per point, by how many half octaves its step is finer.
  double length = 0;                  ///< The length of the edges around a point of class 0.
};

/// Makes each point's step follow the length of its edges.
EdgePrecision edge_precision(const Points& welded, std::span<const Frame> frames);

/// The median length of the edges that have one, in the segment's middle frame; 0 if there are none.
double median_edge_length(const Points& welded, std::span<const Frame> frames);

}  // namespace dynmesh
