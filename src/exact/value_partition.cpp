// Halves the rows again and again across the longest side of their box. That makes compact parts, whose
// borders lose little prediction, and keeps together the rows that are copies of each other, as along seams.
#include "exact/value_partition.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>

namespace dynmesh {
namespace {

/// A cut moves off the middle by up to one part in this many, so as not to separate equal rows.
constexpr std::uint64_t cut_leeway = 32;

class Bisector {
 public:
  Bisector(std::uint32_t width, std::span<const double> frame, std::vector<std::uint8_t>& parts)
      : width_(width), frame_(frame), parts_(parts) {}

  /// A key to sort by, and a row.
  using Entry = std::pair<float, std::uint32_t>;

  void split(std::span<Entry> rows, std::uint32_t first, std::uint32_t count) {
    if (count == 1) {
      for (const Entry& entry : rows) parts_[entry.second] = first;
      return;
    }
    const std::uint32_t column = longest_column(rows);
    for (Entry& entry : rows) entry.first = key(entry.second, column);
    auto cut = rows.begin() + rows.size() / 2;
    std::nth_element(rows.begin(), cut, rows.end());
    const auto is_below = [middle = cut->first](const Entry& entry) { return entry.first < middle; };
    const auto equals = std::partition(rows.begin(), cut, is_below);
    if (cut - equals <= static_cast<std::ptrdiff_t>(rows.size() / cut_leeway) &&
        equals - rows.begin() >= static_cast<std::ptrdiff_t>(count / 2))
      cut = equals;
    split({rows.begin(), cut}, first, count / 2);
    split({cut, rows.end()}, first + count / 2, count / 2);
  }

 private:
  /// NaN and huge values count as 0, which keeps the order strict.
  float key(std::uint32_t row, std::uint32_t column) const {
    const double value = frame_[std::size_t{row} * width_ + column];
    return value > -0x1p120 && value < 0x1p120 ? static_cast<float>(value) : 0;
  }

  std::uint32_t longest_column(std::span<const Entry> rows) const {
    std::array<float, 4> least{};
    std::array<float, 4> most{};
    for (std::uint32_t column = 0; column < width_; ++column)
      least[column] = most[column] = key(rows[0].second, column);
    for (const Entry& entry : rows) {
      for (std::uint32_t column = 0; column < width_; ++column) {
        least[column] = std::min(least[column], key(entry.second, column));
        most[column] = std::max(most[column], key(entry.second, column));
      }
    }
    for (std::uint32_t column = 0; column < width_; ++column) most[column] -= least[column];
    return std::max_element(most.begin(), most.end()) - most.begin();
  }

  std::uint32_t width_;
  std::span<const double> frame_;
  std::vector<std::uint8_t>& parts_;
};

}  // namespace

std::vector<std::uint8_t> partition_rows(const Graph& graph, std::uint32_t width,
                                         std::span<const double> frame, std::uint32_t count) {
  std::vector<std::uint8_t> parts(graph.vertex_count());
  if (graph.edge_count() < parts.size() / 2) {
    // Without neighbours, a row is predicted from those just before it, so they must stay together.
    for (std::uint64_t row = 0; row < parts.size(); ++row) parts[row] = row * count / parts.size();
    return parts;
  }
  std::vector<Bisector::Entry> rows(parts.size());
  for (std::uint32_t row = 0; row < rows.size(); ++row) rows[row].second = row;
  Bisector(width, frame, parts).split(rows, 0, count);
  return parts;
}

std::uint64_t largest_part(std::uint64_t rows, std::uint32_t count) {
  for (; count > 1; count /= 2) rows = (rows + 1) / 2 + rows / cut_leeway;
  return rows;
}

}  // namespace dynmesh
