// Chooses the corrections that keep every point within its largest error.
#pragma once

#include "encode/segment.hpp"
#include "segment/finishing.hpp"

namespace dynmesh {

class Corrector {
 public:
  /// `segment` must outlive it.
  Corrector(const Segment& segment, const Target& target, const Rounding& rounding);

  bool is_needed() const { return !near_enough_.empty(); }
  /// With their grids, and an empty list for each frame.
  Corrections start() const;
  /// `original` has every vertex, and `points` the model's points.
  std::vector<Correction> correct(const Corrections& grids, std::size_t frame,
                                  std::span<const double> original, std::span<const double> points) const;

 private:
  double limit_of(std::uint32_t point) const;
  double tolerance(std::uint32_t point, double magnitude) const;

  const Segment& segment_;
  std::optional<double> max_error_;
  Rounding rounding_;
  std::vector<double> near_enough_;  ///< Per point, a squared error that certainly needs no correction.
  std::vector<std::uint16_t> tied_frames_;  ///< Per point, if there are ties.
};

}  // namespace dynmesh
