// Warns where the normals that decoding rebuilds will not look like those of a frame.
#pragma once

#include <span>
#include <vector>

#include "file_formats/mesh_file.hpp"
#include "mesh/normals.hpp"

namespace dynmesh {

class NormalCheck {
 public:
  /// `base` must have its fans, and must outlive the check.
  explicit NormalCheck(const MeshFile& base);

  /// False once `warnings` has every warning that the check could give.
  static bool is_wanted(const Warnings& warnings);

  /// `file` must have normals, and the elements of the base. Several threads may call it at once.
  void compare(MeshFile& file) const;

 private:
  struct Normals;

  void warn_if_far(MeshFile& file, const Normals& normals) const;
  /// Each returns a corner at which the edges of the frame are harder, or softer, than those of the mesh.
  std::optional<std::uint32_t> find_lost_crease(const Normals& normals) const;
  std::optional<std::uint32_t> find_added_crease(const MeshFile& file, const Normals& normals) const;

  const Mesh& mesh_;
  NormalLayout layout_;
  std::vector<std::uint32_t> leaders_;  ///< Per corner, the first that shares its normal, or `no_index`.
  /// For each place that has several normals, a corner for each of them.
  std::vector<std::vector<std::uint32_t>> creases_;
};

}  // namespace dynmesh
