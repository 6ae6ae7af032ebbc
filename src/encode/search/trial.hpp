// A trial codes the open patches at one operating point, for real, and finds their size and error.
#pragma once

#include "encode/search/patch_encoder.hpp"
#include "encode/search/patch_error.hpp"

namespace dynmesh {

/// Everything that the search can change.
struct OperatingPoint {
  CodingParameters parameters;      ///< Those of plain quantisation, as is the step.
  std::vector<RankEstimate> ranks;  ///< One per open patch.
  double step = 1;
  bool trellis = false;
};

using CodedBases = std::vector<std::shared_ptr<const CodedBasis>>;

struct Trial {
  CodedPatches patches;
  std::vector<PatchError> patch_errors;  ///< Unless whole frames were measured.
  double bytes = 0;
  Errors errors;
  double step = 1;
  CodedBases bases;
  std::vector<RankEstimate> ranks;  ///< If they were asked for.
};

/// Patches that a trial takes from an earlier one as they are.
struct KeptPatches {
  const Trial* from = nullptr;
  std::vector<bool> which = {};
};

/// The open patches, from the quickest to code to the slowest.
std::vector<std::size_t> patches_by_work(const FittedModel& model, const OperatingPoint& point);

/// `bases` are an earlier trial's, or null, and are used again where they suit. Ranks are estimated without
/// the trellis, which takes several times as long.
Trial run_trial(const Segment& segment, const Target& target, const FittedModel& model,
                const OperatingPoint& point, const CodedBases& bases, bool estimate_ranks,
                const KeptPatches& kept = {});

}  // namespace dynmesh
