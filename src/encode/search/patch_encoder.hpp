// Codes one patch at one rank and step: its basis, its offsets, and its features through the closed loop.
#pragma once

#include "encode/coded_patch.hpp"
#include "encode/parameters.hpp"
#include "encode/search/fit.hpp"

namespace dynmesh {

/// A patch's rank, with what else the trial that chose it found out.
struct RankEstimate {
  std::size_t rank = 0;
  std::optional<BasisDomain> domain;
  std::optional<bool> by_nearness;
  double dropped_bits = 0;   ///< What the components past the rank cost in that trial,
  double dropped_error = 0;  ///< and the squared error, in steps, that they removed.
  Matrix<float> shifts;      ///< To add to the features before they are quantised; may be empty.
  double step = 1;           ///< The unit of `shifts`.
};

struct PatchTask {
  const OpenPatch& patch;
  const ModelFit& fit;
  const PatchReference& reference;
  const CodingParameters& parameters;
  const RankEstimate& estimate;
  double step = 1;
  std::shared_ptr<const CodedBasis> earlier_basis = {};  ///< It is used again if it suits.
  bool estimates_rank = false;
};

struct PatchTrial {
  CodedPatch coded;  ///< With `decoded`, and with no method, checksum or factors yet.
  std::shared_ptr<const CodedBasis> basis;
  RankEstimate estimate;  ///< If the task asked for one.
};

PatchTrial encode_patch(const PatchTask& task);

/// Every component that could be worth its bits at this step.
std::size_t generous_rank(const ModelFit& fit, const CodingParameters& parameters, double step);

}  // namespace dynmesh
