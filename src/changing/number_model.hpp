// Codes one number on its grid, given a prediction and how far off that is likely to be. FROZEN.
#pragma once

#include "changing/coding.hpp"
#include "changing/grid.hpp"
#include "entropy/integer_model.hpp"

namespace dynmesh::changing {

struct Expectation {
  double value = 0;
  double scale = 1;  ///< The mean distance from `value`.
};

/// Wraps round, since a damaged file may hold any number.
inline std::int64_t wrapped_sum(std::int64_t a, std::uint64_t b) {
  return static_cast<std::int64_t>(static_cast<std::uint64_t>(a) + b);
}

class NumberModel {
 public:
  template <class Coder>
  double code(Coder& coder, const Grid& grid, int fineness, const Expectation& expected, double value) {
    const double spacing = grid.spacing(expected.value, fineness);
    if (grid.is_exact() && expected.scale > wide_scale * spacing)
      return code_wide(coder, grid, expected, value);
    const std::int64_t centre = grid.index(expected.value, fineness);
    const std::int64_t index = to_write<Coder>([&] { return grid.index(value, fineness); });
    if (grid.is_exact() && coder.bit(stray_, to_write<Coder>([&] { return !grid.lattice.holds(value); })))
      return code_stray(coder, value);
    // The nearer of the two neighbouring points comes first.
    const double lean = (expected.value - grid.value(centre, fineness)) / spacing;
    const std::uint64_t flip = lean < 0 ? ~std::uint64_t{0} : 1;
    const std::uint64_t offset =
        (static_cast<std::uint64_t>(index) - static_cast<std::uint64_t>(centre)) * flip;
    const std::uint64_t coded = code_offset(coder, expected.scale / spacing, std::abs(lean) > 0.25, offset);
    return grid.value(wrapped_sum(centre, coded * flip), fineness);
  }

 private:
  /// Above this many points of an exact grid, whose spacing varies, a cell of even width is coded first.
  static constexpr double wide_scale = 16;
  /// Scales are told apart by thirds of an octave, from an eighth of a step to 4 steps. Beyond, the low bits
  /// of an offset are sent plain.
  static constexpr int lowest_octave = -3, highest_octave = 2, per_octave = 3;
  static constexpr std::size_t scale_classes = (highest_octave - lowest_octave) * per_octave;
  static constexpr std::size_t longest_unary = 32;

  template <class Coder>
  static double code_stray(Coder& coder, double value) {
    return std::bit_cast<double>(coder.bits(64, std::bit_cast<std::uint64_t>(value)));
  }

  /// Offsets are listed as 0, 1, -1, 2, -2 and so on, and the place in that list is coded.
  template <class Coder>
  std::uint64_t code_offset(Coder& coder, double steps, bool leans, std::uint64_t offset) {
    const float octaves = rough_log2(static_cast<float>(std::clamp(steps, 0x1p-3, 0x1p50))) - lowest_octave;
    const int shift = std::max(0, static_cast<int>(octaves) - (highest_octave - lowest_octave - 1));
    const auto scale_class =
        static_cast<std::size_t>(static_cast<int>(octaves * per_octave) - shift * per_octave);
    auto& models = unary_[std::min(scale_class, scale_classes - 1)][steps < 1 && leans];
    std::uint64_t place = static_cast<std::int64_t>(offset) > 0 ? 2 * offset - 1 : 0 - 2 * offset;
    std::uint64_t high = 0;
    while (high < longest_unary && coder.bit(models[high], high < place >> shift)) ++high;
    if (high == longest_unary) high += far_.code(coder, (place >> shift) - high);
    place = high << shift | coder.bits(shift, place);
    return place % 2 == 1 ? place / 2 + 1 : 0 - place / 2;
  }

  template <class Coder>
  double code_wide(Coder& coder, const Grid& grid, const Expectation& expected, double value) {
    constexpr double cells_per_scale = 3;
    const double width = expected.scale / cells_per_scale;
    const auto edge = [&](std::int64_t cell) {
      return grid.index(expected.value + (static_cast<double>(cell) - 0.5) * width, 0);
    };
    const std::int64_t index = to_write<Coder>([&] { return grid.index(value, 0); });
    std::int64_t cell = 0;
    bool fits = false;
    if constexpr (!Coder::reading) {
      if (const double cells = (value - expected.value) / width; std::abs(cells) < most_steps)
        cell = std::llround(cells);
      cell += (index >= edge(cell + 1)) - (index < edge(cell));
      fits = grid.lattice.holds(value) && index >= edge(cell) && index < edge(cell + 1);
    }
    if (coder.bit(stray_, !fits)) return code_stray(coder, value);
    cell = static_cast<std::int64_t>(
        code_offset(coder, cells_per_scale, false, static_cast<std::uint64_t>(cell)));
    const auto first = static_cast<std::uint64_t>(edge(cell));
    const std::uint64_t count = static_cast<std::uint64_t>(edge(wrapped_sum(cell, 1))) - first;
    return grid.value(static_cast<std::int64_t>(
                          first + code_below(coder, count, static_cast<std::uint64_t>(index) - first)),
                      0);
  }

  using Unary = std::array<BitModel, longest_unary>;

  /// Each class starts from the geometric distribution that its scale implies.
  static std::array<std::array<Unary, 2>, scale_classes> starting_models() {
    std::array<std::array<Unary, 2>, scale_classes> models;
    for (std::size_t index = 0; index < scale_classes; ++index) {
      const float mean = 2 * rough_exp2((static_cast<float>(index) + 0.5F) / per_octave + lowest_octave);
      constexpr std::uint32_t confidence = 24;
      for (Unary& unary : models[index])
        unary.fill({static_cast<std::uint32_t>(BitModel::one * mean / (mean + 1)), confidence});
    }
    return models;
  }

  std::array<std::array<Unary, 2>, scale_classes> unary_ = starting_models();
  IntegerModel far_;
  BitModel stray_;
};

}  // namespace dynmesh::changing
