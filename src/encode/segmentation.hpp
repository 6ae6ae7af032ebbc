// Where segments begin, and how a size limit is shared among them.
#pragma once

#include "dynmesh/sequence.hpp"
#include "dynmesh/settings.hpp"

namespace dynmesh {

class Segmentation {
 public:
  /// Throws if the memory budget cannot hold a frame, or a block that was asked for.
  Segmentation(const SequenceInfo& info, const EncodeSettings& settings);

  /// The next segment is due once it has this many frames.
  std::uint32_t length() const;
  bool key() const { return index_ % key_interval_ == 0; }
  /// Under --bpfv, what the next segment may take, where `spent` bytes are gone.
  std::optional<double> bytes(std::uint32_t frames, std::uint64_t spent) const;
  /// Under --bpfv, what a file of this many frames may take.
  double allowance(std::uint32_t frames) const;

  void advance(std::uint32_t frames) {
    done_ += frames;
    ++index_;
  }

 private:
  std::optional<std::uint32_t> total_;
  std::optional<double> bytes_per_frame_;
  Method method_;
  std::uint32_t longest_ = 1;
  std::uint32_t key_interval_ = 1;
  std::uint32_t index_ = 0;
  std::uint32_t done_ = 0;
};

}  // namespace dynmesh
