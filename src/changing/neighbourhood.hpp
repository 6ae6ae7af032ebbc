// What the rows that are already known say about one that is not: a mean, and directions in which it may lie
// from there. How much each direction counts is learnt. FROZEN.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh::changing {

/// A channel has up to 4 columns. Those past its width are 0.
using Row = std::array<double, 4>;

inline Row operator+(const Row& a, const Row& b) {
  return {a[0] + b[0], a[1] + b[1], a[2] + b[2], a[3] + b[3]};
}
inline Row operator-(const Row& a, const Row& b) {
  return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
}
inline Row operator*(double k, const Row& a) { return {k * a[0], k * a[1], k * a[2], k * a[3]}; }
inline double dot(const Row& a, const Row& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
}

/// Values at some rows of a graph.
struct Field {
  explicit Field(std::size_t rows) : values(rows), known(rows) {}

  void set(std::uint32_t row, const Row& value) {
    values[row] = value;
    known[row] = 1;
  }

  std::vector<Row> values;
  std::vector<std::uint8_t> known;
};

struct Neighbourhood {
  static constexpr std::size_t most_neighbours = 8;
  static constexpr std::size_t direction_count = 8;
  /// The number of values that `kind` may have.
  static constexpr std::size_t kinds = 10;

  std::array<std::uint32_t, most_neighbours> neighbours{};  ///< Those that are known.
  std::uint32_t count = 0;
  std::size_t kind = 0;  ///< Neighbourhoods of one kind share their weights.
  Row mean{};
  std::array<Row, direction_count> directions{};
  Row normal{};      ///< Of the known triangles beside the row, at any length; 0 if there are none.
  double reach = 0;  ///< About the length of an edge here; 0 if it is unknown.

  std::span<const std::uint32_t> known() const { return std::span(neighbours).first(count); }
};

class NeighbourFinder {
 public:
  /// `graph` must outlive it.
  explicit NeighbourFinder(const Graph& graph) : graph_(graph), marks_(graph.vertex_count()) {}

  Neighbourhood around(std::uint32_t row, const Field& field);

 private:
  /// Returns whether there was a triangle.
  bool add_parallelograms(const Field& field, Neighbourhood& result) const;

  const Graph& graph_;
  /// Per row, a bit for each of the known neighbours that it is next to. They are 0 between calls.
  std::vector<std::uint8_t> marks_;
  std::vector<std::uint32_t> marked_;
};

/// Lists the rows that are not known, so that each has as many known neighbours as possible.
class GrowingOrder {
 public:
  /// Of the rows that are not `known`, it lists those that are `chosen`. The arguments must outlive it.
  GrowingOrder(const Graph& graph, std::span<const std::uint8_t> known, std::span<const std::uint8_t> chosen);

  /// `no_index` after the last. The caller makes each row known before it asks for the next.
  std::uint32_t next();

 private:
  void count(std::uint32_t row);

  const Graph& graph_;
  std::span<const std::uint8_t> known_, chosen_;
  std::vector<std::uint8_t> counts_;  ///< Known neighbours, up to the number of queues.
  std::array<std::vector<std::uint32_t>, 3> queues_;
  std::array<std::size_t, 3> heads_{};
  std::uint32_t seed_ = 0;
};

}  // namespace dynmesh::changing
