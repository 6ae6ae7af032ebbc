// The values of one channel, or the normals, in the frames that wait to be coded.
#pragma once

#include <deque>

#include "encode/frame_store.hpp"

namespace dynmesh {

/// A frame that has the usual values takes no room, so neither does a channel that never changes.
class HeldValues {
 public:
  /// `usual` must outlive it. `store` is empty, and keeps every bit.
  HeldValues(std::span<const double> usual, FrameStore store) : usual_(usual), store_(std::move(store)) {}

  /// No values stand for the usual ones.
  void push(std::span<const double> values);
  /// Forgets the first `frames`. The later ones are then numbered from 0.
  void drop(std::size_t frames);

  std::size_t frames() const { return places_.size(); }
  std::size_t size() const { return store_.vertices() * store_.width(); }
  bool is_usual(std::size_t frame) const { return !places_[frame]; }
  /// Whether any of the first `frames` has other values than the usual ones.
  bool changes(std::size_t frames) const;
  /// Any number of threads may read at once.
  void read(std::size_t frame, std::span<double> values) const;

 private:
  std::span<const double> usual_;
  FrameStore store_;
  std::deque<std::optional<std::size_t>> places_;  ///< Per frame, its number in the store.
};

}  // namespace dynmesh
