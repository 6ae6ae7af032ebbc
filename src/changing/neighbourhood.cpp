#include "changing/neighbourhood.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace dynmesh::changing {
namespace {

/// Only so much of a ring is looked at, which bounds the work at the hub of a huge fan.
std::span<const std::uint32_t> some_of(std::span<const std::uint32_t> ring) {
  constexpr std::size_t most = 24;
  return ring.first(std::min(ring.size(), most));
}

enum Direction : std::size_t {
  across_triangles,  ///< The parallelogram rule (Touma and Gotsman 1998), as is the next.
  across_quads,
  by_own_valence,  ///< A vertex with more edges is farther from its neighbours.
  by_their_valence,
  /// This and the next three put each neighbour at the mean of its ring, by how many of that ring are
  /// unknown.
  by_rings,
};

constexpr double usual_valence = 6;

}  // namespace

Neighbourhood NeighbourFinder::around(std::uint32_t row, const Field& field) {
  Neighbourhood result;
  const auto ring = some_of(graph_.ring(row));
  for (const std::uint32_t other : ring) {
    if (field.known[other] == 0 || result.count == Neighbourhood::most_neighbours) continue;
    result.neighbours[result.count++] = other;
    result.mean = result.mean + field.values[other];
  }
  if (result.count == 0) return result;
  const double share = 1.0 / result.count;
  result.mean = share * result.mean;

  double squares = 0;
  std::uint32_t edges = 0;
  for (std::uint32_t place = 0; place < result.count; ++place) {
    const Row& own = field.values[result.neighbours[place]];
    const auto outer = some_of(graph_.ring(result.neighbours[place]));
    Row pull{};
    std::uint32_t unknown = 0;
    for (const std::uint32_t other : outer) {
      if (field.known[other] == 0) {
        ++unknown;
        continue;
      }
      const Row edge = own - field.values[other];
      pull = pull + edge;
      squares += dot(edge, edge);
      ++edges;
      if (marks_[other] == 0) marked_.push_back(other);
      marks_[other] |= 1U << place;
    }
    unknown = std::max(unknown, 1U);
    Row& by_ring = result.directions[by_rings + std::min(unknown, 4U) - 1];
    by_ring = by_ring + share * (own - result.mean + 1.0 / unknown * pull);
    result.directions[by_their_valence] =
        result.directions[by_their_valence] +
        share * (static_cast<double>(outer.size()) - usual_valence) * (own - result.mean);
  }
  if (edges > 0) result.reach = std::sqrt(squares / edges);
  const bool has_triangle = add_parallelograms(field, result);
  result.directions[by_own_valence] =
      (static_cast<double>(ring.size()) - usual_valence) * result.directions[across_triangles];
  for (const std::uint32_t other : marked_) marks_[other] = 0;
  marked_.clear();
  result.kind = result.count == ring.size() && result.count > 2
                    ? Neighbourhood::kinds - 1
                    : 2 * std::min(result.count, 4U) - 1 + has_triangle;
  return result;
}

bool NeighbourFinder::add_parallelograms(const Field& field, Neighbourhood& result) const {
  std::array<std::uint32_t, 2> counts{};
  for (const std::uint32_t far : marked_) {
    const unsigned marks = marks_[far];
    if (std::has_single_bit(marks) ||
        std::find(result.known().begin(), result.known().end(), far) != result.known().end())
      continue;
    const int first = std::countr_zero(marks);
    const std::uint32_t second = result.neighbours[std::countr_zero(marks & (marks - 1))];
    const Direction direction = (marks_[second] >> first & 1) != 0 ? across_triangles : across_quads;
    const Row a = field.values[result.neighbours[first]] - field.values[far];
    const Row b = field.values[second] - field.values[far];
    result.directions[direction] = result.directions[direction] + (field.values[far] + a + b - result.mean);
    ++counts[direction];
    const Row normal{a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0], 0};
    result.normal = dot(normal, result.normal) < 0 ? result.normal - normal : result.normal + normal;
  }
  for (const Direction direction : {across_triangles, across_quads})
    result.directions[direction] = 1.0 / std::max(counts[direction], 1U) * result.directions[direction];
  return counts[across_triangles] > 0;
}

GrowingOrder::GrowingOrder(const Graph& graph, std::span<const std::uint8_t> known,
                           std::span<const std::uint8_t> chosen)
    : graph_(graph), known_(known), chosen_(chosen), counts_(known.size()) {
  for (std::uint32_t row = 0; row < known.size(); ++row) {
    if (known[row] != 0 || chosen[row] == 0) continue;
    for (const std::uint32_t other : some_of(graph.ring(row))) {
      if (known[other] != 0) count(row);
    }
  }
}

void GrowingOrder::count(std::uint32_t row) {
  if (known_[row] == 0 && chosen_[row] != 0 && counts_[row] < queues_.size())
    queues_[counts_[row]++].push_back(row);
}

std::uint32_t GrowingOrder::next() {
  std::uint32_t row = no_index;
  for (std::size_t queue = queues_.size(); row == no_index && queue-- > 0;) {
    std::size_t& head = heads_[queue];
    while (head < queues_[queue].size() && known_[queues_[queue][head]] != 0) ++head;
    if (head < queues_[queue].size()) row = queues_[queue][head++];
  }
  for (; row == no_index && seed_ < known_.size(); ++seed_) {
    if (known_[seed_] == 0 && chosen_[seed_] != 0) row = seed_;
  }
  if (row == no_index) return row;
  for (const std::uint32_t other : graph_.ring(row)) count(other);
  return row;
}

}  // namespace dynmesh::changing
