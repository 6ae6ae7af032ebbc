// Codes one value on a lattice, given a prediction and the size of error to expect.
//
// FROZEN: format 1 fixes the decisions and their contexts.
#pragma once

#include <algorithm>
#include <array>
#include <bit>

#include "entropy/integer_model.hpp"
#include "exact/lattice.hpp"

namespace dynmesh {

class LatticeModel {
 public:
  LatticeModel(Lattice lattice, bool has_strays) : lattice_(lattice), has_strays_(has_strays) {}

  /// `prediction` and `scale` are finite. `context` is below `contexts`.
  template <class Coder>
  double code(Coder& coder, double value, double prediction, double scale, std::size_t context) {
    if (has_strays_ && coder.bit(strays_[last_strayed_], !Coder::reading && !lattice_.holds(value))) {
      last_strayed_ = true;
      if (!coder.bit(same_stray_, std::bit_cast<std::uint64_t>(value) == stray_)) {
        stray_ = coder.bits(64, std::bit_cast<std::uint64_t>(value));
      }
      return std::bit_cast<double>(stray_);
    }
    last_strayed_ = false;
    // Indices wrap round, so that any residual is harmless.
    const auto index = [&](double at) { return static_cast<std::uint64_t>(lattice_.index(at)); };
    const std::uint64_t centre = index(prediction);
    const std::uint64_t reach = index(prediction + 4 * scale) - index(prediction - 4 * scale);
    const std::uint64_t residual = Coder::reading ? 0 : index(value) - centre;
    const std::uint64_t folded = code_folded(coder, residual << 1 ^ (0 - (residual >> 63)), reach, context);
    return lattice_.value(static_cast<std::int64_t>(centre + (folded >> 1 ^ (0 - (folded & 1)))));
  }

  static constexpr std::size_t contexts = 4;

 private:
  static constexpr std::uint64_t most_unary = 14;

  /// Golomb's code with adaptive unary decisions. `reach` is about 4 times the mean of `folded`.
  template <class Coder>
  std::uint64_t code_folded(Coder& coder, std::uint64_t folded, std::uint64_t reach, std::size_t context) {
    const int plain = std::max(static_cast<int>(std::bit_width(reach)) - 4, 0);
    auto& models = unary_[context][(plain > 0 ? 8 : 0) + (reach >> plain)];
    const std::uint64_t wanted = folded >> plain;
    std::uint64_t high = 0;
    while (high < most_unary && coder.bit(models[high], high < wanted)) ++high;
    if (high == most_unary) high += excess_.code(coder, wanted - most_unary);
    return high << plain | coder.bits(plain, folded);
  }

  Lattice lattice_;
  bool has_strays_;
  bool last_strayed_ = false;
  std::uint64_t stray_ = 0;
  std::array<BitModel, 2> strays_;
  BitModel same_stray_;
  std::array<BitModel, most_unary> unary_[contexts][24];
  IntegerModel excess_;
};

}  // namespace dynmesh
