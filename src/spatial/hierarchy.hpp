// Topology-only decimation, after Váša and Skala, "Geometry-driven local neighbourhood based predictors
// for dynamic mesh compression" (2010). It works on the vertex graph, so any mesh will do.
// FROZEN.
#pragma once

#include "mesh/graph.hpp"
#include "spatial/schedule.hpp"

namespace dynmesh {

struct Hierarchy {
  Schedule schedule;                   ///< Coarse to fine.
  std::vector<std::uint8_t> levels;    ///< Per vertex, when it was removed; 0 is the finest.
  std::vector<std::uint32_t> parents;  ///< Per vertex, the neighbour it was merged into, or itself.
};

/// Each slot gets at most `width` neighbours.
Hierarchy build_hierarchy(const Graph& graph, std::size_t width);

}  // namespace dynmesh
