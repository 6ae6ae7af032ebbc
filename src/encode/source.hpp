// A segment's frames with all that every trial on them shares.
#pragma once

#include <memory>

#include "base/parallel.hpp"
#include "encode/edge_precision.hpp"
#include "metrics/sted.hpp"
#include "segment/reconstruction.hpp"

namespace dynmesh {

/// What a segment must achieve. Unset fields do not bind.
struct Goal {
  std::optional<double> squared_error;
  std::optional<double> sted;
  std::optional<double> max_error;
  std::optional<double> bytes;
  /// The share by which the error may fall short, where other segments make up for it.
  double leeway = 0;
};

/// What earlier segments hand on.
struct Chain {
  std::vector<PatchMemory> memories;
  Pins pins;
  std::optional<PinGrid> pin_grid;  ///< It is kept, or static vertices would jump.
  double step_correction = 1;       ///< The last block's step over its first guess.
  int least_decimals = 0;           ///< Printed digits never fall, for the same reason.
};

/// Where the sequence's other frames are.
enum class Company : std::uint8_t { none, other_segments, other_files };

struct Source {
  Source(const Layout& of, const Chain& after) : layout(of), chain(after) {}

  const Layout& layout;
  const Chain& chain;
  std::span<const Frame> frames;  ///< Just one if the segment is still.
  std::uint32_t first_frame = 0;
  std::uint32_t length = 0;  ///< All of its frames.
  bool key = true;
  Company company = Company::none;
  bool to_float = false;
  unsigned threads = 0;
  Bytes records;
  Goal goal;
  std::vector<std::uint8_t> pinned;  ///< Per point; empty if none is.
  double squared_radius = 0;         ///< The denominator of KG.
  double largest_coordinate = 0;
  std::optional<StedMeter> sted;
  EdgePrecisions precisions;  ///< For STED.

  const EdgePrecision* precision(std::size_t patch) const {
    return sted ? &precisions.patches[patch] : nullptr;
  }
  /// Patches are worked on side by side, and share the threads.
  unsigned patch_threads() const {
    return (thread_count(threads) + layout.patches.size() - 1) / layout.patches.size();
  }
  double samples() const { return static_cast<double>(layout.point_of.size()) * length; }
};

}  // namespace dynmesh
