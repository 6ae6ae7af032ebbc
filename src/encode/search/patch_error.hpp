// The error of one decoded patch, found from its trajectories without a pass over whole frames. It leaves out
// pins, ties, corrections and printed decimals, so the search steers by it and the writer checks the result.
#pragma once

#include "encode/search/fit.hpp"
#include "segment/patch.hpp"

namespace dynmesh {

/// Weighted sums of squares over the coded frames.
struct PatchError {
  double moving = 0;
  double pinned = 0;  ///< What the pinned points would have without their pins.
};

PatchError patch_error(const OpenPatch& patch, const DecodedPatch& decoded, double step, bool to_float);

}  // namespace dynmesh
