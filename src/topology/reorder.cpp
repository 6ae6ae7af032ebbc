#include <algorithm>

#include "exact/invariants.hpp"
#include "topology/element_order.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/renumber.hpp"

namespace dynmesh {

Reordering reorder_mesh(const Mesh& mesh) {
  check_mesh(mesh);
  std::vector<std::uint32_t> sources;
  const TraversedMesh traversal = traverse(mesh, sources);
  Reordering reordering;
  std::vector<std::uint32_t> vertices = gather_indices(mesh.corners, sources);
  std::vector<std::uint32_t>& vertex_map = reordering.vertex_map;
  vertex_map = number_by_first_use(vertices, mesh.vertex_count, true);
  Mesh& result = reordering.mesh;
  result.vertex_count = mesh.vertex_count;
  const auto corners =
      arrange(traversal, arrange_by_run(traversal, traversal_runs(traversal, mesh, sources)), result);
  result.corners = gather_indices(vertices, corners);
  sources = gather_indices(sources, corners);
  if (!mesh.corner_fans.empty())
    set_fans(result, gather_indices(mesh_wide_fans(mesh), sources), sources.size());
  if (mesh.corner_uvs == mesh.corners && uv_row_count(mesh) == mesh.vertex_count) {
    result.corner_uvs = result.corners;
    reordering.uv_map = vertex_map;
  } else if (!mesh.corner_uvs.empty()) {
    result.corner_uvs = gather_indices(mesh.corner_uvs, sources);
    reordering.uv_map = number_by_first_use(result.corner_uvs, uv_row_count(mesh), true);
  }
  gather_channels(mesh, vertex_map, reordering.uv_map, result);
  result.statements = mesh.statements;
  reordering.element_map = source_elements(mesh, sources, result);
  gather_rest(mesh, reordering.element_map, result);
  if (!mesh.corner_fans.empty()) reordering.corner_map = std::move(sources);
  return reordering;
}

const Statement* misplaced_statement(std::span<const Statement> statements, std::span<const Statement> usual,
                                     std::size_t elements) {
  const auto is_earlier = [](const Statement& a, const Statement& b) { return a.element < b.element; };
  for (const Statement& statement : statements) {
    if (statement.element > 0 && statement.element < elements &&
        !std::binary_search(usual.begin(), usual.end(), statement, is_earlier))
      return &statement;
  }
  return nullptr;
}

Frame reorder_frame(const Frame& frame, const Reordering& reordering) {
  const Mesh& mesh = reordering.mesh;
  check_record(mesh, frame);
  if (const Statement* const statement =
          frame.statements ? misplaced_statement(*frame.statements, mesh.statements, mesh.element_count())
                           : nullptr) {
    throw Error((frame.name.empty() ? "a frame" : frame.name) + " starts a group or material at element " +
                std::to_string(statement->element + 1) +
                " and the first frame does not, so the faces cannot be reordered");
  }
  Frame result = frame;
  gather_frame(result, mesh.vertex_count, reordering.vertex_map, reordering.uv_map, mesh);
  gather_normals(result, mesh.corner_fans.empty() ? reordering.vertex_map : reordering.corner_map);
  gather_frame_elements(result, reordering.element_map, mesh);
  return result;
}

}  // namespace dynmesh
