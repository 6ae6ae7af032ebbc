// Codes one patch at one step.
#pragma once

#include "encode/edge_precision.hpp"
#include "encode/recipe.hpp"
#include "segment/patch.hpp"

namespace dynmesh {

/// What an earlier trial found out about a patch.
struct Lesson {
  std::size_t rank = 0;
  std::optional<BasisDomain> domain;
  double shed_bits = 0;   ///< What the components past the rank cost in that trial,
  double shed_error = 0;  ///< and the squared error, in steps, that they removed.
  Matrix<float> shifts;   ///< To add to the features' targets; may be empty.
  double step = 1;        ///< The unit of `shifts`.
};

struct PatchTask {
  const Surface& surface;
  const Analysis& analysis;
  const Recipe& recipe;
  const Lesson& lesson;
  const EdgePrecision* precision = nullptr;  ///< For STED.
  double step = 1;
  bool study = false;  ///< Also work out a new lesson.
  unsigned threads = 0;
};

struct EncodedPatch {
  Bytes model;
  Bytes order;
  Bytes features;
  DecodedPatch decoded;
  Lesson lesson;
};

EncodedPatch encode_patch(const PatchTask& task, PatchMemory& memory);

}  // namespace dynmesh
