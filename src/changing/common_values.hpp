// Values that very many rows have, such as the planes of a marching-cubes grid, a floor, or a palette's
// colours. They are listed once, and a row names one by its place beside the prediction. FROZEN.
#pragma once

#include "changing/number_model.hpp"

namespace dynmesh::changing {

class CommonValues {
 public:
  static constexpr std::uint32_t most = 1 << 16;

  /// `indices` ascend. A decoder passes none.
  template <class Coder>
  void code_list(Coder& coder, const Grid& grid, const std::vector<std::int64_t>& indices) {
    IntegerModel count, gaps;
    values_.resize(count.code_at_most(coder, indices.size(), most, "the number of common values"));
    std::int64_t index = 0;
    for (std::size_t place = 0; place < values_.size(); ++place) {
      const std::uint64_t gap = to_write<Coder>(
          [&] { return static_cast<std::uint64_t>(indices[place]) - static_cast<std::uint64_t>(index); });
      index = wrapped_sum(index, gaps.code(coder, gap));
      values_[place] = grid.value(index, 0);
      if (place > 0 && values_[place] < values_[place - 1])
        throw_damaged("the common values are out of order");
    }
  }

  /// Sets `value` and returns true if it is one of them. `earlier` says how the row's other columns were
  /// coded.
  template <class Coder>
  bool code(Coder& coder, const Expectation& expected, std::size_t earlier, double& value) {
    if (values_.empty()) return false;
    // The prediction lies between two of them, or beyond the last.
    auto nearest = std::lower_bound(values_.begin(), values_.end(), expected.value);
    if (nearest == values_.end() ||
        (nearest != values_.begin() && expected.value - nearest[-1] < *nearest - expected.value))
      --nearest;
    const double distance = std::abs(expected.value - *nearest);
    const std::ptrdiff_t side = expected.value < *nearest ? -1 : 1;
    const std::ptrdiff_t from = nearest - values_.begin();
    const bool has_rival = from + side >= 0 && from + side < std::ssize(values_);
    const double gap = has_rival ? std::abs(nearest[side] - *nearest) : 0;
    const std::size_t nearness =
        gap > 0 ? (distance > gap / 64) + (distance > gap / 16) + (distance > gap / 6) + (distance > gap / 3)
                : 5;
    const std::ptrdiff_t place = to_write<Coder>([&] { return place_of(value); });
    if (!coder.bit(is_common_[earlier][nearness], place >= 0)) return false;
    const std::size_t spread = (expected.scale > gap / 8) + (expected.scale > gap / 3) +
                               (expected.scale > gap) + (expected.scale > 4 * gap);
    const std::ptrdiff_t offset = (place - from) * side;
    const std::int64_t rank = ranks_[nearness][spread].code_at_most(
        coder, offset > 0 ? 2 * offset - 1 : -2 * offset, 2 * most, "a common value");
    const std::int64_t found = from + side * (rank % 2 == 1 ? rank / 2 + 1 : -rank / 2);
    if (found < 0 || found >= std::ssize(values_)) throw_damaged("a common value is out of range");
    value = values_[found];
    return true;
  }

  /// The number of values that `earlier` may have.
  static constexpr std::size_t histories = 16;

 private:
  /// -1 if it is none of them.
  std::ptrdiff_t place_of(double value) const {
    const auto [first, end] = std::equal_range(values_.begin(), values_.end(), value);
    if (end - first > 2) return -1;
    const auto found = std::find_if(first, end, [&](double own) {
      return std::bit_cast<std::uint64_t>(own) == std::bit_cast<std::uint64_t>(value);
    });
    return found == end ? -1 : found - values_.begin();
  }

  std::vector<double> values_;
  std::array<std::array<BitModel, 6>, histories> is_common_;
  std::array<std::array<IntegerModel, 5>, 6> ranks_;
};

}  // namespace dynmesh::changing
