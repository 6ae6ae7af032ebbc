// Neighbours for points whose edges say little about what is near them.
#pragma once

#include "spatial/nearest_in_frame.hpp"

namespace dynmesh {

/// Whether the graph is mostly loose points, strands or tiny pieces, such as particles, hair or leaves.
bool is_fragmented(const Graph& graph);

}  // namespace dynmesh
