// Whether two meshes differ in more than their values, and how a frame passes from one such mesh to another.
#pragma once

#include "dynmesh/sequence.hpp"

namespace dynmesh::changing {

/// They have the same channels, whatever their rows, and the same order of properties and frame rate.
bool same_layout(const Mesh& a, const Mesh& b);

/// They differ at most in the values of their channels, their statements and their materials.
bool same_faces(const Mesh& a, const Mesh& b);

/// The values that a frame has for one of the mesh's channels. Element channels are counted after the others.
const std::vector<double>& channel_values(const Mesh& mesh, const Frame& frame, std::size_t channel);
inline std::size_t channel_count(const Mesh& mesh) {
  return mesh.channels.size() + mesh.element_channels.size();
}
template <class AnyMesh>
auto& channel_at(AnyMesh& mesh, std::size_t index) {
  return index < mesh.channels.size() ? mesh.channels[index]
                                      : mesh.element_channels[index - mesh.channels.size()];
}

/// Makes a frame of `from` the same frame of `to`, which has the same faces.
void rebase_frame(Frame& frame, const Mesh& from, const Mesh& to);

}  // namespace dynmesh::changing
