// Joins meshes into one, and cuts a part out again.
#pragma once

#include <span>

#include "dynmesh/sequence.hpp"

namespace dynmesh::scene {

/// A size, or a place, in each of a mesh's lists.
struct MeshCounts {
  std::uint32_t vertices = 0;
  std::uint32_t elements = 0;
  std::uint32_t uvs = 0;  ///< Rows of the UV channel.
  std::uint32_t statements = 0;

  bool operator==(const MeshCounts&) const = default;
};

MeshCounts counts_of(const Mesh& mesh);

/// Appends the vertices, elements, fans, UVs and statements of `part`, but no other channel. Its UVs, if it
/// has any, are indexed by corner. `reversed` turns its polygons over.
void append_part(Mesh& whole, const Mesh& part, bool reversed = false);

/// The part of `size` that was appended at `start`, with every channel. Throws if it is not self-contained.
Mesh cut_part(const Mesh& whole, const MeshCounts& start, const MeshCounts& size);

/// The corner that takes the place of `corner` when its element is turned over.
inline std::uint32_t reversed_corner(const Mesh& mesh, std::size_t element, std::uint32_t corner) {
  if (mesh.kinds[element] != ElementKind::polygon) return corner;
  return mesh.starts[element] + (mesh.starts[element + 1] - 1 - corner);
}

template <class T>
void assign_rows(std::vector<T>& part, const std::vector<T>& whole, std::size_t first, std::size_t count,
                 std::size_t width = 1) {
  const auto begin = whole.begin() + static_cast<std::ptrdiff_t>(first * width);
  part.assign(begin, begin + static_cast<std::ptrdiff_t>(count * width));
}

}  // namespace dynmesh::scene
