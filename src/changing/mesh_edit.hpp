// One mesh's connectivity as an edit of another's: what is lost, what is added, and the new order. FROZEN.
#pragma once

#include "changing/edit_state.hpp"

namespace dynmesh::changing {

/// Per vertex, UV row and element of a mesh, a number in some other mesh, or `no_index`.
struct RowLinks {
  Indices vertices, uv_rows, elements;
  Indices corners = {};  ///< Only among the inputs of a mesh that has fans.
};

struct EditedMesh {
  Mesh mesh;  ///< Its vertex count, elements, UV indices and fans.
  std::uint32_t uv_rows = 0;
  RowLinks sources;  ///< Into the old mesh.
  RowLinks inputs;   ///< Into the goal's mesh. Only the encoder has them.
};

/// `goal` is null for a decoder.
template <class Coder>
EditedMesh code_edit(Coder& coder, EditStatistics& statistics, const Mesh& old, const EditGoal* goal,
                     MemoryLimit memory);

/// Only which of the old vertices each of `count` vertices continues, for a mesh whose faces are coded
/// afresh.
template <class Coder>
Indices code_vertex_sources(Coder& coder, EditStatistics& statistics, const Mesh& old, std::uint32_t count,
                            std::span<const std::uint32_t> wanted);

}  // namespace dynmesh::changing
