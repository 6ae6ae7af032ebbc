// How a chunk of changes keeps each attribute within its rule.
#pragma once

#include "encode/runs/grid_choice.hpp"

namespace dynmesh::runs {

struct AttributePlan {
  SignalPlan plan;
  std::string name;  ///< Empty unless the channel is the user's own data.
  // Values that a carrier gives count as exact here, since its segment tells of their errors.
  double rms = 0;
  double max_error = 0;
};

/// One for each of the survey's signals but the first.
std::vector<AttributePlan> plan_attributes(const ChunkSurvey& survey, const HeldFrames& frames,
                                           std::size_t count, const EncodeSettings& settings);

}  // namespace dynmesh::runs
