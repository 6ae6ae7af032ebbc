// The decoded positions that attributes are predicted from.
#pragma once

#include <functional>

#include "attributes/section.hpp"

namespace dynmesh {

/// Fills in the positions that the decoder gives for one frame of a segment.
using PositionSource = std::function<void(std::size_t frame, std::span<double> positions)>;

/// Keeps a few consecutive frames, so that reading in order works out each one once.
class PositionWindow {
 public:
  PositionWindow(std::size_t vertices, std::size_t frames, PositionSource source)
      : vertices_(vertices), frames_(frames), source_(std::move(source)) {
    held_.fill(frames);
  }

  std::size_t frames() const { return frames_; }
  /// How many frames a window has, and where that of `frame` starts.
  std::size_t length() const { return std::min(frames_, window_frames); }
  std::size_t start(std::size_t frame) const {
    return std::min(frame - std::min(frame, window_frames / 2), frames_ - length());
  }

  /// It stays valid while only frames of one window are asked for.
  const std::vector<double>& at(std::size_t frame) {
    const std::size_t slot = frame % window_frames;
    if (held_[slot] != frame) {
      positions_[slot].resize(3 * vertices_);
      source_(frame, positions_[slot]);
      held_[slot] = frame;
    }
    return positions_[slot];
  }

 private:
  std::size_t vertices_;
  std::size_t frames_;
  PositionSource source_;
  std::array<std::size_t, window_frames> held_{};
  std::array<std::vector<double>, window_frames> positions_;
};

}  // namespace dynmesh
