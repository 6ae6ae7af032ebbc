// The order in which rows of a matrix are coded, and what each is predicted from. The rows are vertices,
// or the rows of a basis.
// FROZEN.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace dynmesh {

/// Rows that advance together, one in each SIMD lane. The format fixes this, not the processor.
inline constexpr std::size_t batch_size = 16;
inline constexpr std::size_t most_neighbours = 20;

struct Slot {
  std::uint32_t row = 0;
  float mass = 1;          ///< Roughly how many rows inherit this one's error, itself included.
  std::uint8_t ring = 0;   ///< The first `ring` neighbours are the nearest; the others are outer.
  std::uint8_t count = 0;  ///< All neighbours. Each is in an earlier batch.
  std::array<std::uint32_t, most_neighbours> neighbours{};
};

using Weights = std::array<float, most_neighbours>;

struct Schedule {
  std::vector<Slot> slots;  ///< One per row, in coding order.
  std::vector<std::uint32_t> batch_starts{0};
  /// Per slot, the weights of the first guess. If empty, that guess is the ring's average.
  std::vector<Weights> weights;
  /// Outer neighbours offer their residuals instead of their values.
  bool outer_residuals = false;

  std::size_t batch_count() const { return batch_starts.size() - 1; }

  std::span<const Slot> batch(std::size_t index) const {
    return std::span(slots).subspan(batch_starts[index], batch_starts[index + 1] - batch_starts[index]);
  }

  void end_batch() {
    if (slots.size() > batch_starts.back()) batch_starts.push_back(static_cast<std::uint32_t>(slots.size()));
  }

  /// Adds a slot that depends on nothing in the open batch.
  void add(const Slot& slot) {
    slots.push_back(slot);
    if (slots.size() - batch_starts.back() == batch_size) end_batch();
  }
};

}  // namespace dynmesh
