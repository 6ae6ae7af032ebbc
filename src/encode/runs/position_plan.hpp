// The grid for the positions that a chunk of changes codes. Rounding to it is the only loss, so each error
// target is met by measuring that rounding, before anything is coded.
#pragma once

#include "encode/runs/grid_choice.hpp"

namespace dynmesh::runs {

struct PositionPlan {
  SignalPlan plan;
  std::vector<std::uint8_t>
      fineness;  ///< Per loose vertex, frame after frame. Empty unless the plan is graded.
};

class PositionPlanner {
 public:
  /// The arguments must outlive it.
  PositionPlanner(const SignalSurvey& survey, const HeldFrames& frames, std::size_t count,
                  const EncodeSettings& settings, bool to_float);

  /// For any target but a size. A KG error is a share of the root of `squared_radius`.
  PositionPlan for_error_target(double squared_radius) const;
  /// A step of 0 keeps the positions exactly.
  PositionPlan with_step(double step) const { return finish(grid_at(step), {}); }

  std::size_t loose_count() const { return positions_.size() / 3; }
  double largest_coordinate() const { return largest_; }

 private:
  struct Errors {
    double squared = 0, largest = 0;
  };

  Grid grid_at(double step, int finest = 0) const { return lossy_grid(step, type_, largest_, finest); }
  Errors measure(const Grid& grid, std::span<const std::uint8_t> fineness) const;
  double sted(const Grid& grid) const;
  double coarsest_step(std::optional<double> squared_error) const;
  PositionPlan graded(double most_step, double squared_error) const;
  PositionPlan finish(const Grid& grid, std::vector<std::uint8_t> fineness) const;

  const SignalSurvey& survey_;
  const HeldFrames& frames_;
  std::size_t count_;
  const EncodeSettings& settings_;
  NumberType type_;
  std::vector<Grid> exact_;
  std::vector<double> positions_;  ///< Of the loose vertices, frame after frame.
  double largest_ = 0;
};

}  // namespace dynmesh::runs
