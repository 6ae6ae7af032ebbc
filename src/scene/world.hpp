// A scene as one sequence in world space. An archive and its .dmc both go through this, so they agree to the
// bit wherever the samples do. FROZEN.
#pragma once

#include "dynmesh/decoder.hpp"
#include "scene/poser.hpp"

namespace dynmesh::scene {

/// Throws unless a scene of `count` frames has all of `range`.
void check_range(const FrameRange& range, std::uint32_t count);

class World {
 public:
  /// `scene` and `samples` must outlive it. Of `settings` it uses `frames`, `objects`, `changing_faces` and
  /// `memory`.
  World(const Scene& scene, Samples& samples, const DecodeSettings& settings);

  const SequenceInfo& info() const { return info_; }
  const std::vector<double>& times() const { return times_; }

  /// `index` counts from the scene's first frame, whatever the range.
  void read(std::uint32_t index, Frame& frame);

 private:
  /// A placement that has a shape, and is picked.
  struct Piece {
    std::uint32_t placement = 0;
    std::uint32_t shape = 0;
    std::string path;
    bool mirrored = false;  ///< In the scene's first frame, so that its polygons are turned over.
    const Frame* sample = nullptr;
    std::shared_ptr<const Mesh> mesh = {};
  };

  void pick_pieces(const DecodeSettings& settings);
  void move_to(std::uint32_t index);
  Mesh join_pieces() const;
  void place_normals(std::vector<float>& normals) const;

  const Scene& scene_;
  Samples& samples_;
  MemoryLimit memory_;
  Poser poser_;
  std::vector<double> times_;
  std::vector<Piece> pieces_;
  SequenceInfo info_;
  std::shared_ptr<const Mesh> mesh_;  ///< Of the last frame; null if it is that of `info_`.
};

}  // namespace dynmesh::scene
