// Neighbours for points whose edges say little about what is near them.
#pragma once

#include "mesh/graph.hpp"

namespace dynmesh {

/// Links each point of a frame to its nearest others.
Graph nearest_in_frame(std::span<const double> positions);

/// Whether the graph is mostly loose points, strands or tiny pieces, such as particles, hair or leaves.
bool is_fragmented(const Graph& graph);

}  // namespace dynmesh
