// Finishes a trial's positions as the decoder will, and measures them against the original.
#pragma once

#include "encode/source.hpp"

namespace dynmesh {

struct Errors {
  double squared = 0;
  /// What must meet the target: it allows for conversion to another kind of number, and for the model's
  /// error under pins, which would otherwise be free to grow.
  double binding_squared = 0;
  double largest = 0;
  std::optional<double> sted;
};

struct Measurement {
  Errors errors;
  Corrections corrections;  ///< Those that the maximum error needs.
};

Measurement measure(const Source& source, const Reconstruction& reconstruction, const Pins& pins,
                    const Rounding& rounding);

}  // namespace dynmesh
