// Which vertices coincide, and which are coded together.
#pragma once

#include "dynmesh/sequence.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// Per vertex, the lowest one that has its position in every frame.
std::vector<std::uint32_t> coincident_vertices(std::span<const Frame> frames);

/// Whether each vertex has its representative's position in every frame.
bool weld_holds(std::span<const Frame> frames, std::span<const std::uint32_t> representatives);

/// At most `count` compact clusters of about one size, numbered from 0 with none empty.
std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::uint32_t count);

}  // namespace dynmesh
