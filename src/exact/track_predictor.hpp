// How the quick tool predicts a *track*: the velocities of one row through a block of frames, with the
// columns of each frame side by side. Tracks are floats, and the loops over them vectorise. FROZEN.
#pragma once

#include <array>
#include <cstdint>
#include <span>

#include "exact/stencil.hpp"

namespace dynmesh {

struct TrackPredictor {
  enum Kind : std::uint8_t {
    alone,      ///< The stencil is not used.
    geometric,  ///< The stencil's parallelograms, or else the mean of its neighbours.
    fitted,     ///< The stencil's rows under `weights`.
  };

  /// A finer step fits a rigid motion more closely and costs a bit for each weight.
  static constexpr float weight_step = 1.0F / 1024;
  static constexpr int most_weight = 1 << 15;
  static constexpr float echo_step = 1.0F / 16;
  static constexpr int echo_bits = 7;
  static constexpr int most_echo = 1 << (echo_bits - 1);
  static constexpr std::size_t echo_count = 3;

  Kind kind = alone;
  /// In steps: that of the first row, then those of the other rows' differences from it.
  std::array<int, stencil_size> weights{};
  /// In steps: the weights of what the stencil missed in each of the last frames, the latest first.
  std::array<int, echo_count> echoes{};
};

/// Earlier rows and their weights. The first weighs its row, and each other one its row's difference from
/// that.
struct Taps {
  std::array<std::uint32_t, stencil_size> rows{};
  std::array<float, stencil_size> weights{};
};

Taps taps_of(const Stencil& stencil, const TrackPredictor& predictor);

/// The tracks of all rows, one after another.
struct Tracks {
  std::span<float> values;
  std::size_t length = 0;

  std::span<float> operator[](std::uint32_t row) const { return values.subspan(row * length, length); }
};

/// Sets `out` to the taps' weighted sum of tracks.
void sum_taps(const Taps& taps, const Tracks& tracks, std::span<float> out);

}  // namespace dynmesh
