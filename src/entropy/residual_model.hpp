// Codes an integer whose magnitude has been predicted: the prediction picks the contexts. FROZEN.
#pragma once

#include <cmath>

#include "base/exact_math.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {

/// 0, -1, 1, -2, ... become 0, 1, 2, 3, ...
inline std::uint64_t fold_sign(std::int64_t value) {
  return static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63);
}

inline std::int64_t unfold_sign(std::uint64_t folded) {
  return static_cast<std::int64_t>(folded >> 1) ^ -static_cast<std::int64_t>(folded & 1);
}

/// -log2(probability / 2^16), to 0.01 bits.
inline float information(std::uint32_t probability) {
  const float rough = rough_log2(static_cast<float>(probability));
  const float fraction = rough - static_cast<float>(static_cast<int>(rough));
  return 16 - rough - 0.346F * fraction * (1 - fraction);
}

class ResidualModel {
 public:
  /// A quarter of an octave each from a scale of 2^-8 to 2^2, then four that serve every larger octave.
  static constexpr std::size_t contexts = 44;
  static constexpr std::uint32_t unshifted_contexts = 40;
  /// Decisions of the unary part that have their own probability; later ones share the last.
  static constexpr std::size_t modelled = 8;

  struct Context {
    std::uint32_t index;
    int shift;  ///< Low bits that are sent plain.
  };

  /// Starts as if magnitudes were geometric.
  ResidualModel() {
    for (std::size_t index = 0; index < contexts; ++index) {
      const float scale =
          rough_exp2(static_cast<float>(index < unshifted_contexts ? index : index - 4) / 4 - 8);
      more[index].fill(BitModel(static_cast<std::uint32_t>(scale / (1 + scale) * BitModel::one), 16));
    }
  }

  /// `log_scale` is from -8 to 26.
  static Context context(float log_scale) {
    const int quarters = static_cast<int>((log_scale + 8) * 4);
    const int first_shifted = unshifted_contexts;
    // Arithmetic instead of a branch, which would often be mispredicted.
    return {static_cast<std::uint32_t>(std::min(quarters, first_shifted + (quarters & 3))),
            ((quarters >> 2) - 8) & -static_cast<int>(quarters >= first_shifted)};
  }

  template <class Coder>
  std::int64_t code(Coder& coder, Context context, std::int64_t value) {
    if (context.shift == 0) {
      const auto magnitude = static_cast<std::int64_t>(code_unary(coder, context.index, std::abs(value)));
      return magnitude != 0 && coder.bits(1, value < 0) ? -magnitude : magnitude;
    }
    const std::uint64_t folded = fold_sign(value);
    const std::uint64_t high = code_unary(coder, context.index, folded >> context.shift);
    return unfold_sign(high << context.shift | coder.bits(context.shift, folded));
  }

  /// About what `code` would spend, in bits.
  float cost(Context context, std::int64_t value) const {
    const std::uint64_t count = context.shift == 0 ? std::abs(value) : fold_sign(value) >> context.shift;
    float bits = context.shift == 0 ? static_cast<float>(value != 0) : static_cast<float>(context.shift);
    const auto& models = more[context.index];
    for (std::size_t i = 0; i < std::min<std::uint64_t>(count, longest_unary); ++i) {
      bits += information(models[std::min(i, modelled - 1)].probability());
    }
    if (count >= longest_unary)
      return bits + 2 * static_cast<float>(std::bit_width(count - longest_unary + 1));
    return bits +
           information(BitModel::one - models[std::min<std::size_t>(count, modelled - 1)].probability());
  }

  std::array<std::array<BitModel, modelled>, contexts> more;

 private:
  static constexpr std::uint64_t longest_unary = 20;
  static constexpr std::uint64_t largest_escape = std::uint64_t{1} << 62;

  template <class Coder>
  std::uint64_t code_unary(Coder& coder, std::uint32_t index, std::uint64_t value) {
    auto& models = more[index];
    for (std::uint64_t count = 0; count < longest_unary; ++count) {
      if (!coder.bit(models[std::min<std::size_t>(count, modelled - 1)], count < value)) return count;
    }
    return longest_unary + std::min(escape_.code(coder, value - longest_unary), largest_escape);
  }

  IntegerModel escape_;
};

}  // namespace dynmesh
