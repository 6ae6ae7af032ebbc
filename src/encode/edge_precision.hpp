// STED compares relative edge lengths, so an error counts for more where the edges are short.
#pragma once

#include "analysis/roughness.hpp"
#include "dynmesh/sequence.hpp"
#include "segment/layout.hpp"

namespace dynmesh {

struct EdgePrecision {
  std::vector<std::uint8_t> classes;  ///< For `Loop::classes`; empty if every step stays as it is.
  Bytes coded_classes;
  Roughness roughness;
};

struct EdgePrecisions {
  std::vector<EdgePrecision> patches;
  double edge_length = 0;  ///< An error of one step looks like one of a step over this on a typical edge.
};

/// Makes each point's step follow the length of its edges.
EdgePrecisions edge_precisions(const Layout& layout, std::span<const Frame> frames);

/// The median length of the edges that have one, in the segment's middle frame; 0 if there are none.
double median_edge_length(const Layout& layout, std::span<const Frame> frames);

}  // namespace dynmesh
