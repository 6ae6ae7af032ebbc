// FROZEN: format 1 fixes the rows of each stencil and their order.
#include "exact/stencil.hpp"

#include <algorithm>
#include <bit>

#include "exact/breadth_first.hpp"

namespace dynmesh {
namespace {

/// Bounds the work next to a vertex of high valence.
constexpr std::size_t most_ring = 12;

/// An earlier row within two steps, and the neighbours that lead to it.
struct Candidate {
  std::uint32_t row = 0;
  std::uint32_t score = 0;
  std::uint32_t links = 0;  ///< A bit for each earlier neighbour that it is next to.
};

class StencilBuilder {
 public:
  StencilBuilder(const Graph& graph, const std::vector<std::uint32_t>& order)
      : graph_(graph), order_(order), places_(order.size()), slots_(order.size()) {
    for (std::uint32_t place = 0; place < order.size(); ++place) places_[order[place]] = place;
  }

  Stencil build(std::uint32_t row) {
    Stencil stencil;
    const std::size_t near = collect(row);
    find_parallelograms(near, stencil);
    std::sort(candidates_.begin() + near, candidates_.end(), [](const Candidate& a, const Candidate& b) {
      return a.score != b.score ? a.score > b.score : a.row > b.row;
    });
    // With no neighbour, the rows just before are the likeliest to be near.
    for (std::uint32_t back = 1; near == 0 && back <= std::min<std::size_t>(row, stencil_size); ++back)
      slot(row - back);
    stencil.count = std::min(candidates_.size(), stencil_size);
    stencil.near_count = std::max<std::size_t>(near, 1);
    for (std::size_t i = 0; row > 0 && i < stencil_size; ++i)
      stencil.rows[i] = candidates_[i < stencil.count ? i : 0].row;
    return stencil;
  }

 private:
  std::span<const std::uint32_t> ring(std::uint32_t row) const {
    const auto all = graph_.ring(order_[row]);
    return all.first(std::min(all.size(), most_ring));
  }

  std::uint32_t slot(std::uint32_t row) {
    if (slots_[row] >= candidates_.size() || candidates_[slots_[row]].row != row) {
      slots_[row] = candidates_.size();
      candidates_.push_back({row});
    }
    return slots_[row];
  }

  /// Returns how many of the candidates, the first, are neighbours.
  std::size_t collect(std::uint32_t row) {
    candidates_.clear();
    for (const std::uint32_t vertex : ring(row)) {
      if (places_[vertex] < row && candidates_.size() < stencil_size) slot(places_[vertex]);
    }
    const std::size_t near = candidates_.size();
    std::uint32_t rank = 0;
    for (const std::uint32_t vertex : ring(row)) {
      const std::uint32_t link = places_[vertex] < row && rank < near ? 1U << rank++ : 0;
      for (const std::uint32_t second : ring(places_[vertex])) {
        if (places_[second] >= row) continue;
        Candidate& candidate = candidates_[slot(places_[second])];
        candidate.score += 2 + (link != 0);
        candidate.links |= link;
      }
    }
    return near;
  }

  void find_parallelograms(std::size_t near, Stencil& stencil) const {
    for (std::size_t c = near; c < candidates_.size() && stencil.parallelogram_count < 2; ++c) {
      const std::uint32_t links = candidates_[c].links;
      if (std::popcount(links) < 2) continue;
      const int a = std::countr_zero(links);
      const int b = std::countr_zero(links & (links - 1));
      if (stencil.parallelogram_count == 0) stencil.across_triangle = candidates_[a].links >> b & 1;
      stencil.parallelograms[stencil.parallelogram_count++] = {candidates_[a].row, candidates_[b].row,
                                                               candidates_[c].row};
    }
  }

  const Graph& graph_;
  const std::vector<std::uint32_t>& order_;
  std::vector<std::uint32_t> places_, slots_;
  std::vector<Candidate> candidates_;
};

}  // namespace

Stencils::Stencils(const Graph& graph) : order(breadth_first_order(graph)) {
  StencilBuilder builder(graph, order);
  stencils.reserve(order.size());
  for (std::uint32_t row = 0; row < order.size(); ++row) stencils.push_back(builder.build(row));
}

}  // namespace dynmesh
