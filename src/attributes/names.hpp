// What users call the channels of a mesh.
#pragma once

#include <string>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// Which of a mesh's two lists a channel is in: `Mesh::channels` or `Mesh::element_channels`.
enum class Domain : std::uint8_t { vertices, elements };

inline const std::vector<Channel>& channels_of(const Mesh& mesh, Domain domain) {
  return domain == Domain::vertices ? mesh.channels : mesh.element_channels;
}

/// Whether the channel is the user's own data. The others record how a file was laid out or shaded.
bool is_attribute(const Channel& channel);

/// "uv", "colour", "weight", "velocity", "normal", or else the channel's own name. An element channel's
/// starts with "face.".
std::string attribute_name(const Channel& channel, Domain domain);

/// The name that a file gives each number of a row, as "red", "green" and "blue". Empty if it gives none.
std::vector<std::string> column_names(const Channel& channel);

}  // namespace dynmesh
