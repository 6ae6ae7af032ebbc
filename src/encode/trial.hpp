// A trial codes a whole segment at one operating point, for real, and measures the result.
#pragma once

#include "encode/fit.hpp"
#include "encode/patch_encoder.hpp"

namespace dynmesh {

/// Everything that the search can change.
struct OperatingPoint {
  CodingParameters parameters;
  std::vector<RankEstimate> ranks;  ///< One per patch.
  double step = 1;
};

using CodedBases = std::vector<std::shared_ptr<const CodedBasis>>;

struct Trial {
  EncodedSegment encoded;
  Errors errors;
  double step = 1;
  CodedBases bases;
  std::vector<RankEstimate> ranks;  ///< If they were asked for.

  // What the next segment needs if this trial is kept.
  std::vector<DecodedPatch> patches;  ///< Only for a model that works in blocks.
  std::vector<PatchReference> references;
  Pins pins;
  std::optional<int> decimals;
};

/// `bases` are an earlier trial's, or null, and are used again where they suit.
Trial run_trial(const Segment& segment, const Target& target, const FittedModel& model,
                const OperatingPoint& point, const CodedBases& bases, bool estimate_ranks);

}  // namespace dynmesh
