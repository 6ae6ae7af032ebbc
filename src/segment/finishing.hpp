// What happens to a frame after the temporal model. The encoder measures what this gives and the decoder
// hands it out, so every guarantee rests on both calling the one function here. FROZEN.
#pragma once

#include "segment/corrections.hpp"
#include "segment/layout.hpp"
#include "segment/pins.hpp"
#include "segment/ties.hpp"

namespace dynmesh {

/// Positions keep the kind of number that they were read as: floats, or text with some decimals.
struct Rounding {
  bool to_float = false;
  std::optional<int> decimals;

  void apply(std::span<double> values) const;
  /// The cells per unit that `apply` rounds to, or 0 if it has no such grid.
  double scale() const;
  /// How a writer of the other kind of number rounds what `apply` gave.
  Rounding converted() const { return {!to_float, decimals}; }
};

struct Finishing {
  Pins pins;
  Corrections corrections;
  std::vector<Tie> ties;
  Rounding rounding;

  /// `positions` has room for every vertex. It starts with the model's points, and ends as the frame.
  void apply(const Points& points, std::size_t frame, std::span<double> positions) const;

  /// Whether the other `apply` will do. A correction must be added before its point is rounded.
  bool works_on_floats(std::size_t frame) const {
    return corrections.frames.empty() || corrections.frames[frame].empty();
  }
  /// Gives the floats of what the first `apply` gives, from the model's points as they are after `rounding`.
  void apply(const Points& points, std::size_t frame, std::span<float> positions) const;
};

}  // namespace dynmesh
