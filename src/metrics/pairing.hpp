// Lines a decoded sequence up with its original.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "dynmesh/sequence.hpp"

namespace dynmesh {

/// The polygons and lines of whichever side has them, the original first, in the original's vertex
/// numbers. `vertex_map` must have passed the checks of FramePairs.
Mesh shared_elements(const Mesh& original, const Mesh& decoded, std::span<const std::uint32_t> vertex_map);

/// Reads two sources in step. Throws Error where their counts differ or the map is no permutation.
class FramePairs {
 public:
  FramePairs(FrameSource& original, FrameSource& decoded, std::span<const std::uint32_t> vertex_map);

  /// Returns false after the last pair.
  bool next();
  /// Whether the original's faces are others than in the frame before.
  bool starts_run() const { return starts_run_; }
  /// Whether either side has another mesh than in the frame before.
  bool has_new_mesh() const { return has_new_mesh_; }
  /// `shared_elements` of this pair.
  Mesh elements() const;
  const Frame& original() const { return original_frame_; }
  /// In its own vertex order.
  const Frame& decoded_frame() const { return decoded_frame_; }
  /// In the original's vertex order.
  std::span<const double> decoded() const { return mapped_.empty() ? decoded_frame_.positions : mapped_; }

 private:
  void map_vertices(const Mesh& original, const Mesh& decoded);

  FrameSource& original_;
  FrameSource& decoded_;
  std::span<const std::uint32_t> vertex_map_;
  bool by_corners_;  ///< A side is STL, whose vertices have no numbers but those that welding gave them.
  bool starts_run_ = false;
  bool has_new_mesh_ = false;
  std::uint32_t frames_ = 0;
  Frame original_frame_;
  Frame decoded_frame_;
  std::vector<double> mapped_;
};

}  // namespace dynmesh
