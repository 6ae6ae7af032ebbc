// A decoder that goes back to a run builds its mesh anew, so runs are known by their content.
#pragma once

#include <cstdint>
#include <map>

#include "dynmesh/mesh.hpp"

namespace dynmesh::playback {

class RunNumbers {
 public:
  /// Equal meshes get the same number, and a new one gets the next.
  std::uint32_t of(const Mesh& mesh);

 private:
  std::map<std::uint64_t, std::uint32_t> by_hash_;
};

}  // namespace dynmesh::playback
