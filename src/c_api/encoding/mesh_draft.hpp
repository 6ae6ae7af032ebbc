// Builds a Mesh from a caller's arrays. Each function checks its input before it changes anything.
#pragma once

#include <array>
#include <map>

#include "dynmesh/mesh.hpp"

namespace dynmesh::c_api {

class MeshDraft {
 public:
  /// Empty `sizes` stand for triangles, and empty `kinds` for polygons. Only the materials are kept.
  void set_elements(std::uint32_t vertex_count, std::span<const std::uint32_t> corners,
                    std::size_t element_count, std::span<const std::uint32_t> sizes,
                    std::span<const std::uint32_t> kinds);
  void set_uvs(std::span<const float> values, bool per_corner);
  void set_smoothing(std::span<const std::uint32_t> labels);
  void add_part(std::uint32_t first_element, const char* object, const char* material);
  void set_material(const std::string& name, std::span<const float> colour, const char* texture);
  void set_attribute(std::string name, NumberType type, std::uint32_t width, std::span<const double> values);

  /// With a .mtl file that holds the materials.
  Mesh mesh() const;

 private:
  Mesh& started();

  std::optional<Mesh> mesh_;
  std::map<std::string, std::string> materials_;  ///< Each one's lines of the .mtl file, by name.
};

}  // namespace dynmesh::c_api
