#include "file_formats/mesh_file.hpp"

#include <algorithm>
#include <cmath>

#include "dynmesh/limits.hpp"
#include "file_formats/obj/materials.hpp"
#include "platform/file.hpp"

namespace dynmesh {

bool is_frame_extension(std::string_view extension) {
  return extension == ".obj" || extension == ".ply" || extension == ".stl";
}

MeshFile read_mesh_file(const std::filesystem::path& path, const ParseOptions& options) {
  const std::string extension = extension_of(path);
  if (extension == ".ply") return parse_ply(read_file(path), path.string(), options);
  if (extension == ".stl") return parse_stl(read_file(path), path.string(), options);
  if (extension != ".obj") throw Error(path.string() + " is not a .obj, .ply or .stl file");
  MeshFile file = parse_obj(read_file(path), path.string(), options);
  if (!options.positions_only) load_materials(path, file.mesh, file.warnings);
  return file;
}

bool has_polygons(const Mesh& mesh) {
  return std::find(mesh.kinds.begin(), mesh.kinds.end(), ElementKind::polygon) != mesh.kinds.end();
}

bool same_faces(const Mesh& a, const Mesh& b) {
  return a.vertex_count == b.vertex_count && a.corners == b.corners && a.starts == b.starts &&
         a.kinds == b.kinds;
}

bool has_same_elements(const MeshFile& file, const MeshFile& base) {
  return file.same_elements ? file.mesh.vertex_count == base.mesh.vertex_count
                            : same_faces(file.mesh, base.mesh);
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
