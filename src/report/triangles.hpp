#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace dynmesh::report {

using Triangle = std::array<std::uint32_t, 3>;

/// Triangles that cover a polygon, concave or not, and keep its winding.
std::vector<Triangle> cover_polygon(std::span<const std::uint32_t> polygon,
                                    std::span<const double> positions);

}  // namespace dynmesh::report
