#include "decode/segment_queue.hpp"

#include <algorithm>

namespace dynmesh {

std::optional<StoredSegment> SegmentQueue::next() {
  const ContainerReader::Cursor before = container_.cursor();
  std::optional<StoredSegment> segment = container_.next();
  if (!segment || !container_.can_seek() || before.frames < furthest_.frames) return segment;
  if (segment->head.key && before.frames > 0) {
    memory_.check(keys_.size() * (2 * sizeof before + sizeof(StoredMesh)), "the list of segments");
    keys_.push_back(before);
  }
  if (!first_change_ && (segment->starts_later_run() || segment->mesh != container_.first_mesh()))
    first_change_ = before.frames;
  furthest_ = container_.cursor();
  return segment;
}

void SegmentQueue::skip_towards(std::uint32_t frame) {
  const FileIndex* const index = frame > frames_passed() ? container_.index() : nullptr;
  if (index == nullptr) return;
  const auto after = std::upper_bound(
      index->landmarks.begin(), index->landmarks.end(), frame,
      [](std::uint32_t wanted, const Landmark& landmark) { return wanted < landmark.frame; });
  if (after == index->landmarks.begin() || std::prev(after)->frame <= frames_passed()) return;
  container_.go_to(*std::prev(after));
  queue_.clear();
}

bool SegmentQueue::reach(std::uint32_t frame) {
  if (container_.can_seek()) {
    const auto after =
        std::upper_bound(keys_.begin(), keys_.end(), frame,
                         [](std::uint32_t wanted, const auto& key) { return wanted < key.frames; });
    const bool passed = chain_lost_ || frame < frames_passed();
    if (after != keys_.begin() && (passed || std::prev(after)->frames > frames_passed())) {
      container_.go_to(*std::prev(after));
      queue_.clear();
    }
    skip_towards(frame);
  } else if (chain_lost_ || frame < frames_passed()) {
    throw UsageError("frame " + std::to_string(frame) + " cannot be reached, since the input is a pipe");
  }
  chain_lost_ = false;
  while (frames_passed() <= frame) {
    std::optional<StoredSegment> segment = next();
    if (!segment) return false;
    if (segment->head.key) queue_.clear();
    // From a pipe, the bodies back to the last key wait in memory.
    if (queue_.empty()) queued_bytes_ = 0;
    if (!container_.can_seek())
      queued_bytes_ += segment->chunk.body_size + (segment->changes ? segment->changes->chunk.body_size : 0);
    memory_.check(queued_bytes_, "a chain of segments");
    queue_.push_back(*std::move(segment));
  }
  return true;
}

void SegmentQueue::scan() {
  if (!container_.can_seek())
    throw UsageError("the segments of a pipe cannot be counted before they are read");
  const ContainerReader::Cursor before = container_.cursor();
  container_.measure();
  container_.go_to(furthest_);
  try {
    while (next()) {
    }
  } catch (const Error&) {
    // The fault is reported if a frame from there on is read.
  }
  container_.go_to(before);
}

std::uint32_t SegmentQueue::available_frames() {
  if (container_.can_seek()) container_.measure();
  if (const FileIndex* const index = container_.index()) return index->frames;
  scan();
  return furthest_.frames;
}

std::optional<std::uint32_t> SegmentQueue::first_change() {
  if (const FileIndex* const index = container_.index())
    return index->first_change < index->frames ? std::optional(index->first_change) : std::nullopt;
  scan();
  return first_change_;
}

}  // namespace dynmesh
