// glTF splits a vertex wherever any attribute jumps, so a soft edge along a UV seam has two sides.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "file_formats/gltf/read_rig.hpp"

namespace dynmesh::gltf {

/// Per vertex a label, from 1, that it shares with the vertices of its object that have the same normal
/// and move as one with it, or else 0. Empty if all would be 0.
std::vector<std::uint32_t> label_soft_seams(const Rig& rig, std::span<const Drawing> drawings,
                                            std::span<const double> rest_normals);

}  // namespace dynmesh::gltf
