#pragma once

#include <cstdint>

namespace dynmesh {

/// The values are the lowest bit of the mesh stream's tool number.
enum class ConnectivityTool : std::uint8_t {
  thorough = 0,  ///< Format 1's, which mixes two models for every decision.
  quick = 1,     ///< Undoes subdivision, and takes shortcuts wherever the mesh is regular.
};

}  // namespace dynmesh
