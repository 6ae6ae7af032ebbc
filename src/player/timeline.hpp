// Between frames and seconds. A frame's own time is known only once its segment is decoded, so these decode
// as few frames as they can.
#pragma once

#include <map>

#include "player/frame_cache.hpp"

namespace dynmesh::playback {

class Timeline {
 public:
  explicit Timeline(FrameCache& frames) : frames_(frames) {}

  double time_of(std::uint32_t frame);
  double frame_rate();
  double frame_at(double seconds);

 private:
  /// Frames per second of a sequence whose frames have no times.
  double stated_rate() const;
  bool is_timed();

  FrameCache& frames_;
  std::optional<bool> timed_;
  std::optional<double> start_;            ///< The time of frame 0.
  std::map<std::uint32_t, double> times_;  ///< Of the frames that have been looked at.
};

}  // namespace dynmesh::playback
