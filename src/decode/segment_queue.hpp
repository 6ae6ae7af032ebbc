// Finds the segments that a frame needs: its own, and those before it back to a key.
#pragma once

#include <deque>

#include "container/container.hpp"

namespace dynmesh {

class SegmentQueue {
 public:
  /// `container` must outlive it.
  SegmentQueue(ContainerReader& container, MemoryLimit memory) : container_(container), memory_(memory) {}

  /// Queues what must be opened, in order, after the segments that were taken before. The last holds `frame`.
  /// False if the file ends before it.
  bool reach(std::uint32_t frame);
  /// The segments that were taken are gone, so the next `reach` starts from a key.
  void forget() { chain_lost_ = true; }

  bool empty() const { return queue_.empty(); }
  StoredSegment& front() { return queue_.front(); }
  void pop() { queue_.pop_front(); }

  /// After `reach` has failed, the file's length.
  std::uint32_t frames_passed() const { return container_.cursor().frames; }

  /// These read the heads that have not been seen, up to the first fault. They need an input that can be
  /// sought.
  std::uint32_t available_frames();
  /// The first frame of the first segment that does not have the file's first mesh as it stands.
  std::optional<std::uint32_t> first_change();

 private:
  std::optional<StoredSegment> next();
  /// Goes on to the last of the index's entries up to `frame`, if that lies ahead.
  void skip_towards(std::uint32_t frame);
  void scan();

  ContainerReader& container_;
  MemoryLimit memory_;
  std::deque<StoredSegment> queue_;
  std::uint64_t queued_bytes_ = 0;
  bool chain_lost_ = false;
  std::vector<ContainerReader::Cursor> keys_{
      container_.cursor()};  ///< Where the key segments start that have been seen.
  ContainerReader::Cursor furthest_ = container_.cursor();
  std::optional<std::uint32_t> first_change_;
};

}  // namespace dynmesh
