// Tries the temporal models that the settings allow on one partition, and picks the most promising.
#pragma once

#include "encode/search/rate_control.hpp"

namespace dynmesh {

/// A model with the search that has been run on it so far.
struct Candidate {
  RateControl control;
  double score = 0;  ///< Lower is better. It includes the margin of a model that is slower to decode.
};

/// In such a segment the side data is much of the file, estimates are a poor guide and trials cost little.
bool is_small(const Segment& segment);

/// `method` may be `automatic`.
Candidate select_model(const Segment& segment, const Target& target,
                       const std::shared_ptr<const OpenPatches>& open, Method method);

}  // namespace dynmesh
