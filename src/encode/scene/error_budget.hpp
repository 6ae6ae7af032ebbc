// Shares a target in world space between the tracks, which are coded in their own spaces, and the transforms.
#pragma once

#include <cmath>

#include "encode/scene/tracks.hpp"
#include "encode/scene/world_error.hpp"

namespace dynmesh::scene {

/// Of the error that a vertex may have, the shares that its shape and its transforms start with.
struct Shares {
  double shape;
  double transforms;
};

class ErrorBudget {
 public:
  /// The arguments must outlive it. `settings` has no size limit.
  ErrorBudget(const Scene& scene, const SceneSurvey& survey, std::span<const Track> tracks,
              const EncodeSettings& settings);

  /// `settings` with the targets of one track, times `scale`. A scale of 0 asks for exact positions.
  EncodeSettings for_track(const Track& track, double scale) const;
  /// As `encode_transforms` takes them.
  std::vector<double> for_transforms(double scale) const;

  /// What was measured over what is allowed. It is at most 1 where the targets hold.
  double usage(const Distance& distance) const;
  /// About the factor by which the transforms' error would fill what the shapes leave.
  double room_for_transforms(const WorldError& error) const;
  /// The largest spacing of decimals to which world positions can be rounded within the targets.
  double room_for_rounding(const Distance& distance) const;

 private:
  Shares shares_for(const Track& track) const;

  const Scene& scene_;
  const SceneSurvey& survey_;
  const EncodeSettings& settings_;
  double squared_limit_ = HUGE_VAL;
  double largest_limit_ = HUGE_VAL;
  double unit_ = 0;             ///< Under a KG target, the RMS error in the world of a shape that deforms.
  std::vector<bool> is_moved_;  ///< For each shape, whether a lossy transform moves it.
};

}  // namespace dynmesh::scene
