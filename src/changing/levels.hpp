// Frames that have been through a quantising codec, such as Draco or glTF's, have evenly spaced *levels* of
// their own on each axis. Naming a level takes far fewer bits than naming the number. FROZEN.
#pragma once

#include <unordered_map>

#include "changing/number_model.hpp"

namespace dynmesh::changing {

struct Levels {
  double origin = 0;
  double step = 1;

  double level(double value) const { return (value - origin) / step; }
  double at(double level) const { return origin + level * step; }
};

/// Codes one frame's numbers by their levels.
class LevelModel {
 public:
  /// A decoder passes no `levels`.
  template <class Coder>
  void start_frame(Coder& coder, std::size_t width, std::span<const Levels> levels) {
    columns_.assign(width, {});
    for (std::size_t column = 0; column < width; ++column) {
      Levels& own = columns_[column].levels = to_write<Coder>([&] { return levels[column]; });
      for (double* number : {&own.origin, &own.step})
        *number = std::bit_cast<double>(coder.bits(64, std::bit_cast<std::uint64_t>(*number)));
      if (!(std::abs(own.origin) <= 1e30 && own.step >= 1e-30 && own.step <= 1e30))
        throw_damaged("a frame's levels are out of range");
    }
  }

  double step(std::size_t column) const { return columns_[column].levels.step; }

  /// On an exact grid, the number of each level follows where the frame first uses it.
  template <class Coder>
  double code(Coder& coder, NumberModel& numbers, const Grid& grid, std::size_t index,
              const Expectation& expected, double value) {
    Column& column = columns_[index];
    const Levels& levels = column.levels;
    const double level = numbers.code(
        coder, Grid{1}, 0, {levels.level(expected.value), expected.scale / levels.step}, levels.level(value));
    if (!grid.is_exact()) return grid.rounded(levels.at(level));
    const auto [known, is_new] = column.values.try_emplace(static_cast<std::int64_t>(level));
    if (!is_new) return known->second;
    known->second = exact_.code(
        coder, grid, 0, {levels.at(level), column.miss + grid.spacing(levels.at(level), 0) / 8}, value);
    const double miss = std::abs(known->second - levels.at(level));
    column.miss += ((miss < levels.step ? miss : levels.step) - column.miss) /
                   static_cast<double>(std::min<std::size_t>(column.values.size(), 16));
    return known->second;
  }

 private:
  struct Column {
    Levels levels;
    std::unordered_map<std::int64_t, double> values;
    double miss = 0;  ///< A running mean of how far the numbers are from their levels.
  };

  std::vector<Column> columns_;
  NumberModel exact_;
};

}  // namespace dynmesh::changing
