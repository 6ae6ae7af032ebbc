// Codes one patch at one rank and step: its basis, its offsets, and its features through the closed loop.
#pragma once

#include "encode/parameters.hpp"
#include "encode/partition.hpp"

namespace dynmesh {

/// A patch's rank, with what else the trial that chose it found out.
struct RankEstimate {
  std::size_t rank = 0;
  std::optional<BasisDomain> domain;
  double dropped_bits = 0;   ///< What the components past the rank cost in that trial,
  double dropped_error = 0;  ///< and the squared error, in steps, that they removed.
  Matrix<float> shifts;      ///< To add to the features before they are quantised; may be empty.
  double step = 1;           ///< The unit of `shifts`.
};

struct PatchTask {
  const Surface& surface;
  const ModelFit& fit;
  const PatchPrecision& precision;
  const PatchReference& reference;
  const CodingParameters& parameters;
  const RankEstimate& estimate;
  double step = 1;
  std::shared_ptr<const CodedBasis> earlier_basis = {};  ///< It is used again if it suits.
  bool estimates_rank = false;
};

struct EncodedPatch {
  Bytes model;
  Bytes order;
  Bytes features;
  DecodedPatch decoded;
  PatchReference reference;  ///< With the coders' new statistics, but still the old features.
  std::shared_ptr<const CodedBasis> basis;
  RankEstimate estimate;  ///< If the task asked for one.
};

EncodedPatch encode_patch(const PatchTask& task);

}  // namespace dynmesh
