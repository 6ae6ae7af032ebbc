#include "player/parts.hpp"

#include <algorithm>

#include "mesh/material_library.hpp"
#include "player/draw_layout.hpp"

namespace dynmesh::playback {
namespace {

std::uint32_t index_count(Primitive primitive, std::uint32_t corners) {
  return primitive == Primitive::triangles ? 3 * (corners - 2)
         : primitive == Primitive::lines   ? 2 * (corners - 1)
                                           : corners;
}

/// Returns whether the statement changes anything.
bool follow(const Statement& statement, MeshPart& part) {
  std::string* const name = statement.kind == StatementKind::object     ? &part.object
                            : statement.kind == StatementKind::group    ? &part.group
                            : statement.kind == StatementKind::material ? &part.material
                                                                        : nullptr;
  if (name == nullptr) return false;
  // Two objects may have one name.
  const bool changes = statement.kind == StatementKind::object || *name != statement.text;
  *name = statement.text;
  return changes;
}

void add_appearances(std::vector<MeshPart>& parts, std::span<const MaterialFile> files) {
  const std::map<std::string, Appearance> appearances = read_appearances(files);
  for (MeshPart& part : parts) {
    const auto found = appearances.find(part.material);
    if (found == appearances.end()) continue;
    std::copy_n(found->second.colour.begin(), 4, part.colour.emplace().begin());
    part.texture = found->second.texture;
  }
}

}  // namespace

std::vector<MeshPart> parts_of(const Mesh& mesh, const Frame& frame) {
  const std::vector<Statement>& statements = frame.statements ? *frame.statements : mesh.statements;
  std::vector<MeshPart> parts;
  MeshPart next;  // Its ranges are empty, and start where the last part's end.
  auto statement = statements.begin();
  for (std::uint32_t element = 0; element < mesh.element_count(); ++element) {
    bool is_new = element == 0;
    while (statement != statements.end() && statement->element <= element)
      is_new |= follow(*statement++, next);
    next.elements.first = element;
    if (is_new) parts.push_back(next);
    const Primitive primitive = primitive_of(mesh, element);
    const std::uint32_t count = index_count(primitive, mesh.starts[element + 1] - mesh.starts[element]);
    ++parts.back().elements.count;
    parts.back().indices[static_cast<std::size_t>(primitive)].count += count;
    next.indices[static_cast<std::size_t>(primitive)].first += count;
  }
  if (parts.empty() && mesh.vertex_count > 0) {
    for (const Statement& each : statements) follow(each, next);
    next.indices[static_cast<std::size_t>(Primitive::points)].count = mesh.vertex_count;
    parts.push_back(next);
  }
  add_appearances(parts, frame.materials ? *frame.materials : mesh.materials);
  return parts;
}

}  // namespace dynmesh::playback
