// Finishes a signal's values as the decoder will, and measures them against the original. Every guarantee for
// a lossy attribute rests on this pass.
#pragma once

#include "encode/attributes/signal_source.hpp"

namespace dynmesh {

struct SignalErrors {
  double squared = 0;  ///< Over all values.
  double largest = 0;
  /// Of the worst column under a relative rule: its RMS error over what is allowed. It is 0 under a bound.
  double usage = 0;
  std::uint32_t checksum = 0;
};

/// Gives `signal` the corrections and exceptions that it needs. Under a bound, no value is then beyond it.
SignalErrors measure_signal(const SignalSource& source, const AttributeRule& rule, Signal& signal,
                            PositionWindow& window, unsigned threads);

}  // namespace dynmesh
