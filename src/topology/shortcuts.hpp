// Lets one decision stand for the several that make up a move, where the same move keeps following the same
// context. It is LZP's idea (Bloom 1996) with a score that turns the flag off where it would often fail.
// FROZEN.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "entropy/range_coder.hpp"

namespace dynmesh {

class Shortcuts {
 public:
  /// A move that a shortcut cannot repeat.
  static constexpr std::uint32_t no_move = 0;

  struct Slot {
    std::uint32_t move = no_move;
    std::uint32_t score = 0;

    bool is_trusted() const { return score >= least_trusted; }

    /// Takes in the move that was made, whether or not by the shortcut.
    void learn(std::uint32_t made) {
      if (made == move && made != no_move) {
        score += score < most_score;
      } else if (score >>= miss_shift; score == 0) {
        move = made;
      }
    }
  };

  /// With `enabled` false there is no table, and `slot` must not be called.
  explicit Shortcuts(bool enabled) : slots_(enabled ? 1U << table_bits : 0) {}

  Slot& slot(std::uint32_t context) { return slots_[context * 0x9E3779B1U >> (32 - table_bits)]; }

  /// Whether the move of a trusted slot is made again.
  template <class Coder>
  bool code(Coder& coder, const Slot& slot, bool repeats) {
    return coder.bit(repeats_[std::bit_width(slot.score)], repeats);
  }

 private:
  /// A lower score takes more moves by the shortcut, which is quicker and predicts less well.
  static constexpr std::uint32_t least_trusted = 24;
  /// Higher scores tell the contexts that never fail from those that seldom do.
  static constexpr std::uint32_t most_score = 4096;
  /// A miss divides the score by two to this power, which trades time for size in the same way.
  static constexpr int miss_shift = 1;
  /// Contexts share the table unchecked, so a larger one has fewer collisions and more cache misses.
  static constexpr int table_bits = 15;

  std::vector<Slot> slots_;
  std::array<BitModel, std::bit_width(most_score) + 1> repeats_;
};

}  // namespace dynmesh
