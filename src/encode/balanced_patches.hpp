// Which points are coded together.
#pragma once

#include "mesh/graph.hpp"

namespace dynmesh {

/// At most `count` compact clusters of about one size, numbered from 0 with none empty. METIS sees the
/// points in `order`, which lists each at least once, so equal orders give equal clusters whatever the
/// numbering.
std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::span<const std::uint32_t> order,
                                           std::uint32_t count);

}  // namespace dynmesh
