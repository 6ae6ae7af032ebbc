// Codes a whole segment at one step, for real, and measures the result.
#pragma once

#include "encode/measure.hpp"
#include "encode/patch_encoder.hpp"

namespace dynmesh {

/// A temporal model fitted to each patch.
struct Model {
  Method method = Method::pca;
  std::vector<std::unique_ptr<Analysis>> analyses;
};

/// Where a search stands.
struct Attempt {
  Recipe recipe;
  std::vector<Lesson> lessons;  ///< One per patch.
  double step = 1;
};

struct Outcome {
  SegmentHead head;
  Bytes body;
  Errors errors;
  double step = 1;
  std::vector<Lesson> lessons;        ///< Only after a study.
  double shed_bytes = 0;              ///< Only after a study: what its lower ranks will save.
  std::vector<DecodedPatch> patches;  ///< Only for a chained method.
  Chain chain;                        ///< Its memories do not hold these patches' features yet.

  /// With its framing.
  double bytes() const;
};

/// Fills in what a head says of any segment.
SegmentHead describe(const Source& source, Method method, const Errors& errors);

Outcome run_trial(const Source& source, const Model& model, const Attempt& attempt, bool study);

}  // namespace dynmesh
