// What the normals of a few poses of one mesh say about its corners.
#pragma once

#include <span>
#include <vector>

#include "file_formats/mesh_file.hpp"

namespace dynmesh {

/// Whether two normals, of three numbers each, differ by no more than printing them could explain.
bool same_normal(const float* a, const float* b);

class CornerShading {
 public:
  /// `file` must have normals. Those of `others` that lack normals or have other faces are ignored. All must
  /// outlive this.
  CornerShading(const MeshFile& file, std::span<const MeshFile> others);

  bool has_normal(std::size_t corner) const { return labels_[corner].has_normal; }
  /// Whether every corner of the polygon has the same normal. Equal normals mean a soft edge, unless all the
  /// faces are flat. Then they may merely be coplanar, and the smoothing groups decide.
  bool is_flat(std::size_t corner) const { return labels_[corner].flat; }
  bool same_group(std::size_t a, std::size_t b) const { return labels_[a].group == labels_[b].group; }

  // These compare two corners in every pose.
  bool same_normal(std::size_t a, std::size_t b) const;
  bool same_position(std::size_t a, std::size_t b) const;

 private:
  struct Label {
    bool has_normal = false;
    bool flat = false;
    std::int64_t group = 0;  ///< The smoothing group. With smoothing off, each polygon has its own.
  };

  void label_corners();

  const Mesh& mesh_;
  std::vector<const MeshFile*> poses_;
  std::vector<Label> labels_;
};

}  // namespace dynmesh
