// The surface at a frame or between two.
#pragma once

#include "player/frame_cache.hpp"

namespace dynmesh::playback {

/// It is valid until the cache is used again.
class Pose {
 public:
  Pose(FrameCache& frames, double frame);

  const CachedFrame& earlier() const { return *earlier_; }

  /// x, y and z of each vertex.
  template <class Number>
  void positions(std::span<Number> values) const;

  /// As `Frame::normals`, but not of unit length.
  std::vector<float> stored_normals() const;

 private:
  const CachedFrame* earlier_;
  const CachedFrame* later_ = nullptr;  ///< Null unless it takes part.
  double share_ = 0;                    ///< Of the later frame.
};

}  // namespace dynmesh::playback
