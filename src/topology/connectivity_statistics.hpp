// What the thorough tool has learnt from one mesh, kept for the next of a sequence whose faces change.
#pragma once

#include <optional>

#include "topology/mixer.hpp"

namespace dynmesh {

/// Each is empty until a mesh has been coded.
struct ConnectivityStatistics {
  std::optional<Mixer> traversal, walk;
};

}  // namespace dynmesh
