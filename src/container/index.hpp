// The index of a long file. It lists some of the key segments, so that a seek need not read every head before
// its frame. A reader that goes through the file in order does without it. FROZEN.
#pragma once

#include <optional>

#include "container/heads.hpp"

namespace dynmesh {

/// A key segment, with the chunks that lead up to it.
struct Landmark {
  std::uint32_t frame = 0;
  std::uint64_t position = 0;       ///< Of the first of those chunks.
  std::uint64_t mesh_position = 0;  ///< Of the chunk that has the mesh until then; 0 for the start.

  bool operator==(const Landmark&) const = default;
};

struct FileIndex {
  std::uint32_t frames = 0;
  /// The first frame of the first segment that has other faces than the start; `frames` if there is none.
  std::uint32_t first_change = 0;
  std::vector<Landmark> landmarks;  ///< Ascending.

  bool operator==(const FileIndex&) const = default;

  template <class Stream>
  void layout(Stream& stream) {
    stream.number(frames, limits::frames, "the number of frames");
    stream.number(first_change, frames, "the first frame with other faces");
    std::size_t count = landmarks.size();
    stream.number(count, limits::index_entries, "the length of the index");
    Landmark last;
    // The list grows as it is read, so a count that is only claimed takes no memory.
    for (std::size_t index = 0; index < count; ++index) {
      Landmark& next = Stream::reading ? landmarks.emplace_back() : landmarks[index];
      constexpr std::uint64_t most_bytes = std::uint64_t{1} << 62;
      rise(stream, next.frame, last.frame, frames);
      rise(stream, next.position, last.position, most_bytes);
      rise(stream, next.mesh_position, last.mesh_position, next.position);
      last = next;
    }
  }

 private:
  template <class Stream, class Number>
  static void rise(Stream& stream, Number& value, Number from, std::uint64_t most) {
    Number step = value - from;
    stream.number(step, most - from, "an entry of the index");
    value = from + step;
  }
};

/// Writers and checking readers both build the index from the segments as they pass.
class IndexBuilder {
 public:
  /// `own_mesh` says that a mesh chunk stands at `position`, before the segment.
  void add(const SegmentHead& head, std::uint64_t position, bool own_mesh, bool starts_later_run) {
    if (head.key && ++keys_ % keys_per_landmark == 0 && index_.landmarks.size() < limits::index_entries)
      index_.landmarks.push_back({index_.frames, position, mesh_position_});
    if (own_mesh) mesh_position_ = position;
    const bool unchanged = index_.first_change == index_.frames && !own_mesh && !starts_later_run;
    index_.frames += head.frames;
    if (unchanged) index_.first_change = index_.frames;
  }

  const FileIndex& index() const { return index_; }
  /// A shorter file is as quick to seek in without one.
  bool is_needed() const { return index_.landmarks.size() >= least_landmarks; }
  /// An upper bound on its chunk and on the end's pointer to it, even after one more segment.
  std::uint64_t most_bytes() const {
    return keys_ + 1 < keys_per_landmark * least_landmarks ? 0 : 48 + 20 * (index_.landmarks.size() + 1);
  }

 private:
  /// A seek reads the heads of at most this many key segments, and of their chains.
  static constexpr std::uint32_t keys_per_landmark = 16;
  static constexpr std::size_t least_landmarks = 4;

  FileIndex index_;
  std::uint32_t keys_ = 0;
  std::uint64_t mesh_position_ = 0;
};

}  // namespace dynmesh
