// The order in which rows are coded, and the earlier rows that predict each.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh {

/// The time that a row's filter takes grows with the square of this.
inline constexpr std::size_t stencil_size = 8;

/// Rows are named by their place in the coding order.
struct Stencil {
  /// Neighbours, then their neighbours, the best connected first. The first is repeated to fill the array.
  std::array<std::uint32_t, stencil_size> rows{};
  /// Each is a + b - c for two neighbours a and b that are both next to c.
  std::array<std::array<std::uint32_t, 3>, 2> parallelograms{};
  std::uint8_t count = 0;       ///< Rows before the filling; 0 for the first row only.
  std::uint8_t near_count = 0;  ///< How many of them are neighbours, or 1 for a row that has none.
  std::uint8_t parallelogram_count = 0;
  bool across_triangle = false;  ///< Whether a and b of the first parallelogram are neighbours.
};

struct Stencils {
  explicit Stencils(const Graph& graph);

  std::vector<std::uint32_t> order;  ///< The vertex at each place.
  std::vector<Stencil> stencils;
};

}  // namespace dynmesh
