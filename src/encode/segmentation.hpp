// Where segments begin, which of them are keys, and how a size limit is shared among them.
#pragma once

#include "dynmesh/limits.hpp"
#include "encode/memory_plan.hpp"

namespace dynmesh {

class Segmentation {
 public:
  Segmentation(std::uint32_t vertices, std::optional<std::uint32_t> total, const EncodeSettings& settings,
               const MemoryPlan& memory);

  /// The next segment is due once it has this many frames.
  std::uint32_t length() const;
  bool key() const { return index_ % key_interval_ == 0; }
  /// Whether segments may be predicted from earlier ones.
  bool predicts() const { return predicts_; }
  /// Under a size limit, what the next segment may take, where `spent` bytes are gone.
  std::optional<double> bytes(std::uint32_t frames, double spent) const;
  /// Under a size limit, what a file of this many frames may take.
  double allowance(std::uint32_t frames) const;

  /// The run has this many frames after all.
  void end_at(std::uint32_t frames) {
    if (total_) total_ = frames;
  }
  /// Makes the segments from now on shorter, because memory cannot hold them.
  void shorten(std::uint32_t frames) {
    longest_ = std::min(longest_, frames);
    most_ = std::min(most_, frames);
  }
  /// Whether a segment of this length is much shorter than the usual ones.
  bool is_short(std::uint32_t frames) const { return 2 * frames < longest_; }
  /// Whether the segments so far could have been at least twice as long with more memory.
  bool was_cut_by_memory() const { return index_ > 1 && 2 * longest_ <= std::min(wanted_, done_ + 1); }

  void advance(std::uint32_t frames) {
    done_ += frames;
    ++index_;
  }

 private:
  std::optional<std::uint32_t> total_;
  std::optional<double> bytes_per_frame_;
  Method method_;
  std::uint32_t wanted_ = 1;  ///< The length that segments would have with any amount of memory.
  std::uint32_t longest_ = 1;
  std::uint32_t most_ = limits::segment_frames;  ///< Unlike `longest_`, it counts a key block's anchor.
  std::uint32_t key_interval_ = 1;
  bool predicts_ = false;
  std::uint32_t index_ = 0;
  std::uint32_t done_ = 0;
};

}  // namespace dynmesh
