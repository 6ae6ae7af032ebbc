// Which vertices stay together, as the copies along a seam do.
#pragma once

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Per vertex, the lowest one that has its position in every frame.
std::vector<std::uint32_t> coincident_vertices(std::span<const Frame> frames);

/// Whether each vertex has its representative's position in every frame.
bool weld_holds(std::span<const Frame> frames, std::span<const std::uint32_t> representatives);

}  // namespace dynmesh
