// Codes an integer whose magnitude has been predicted: the prediction picks the contexts.
#pragma once

#include <cmath>

#include "base/exact_math.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh {

class ResidualModel {
 public:
  /// A quarter of an octave each from a scale of 2^-8 to 2^2, then four that serve every larger octave.
  static constexpr std::size_t contexts = 44;
  /// Decisions of the unary part that have their own probability; later ones share the last.
  static constexpr std::size_t modelled = 8;

  struct Context {
    std::uint32_t index;
    int shift;  ///< Low bits that are sent plain.
  };

  /// Starts as if magnitudes were geometric.
  ResidualModel() {
    for (std::size_t index = 0; index < contexts; ++index) {
      const float scale = rough_exp2(static_cast<float>(index < 40 ? index : index - 4) / 4 - 8);
      more[index].fill(BitModel(static_cast<std::uint32_t>(scale / (1 + scale) * BitModel::one), 16));
    }
  }

  /// `log_scale` is from -8 to 26.
  static Context context(float log_scale) {
    const auto quarters = static_cast<std::uint32_t>((log_scale + 8) * 4);
    if (quarters < 40) return {quarters, 0};
    return {40 + quarters % 4, static_cast<int>(quarters / 4) - 8};
  }

  template <class Coder>
  std::int64_t code(Coder& coder, Context context, std::int64_t value) {
    if (context.shift == 0) {
      const auto magnitude = static_cast<std::int64_t>(code_unary(coder, context.index, std::abs(value)));
      return magnitude != 0 && coder.bits(1, value < 0) ? -magnitude : magnitude;
    }
    const std::uint64_t folded = fold(value);
    const std::uint64_t high = code_unary(coder, context.index, folded >> context.shift);
    const std::uint64_t coded = high << context.shift | coder.bits(context.shift, folded);
    return static_cast<std::int64_t>(coded >> 1) ^ -static_cast<std::int64_t>(coded & 1);
  }

  /// About what `code` would spend, in bits.
  float cost(Context context, std::int64_t value) const {
    const std::uint64_t count = context.shift == 0 ? std::abs(value) : fold(value) >> context.shift;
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

  static std::uint64_t fold(std::int64_t value) {
    return static_cast<std::uint64_t>(value) << 1 ^ static_cast<std::uint64_t>(value >> 63);
  }

  /// -log2(probability / 2^16), to 0.01 bits.
  static float information(std::uint32_t probability) {
    const auto pattern = std::bit_cast<std::int32_t>(static_cast<float>(probability));
    const float fraction = static_cast<float>(pattern & 0x7FFFFF) / 8388608;
    return static_cast<float>(143 - (pattern >> 23)) - fraction * (1.346F - 0.346F * fraction);
  }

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
