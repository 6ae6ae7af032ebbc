#pragma once

#include "mesh/graph.hpp"

namespace dynmesh {

/// Per point, the connected part that it is in. Parts are numbered in the order of their first points.
std::vector<std::uint32_t> connected_parts(const Graph& graph, std::span<const Edge> more_edges);

}  // namespace dynmesh
