#include "file_formats/mesh_file.hpp"

#include <algorithm>
#include <cmath>

#include "dynmesh/limits.hpp"
#include "file_formats/obj/materials.hpp"
#include "platform/file.hpp"

namespace dynmesh {

MeshFile read_mesh_file(const std::filesystem::path& path, const ParseOptions& options) {
  const std::string extension = extension_of(path);
  if (extension == ".ply") return parse_ply(read_file(path), path.string(), options);
  if (extension != ".obj") throw Error(path.string() + " is not a .obj or .ply file");
  MeshFile file = parse_obj(read_file(path), path.string(), options);
  if (!options.positions_only) load_materials(path, file.mesh, file.warnings);
  return file;
}

bool has_polygons(const Mesh& mesh) {
  return std::find(mesh.kinds.begin(), mesh.kinds.end(), ElementKind::polygon) != mesh.kinds.end();
}

bool has_same_elements(const MeshFile& file, const MeshFile& base) {
  const Mesh& mesh = file.mesh;
  return mesh.vertex_count == base.mesh.vertex_count &&
         (file.same_elements || (mesh.corners == base.mesh.corners && mesh.starts == base.mesh.starts &&
                                 mesh.kinds == base.mesh.kinds));
}

void set_normals(MeshFile& file, std::span<const double> values) {
  const auto is_usable = [](double value) { return std::abs(value) <= limits::coordinate; };
  file.normals.assign(values.size(), 0);
  for (std::size_t at = 0; at < values.size(); at += 3) {
    if (std::all_of(&values[at], &values[at] + 3, is_usable)) std::copy_n(&values[at], 3, &file.normals[at]);
  }
}

std::optional<Error> element_fault(ElementKind kind, std::uint64_t size, std::uint64_t total) {
  // Old exporters write a loose edge as a face with two corners.
  if (size < (kind == ElementKind::points ? 1 : 2)) {
    return Error("the element has too few corners: " + std::to_string(size));
  }
  if (size > limits::element_size) {
    return Error(ErrorCode::limit,
                 "the element's corners pass the limit of " + std::to_string(limits::element_size));
  }
  if (total > limits::corners) {
    return Error(ErrorCode::limit, "the mesh's corners pass the limit of " + std::to_string(limits::corners));
  }
  return std::nullopt;
}

}  // namespace dynmesh
