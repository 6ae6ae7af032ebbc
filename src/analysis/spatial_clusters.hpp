// Which points are coded together.
#pragma once

#include "mesh/graph.hpp"

namespace dynmesh {

/// At most `count` compact clusters of about one size, numbered from 0 with none empty.
std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::uint32_t count);

}  // namespace dynmesh
