#include "file_formats/alembic/sink/split.hpp"

#include <map>

#include "scene/mesh_parts.hpp"

namespace dynmesh::alembic {
namespace {

struct ObjectRange {
  std::string name;
  std::uint32_t first_element = 0;
  std::uint32_t first_vertex = 0;
};

/// Each starts at an `o` statement before which and after which the elements use different vertices. The last
/// only marks the end.
std::vector<ObjectRange> object_ranges(const Mesh& mesh, Warnings& warnings) {
  const auto elements = static_cast<std::uint32_t>(mesh.element_count());
  Indices lowest_from(elements + 1, mesh.vertex_count);
  for (std::uint32_t element = elements; element-- > 0;) {
    const auto corners = mesh.element(element);
    lowest_from[element] =
        std::min(lowest_from[element + 1], *std::min_element(corners.begin(), corners.end()));
  }
  std::vector<ObjectRange> ranges(1);
  std::uint32_t corner = 0;
  std::uint32_t used = 0;
  for (const Statement& statement : mesh.statements) {
    if (statement.kind != StatementKind::object) continue;
    for (; corner < mesh.starts[statement.element]; ++corner) used = std::max(used, mesh.corners[corner] + 1);
    if (statement.element == ranges.back().first_element) {
      ranges.back().name = statement.text;
    } else if (used > lowest_from[statement.element]) {
      warnings.add("shared", "objects that share vertices, or whose vertices are mixed, become one object");
    } else if (used < mesh.vertex_count) {
      ranges.push_back({statement.text, statement.element, used});
    }
  }
  ranges.push_back({"", elements, mesh.vertex_count});
  return ranges;
}

/// For each element the text of its `usemtl` statement, or null.
std::vector<const std::string*> element_materials(const Mesh& mesh) {
  std::vector<const std::string*> materials(mesh.element_count());
  const std::string* current = nullptr;
  auto next = mesh.statements.begin();
  for (std::size_t element = 0; element < materials.size(); ++element) {
    for (; next != mesh.statements.end() && next->element <= element; ++next) {
      if (next->kind == StatementKind::material) current = next->text.empty() ? nullptr : &next->text;
    }
    materials[element] = current;
  }
  return materials;
}

/// A curve has vertices of its own, in order.
void add_curve(MeshPart& part, const Mesh& mesh, std::uint32_t element) {
  Indices corners(mesh.element(element).size());
  std::iota(corners.begin(), corners.end(), part.vertices.size());
  part.mesh.add_element(ElementKind::line, corners);
  part.vertices.insert(part.vertices.end(), mesh.element(element).begin(), mesh.element(element).end());
}

void add_face(MeshPart& part, const Mesh& mesh, std::uint32_t element) {
  Indices corners(mesh.element(element).begin(), mesh.element(element).end());
  for (std::uint32_t& vertex : corners) vertex -= part.vertices[0];
  part.mesh.add_element(ElementKind::polygon, corners);
}

}  // namespace

std::vector<MeshPart> split_mesh(const Mesh& mesh, Warnings& warnings) {
  const std::vector<ObjectRange> ranges = object_ranges(mesh, warnings);
  const std::vector<const std::string*> materials = element_materials(mesh);
  std::vector<MeshPart> parts;
  for (std::size_t index = 0; index + 1 < ranges.size() && mesh.vertex_count > 0; ++index) {
    MeshPart faces{ranges[index].name, ObjectKind::mesh};
    MeshPart curves{ranges[index].name, ObjectKind::curves};
    faces.vertices.resize(ranges[index + 1].first_vertex - ranges[index].first_vertex);
    std::iota(faces.vertices.begin(), faces.vertices.end(), ranges[index].first_vertex);
    std::map<std::string_view, std::size_t> sets;
    for (std::uint32_t element = ranges[index].first_element; element < ranges[index + 1].first_element;
         ++element) {
      if (mesh.kinds[element] == ElementKind::points) continue;
      const bool is_face = mesh.kinds[element] == ElementKind::polygon;
      MeshPart& part = is_face ? faces : curves;
      if (is_face && materials[element] != nullptr) {
        const auto [entry, added] = sets.try_emplace(*materials[element], sets.size());
        if (added) faces.face_sets.push_back({*materials[element], {}});
        faces.face_sets[entry->second].faces.push_back(static_cast<std::uint32_t>(faces.elements.size()));
      }
      (is_face ? add_face : add_curve)(part, mesh, element);
      part.elements.push_back(element);
      for (std::uint32_t corner = mesh.starts[element]; corner < mesh.starts[element + 1]; ++corner)
        part.corners.push_back(scene::reversed_corner(mesh, element, corner));
    }
    if (faces.elements.empty()) faces.kind = ObjectKind::points;
    if (!faces.elements.empty() || curves.vertices != faces.vertices) {
      parts.push_back(std::move(faces));
      if (!curves.elements.empty())
        warnings.add("lines",
                     "lines become curves with copies of their vertices, so the archive has more vertices");
    }
    if (!curves.elements.empty()) parts.push_back(std::move(curves));
  }
  return parts;
}

}  // namespace dynmesh::alembic
