// What users call the channels of a mesh.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "dynmesh/mesh.hpp"

namespace dynmesh {

/// Which of a mesh's two lists a channel is in: `Mesh::channels` or `Mesh::element_channels`.
enum class Domain : std::uint8_t { vertices, elements };

inline const std::vector<Channel>& channels_of(const Mesh& mesh, Domain domain) {
  return domain == Domain::vertices ? mesh.channels : mesh.element_channels;
}

/// What `info` and `eval` call `Frame::normals`. Their errors are in degrees.
inline constexpr std::string_view stored_normals_name = "stored normals";

/// Whether the channel is the user's own data. The others record how a file was laid out or shaded.
bool is_attribute(const Channel& channel);

/// "uv", "colour", "weight", "velocity", "normal", or else the channel's own name. An element channel's
/// starts with "face.".
std::string attribute_name(const Channel& channel, Domain domain);

/// What users see as one attribute: a channel, or the three of a PLY file's velocity.
struct NamedChannels {
  std::string name;
  Domain domain = Domain::vertices;
  std::uint32_t first = 0;  ///< Of the consecutive channels.
  std::uint32_t count = 1;
};

/// Every channel of both lists is in one of them.
std::vector<NamedChannels> named_channels(const Mesh& mesh);

/// The name that a file gives each number of a row, as "red", "green" and "blue". Empty if it gives none.
std::vector<std::string> column_names(const Channel& channel);

}  // namespace dynmesh
