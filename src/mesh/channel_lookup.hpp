#pragma once

#include <string_view>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// Null if there is none.
inline const Channel* find_channel(const Mesh& mesh, ChannelKind kind, std::string_view name = {}) {
  for (const Channel& channel : mesh.channels) {
    if (channel.kind == kind && (name.empty() || channel.name == name)) return &channel;
  }
  return nullptr;
}

/// The values that `channel`, one of the mesh's, has in `frame`.
inline const std::vector<double>& values_in(const Frame& frame, const Mesh& mesh, const Channel& channel) {
  return frame.channels.empty() ? channel.values : frame.channels[&channel - mesh.channels.data()];
}

}  // namespace dynmesh
