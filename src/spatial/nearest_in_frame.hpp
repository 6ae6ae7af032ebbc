#pragma once

#include <span>

#include "mesh/graph.hpp"

namespace dynmesh {

/// Links each point to its nearest others, given x, y and z of each. It is the same on every platform.
Graph nearest_in_frame(std::span<const double> positions);

}  // namespace dynmesh
