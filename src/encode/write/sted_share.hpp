// STED judges each step between frames against the steps around it, so it reaches across segment boundaries.
// One meter therefore runs through the whole sequence, and each segment answers for what it adds.
#pragma once

#include "encode/segment.hpp"

namespace dynmesh {

class StedShare {
 public:
  /// Carries on from the segment's meter.
  explicit StedShare(const Segment& segment);

  /// The segment's next frame, `repeats` times over.
  void add(std::span<const double> original, std::span<const double> decoded, std::size_t repeats);

  /// The STED that must meet the target, and the meter for the next segment.
  std::pair<double, std::shared_ptr<const StedMeter>> finish() &&;

 private:
  StedMeter meter_;
  double limit_;
  bool may_go_on_;
  std::vector<double> last_original_;
  double earlier_frames_;
  double frames_ = 0;
  Sted before_;
};

}  // namespace dynmesh
