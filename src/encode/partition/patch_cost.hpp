// Estimates the bits of a patch without coding it. A smaller patch moves in fewer ways, so its points need
// fewer components, but it pays for a basis of its own.
#pragma once

#include "encode/partition/motion_sample.hpp"

namespace dynmesh {

class PatchCost {
 public:
  /// `sample` must outlive it. `target` is the region's own.
  PatchCost(const MotionSample& sample, const Segment& segment, const Target& target, double basis_weight);

  /// Of a patch of these samples. It serves to compare partitions, not to predict a file's size.
  double bits(std::span<const std::uint32_t> members) const;
  /// Whether the region needs more components than the sampled frames can show. The estimate then misses most
  /// of what a split saves.
  bool is_saturated() const { return saturated_; }
  double step() const { return step_; }

 private:
  /// What the estimate needs of a patch, whatever the step.
  struct Spectra {
    double points = 0;
    std::vector<double> energies;   ///< Of the principal trajectories.
    std::vector<double> variances;  ///< Of the principal residuals, for a residual of unit length.
    std::vector<std::pair<double, double>> scales;  ///< Squared lengths of residuals, and how many have each.
  };

  Spectra spectra_of(std::span<const std::uint32_t> members) const;
  double bits_at(const Spectra& spectra, double step) const;

  const MotionSample& sample_;
  double rows_;  ///< Of a basis.
  double basis_weight_;
  double step_ = 1;
  bool saturated_ = false;
};

}  // namespace dynmesh
