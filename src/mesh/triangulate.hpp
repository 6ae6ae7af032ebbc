#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace dynmesh::gltf {

/// Divides a polygon of n vertices into n - 2 triangles of the same winding, by clipping ears so that
/// a concave one keeps its outline. Returns three places in `polygon` for each.
std::vector<std::uint32_t> triangulate(std::span<const std::uint32_t> polygon,
                                       std::span<const double> positions);

}  // namespace dynmesh::gltf
