// The encoder's choice of the parts that threads code side by side.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh {

/// Each row's part, from 0 to `count` - 1, where `count` is a power of two up to 256 and at most the number
/// of rows. No part has more than `largest_part` rows. `frame` has `width` numbers for each row.
std::vector<std::uint8_t> partition_rows(const Graph& graph, std::uint32_t width,
                                         std::span<const double> frame, std::uint32_t count);

std::uint64_t largest_part(std::uint64_t rows, std::uint32_t count);

}  // namespace dynmesh
