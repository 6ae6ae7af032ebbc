#pragma once

#include "attributes/signal.hpp"

namespace dynmesh {

/// What the signals of one segment are decoded against.
struct SignalContext {
  const Mesh& mesh;
  const SegmentHead& head;
  std::shared_ptr<const Points> points;  ///< Of the positions; null if they are lossless.
  PositionWindow& window;
  MemoryLimit memory;
  unsigned threads;
  std::uint64_t held_bytes;  ///< What the decoder holds so far. Each signal adds its own.
};

/// Checks a signal's claims, and decodes all but the product of its factors.
Signal decode_signal(const SignalBody& body, SignalContext& context);

}  // namespace dynmesh
