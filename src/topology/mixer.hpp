// Logistic mixing of two contexts' predictions for one decision (Mahoney, Adaptive Weighing of Context
// Models for Lossless Data Compression, 2005), in integers.
//
// FROZEN: format 1 fixes the tables, the hash and the mixing of the thorough tool.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "base/build_features.hpp"
#include "entropy/range_coder.hpp"
#include "topology/connectivity_tool.hpp"

namespace dynmesh {

/// Folds small numbers into one context.
template <class... Rest>
constexpr std::uint32_t hash_of(std::uint32_t first, Rest... rest) {
  ((first = (first + 1) * 0x2F0B4C47U + static_cast<std::uint32_t>(rest)), ...);
  return first;
}

/// Converts between 16-bit probabilities and logits in units of 1/256.
struct Logistic {
  static constexpr int most = 2304;
  std::array<std::uint16_t, 2 * most + 1> squash{};  ///< Indexed by the logit plus `most`.
  std::array<std::int16_t, 4096> stretch{};          ///< Indexed by the probability over 16.

  DYNMESH_TABLE_CONSTEXPR Logistic() {
    constexpr std::uint64_t unit = std::uint64_t{1} << 32;
    std::uint64_t odds = unit;
    for (int logit = 0; logit <= most; ++logit, odds -= odds >> 8) {
      const auto high =
          std::min<std::uint64_t>((unit << 16) / (unit + odds), BitModel::one - BitModel::margin);
      squash[most + logit] = high;
      squash[most - logit] = BitModel::one - high;
    }
    int logit = -most;
    for (int step = 0; step < 4096; ++step) {
      while (logit < most && squash[most + logit] < 16 * step + 8) ++logit;
      stretch[step] = logit;
    }
  }
};

inline const Logistic logistic;

/// Mixes a broad context, which learns fast, with a narrow one, which learns more. A third would save 2 %.
class Mixer {
 public:
  /// Suits about `items` things to code, each kind of question having one of `sets` sets of weights.
  Mixer(std::size_t items, std::size_t sets, ConnectivityTool tool)
      : sure_(tool == ConnectivityTool::quick ? sure_margin : 0),
        shift_(32 - std::clamp(static_cast<int>(std::bit_width(items)), least_table_bits, most_table_bits)),
        models_(std::size_t{1} << (32 - shift_)),
        weights_(sets, {start_weight, start_weight}) {}

  template <class Coder>
  [[gnu::always_inline]] bool code(Coder& coder, bool value, std::size_t set, std::uint32_t broad,
                                   std::uint32_t narrow) {
    BitModel& second = models_[narrow * 0x85EBCA6BU >> shift_];
    if (std::min(second.probability(), BitModel::one - second.probability()) < sure_)
      return coder.bit(second, value);
    BitModel& first = models_[broad * 0x9E3779B1U >> shift_];
    const std::int64_t first_logit = logistic.stretch[first.probability() >> 4];
    const std::int64_t second_logit = logistic.stretch[second.probability() >> 4];
    auto& [first_weight, second_weight] = weights_[set];
    const std::int64_t logit = (first_logit * first_weight + second_logit * second_weight) >> 16;
    const std::int64_t probability =
        logistic.squash[Logistic::most + std::clamp<std::int64_t>(logit, -Logistic::most, Logistic::most)];
    value = coder.bit_with(probability, value);
    const std::int64_t error = (std::int64_t{value} << 16) - probability;
    first_weight += (first_logit * error + (1 << rate_shift >> 1)) >> rate_shift;
    second_weight += (second_logit * error + (1 << rate_shift >> 1)) >> rate_shift;
    first.update(value);
    second.update(value);
    return value;
  }

 private:
  /// In units of 2^-16. It is above a half because models that have seen little stay too near even odds.
  static constexpr std::int64_t start_weight = 40000;
  /// A lower shift learns faster and settles less well.
  static constexpr int rate_shift = 14;
  /// Contexts share the table unchecked, so a larger one has fewer collisions and more cache misses.
  static constexpr int least_table_bits = 14;
  static constexpr int most_table_bits = 18;

  /// The quick tool leaves a decision to the narrow model if that is nearer than this to certainty, in units
  /// of 2^-16. A wider margin mixes less often and predicts less well.
  static constexpr std::uint32_t sure_margin = 512;

  std::uint32_t sure_;
  int shift_;
  std::vector<BitModel> models_;
  std::vector<std::array<std::int64_t, 2>> weights_;
};

}  // namespace dynmesh
