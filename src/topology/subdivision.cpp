#include "topology/subdivision.hpp"

#include <algorithm>

#include "base/bytes.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {
namespace {

/// Numbers the edges of a graph in one of the orders.
class EdgeNumbers {
 public:
  EdgeNumbers(const Graph& graph, EdgeOrder order)
      : graph_(graph), by_higher_(order == EdgeOrder::by_higher_end), bases_(graph.vertex_count()) {
    std::uint32_t count = 0;
    for (std::uint32_t vertex = 0; vertex < bases_.size(); ++vertex) {
      const std::uint32_t lower = place_in_ring(vertex, vertex);
      bases_[vertex] = by_higher_ ? count : count - lower;
      count += by_higher_ ? lower : graph.ring(vertex).size() - lower;
    }
    if (order < EdgeOrder::by_lower_end) by_use_.assign(count, no_index);
  }

  /// Where the order is that of use, the first call for an edge gives it the next number.
  std::uint32_t number(std::uint32_t a, std::uint32_t b) {
    if (a == b) throw_damaged("a subdivided side has one vertex at both ends");
    const std::uint32_t owner = by_higher_ ? std::max(a, b) : std::min(a, b);
    const std::uint32_t sorted = bases_[owner] + place_in_ring(owner, a ^ b ^ owner);
    if (by_use_.empty()) return sorted;
    if (by_use_[sorted] == no_index) by_use_[sorted] = used_++;
    return by_use_[sorted];
  }

 private:
  /// How many neighbours of `vertex` are below `other`.
  std::uint32_t place_in_ring(std::uint32_t vertex, std::uint32_t other) const {
    // Counting has no branch to mispredict, and searching bounds the work at a hub.
    constexpr std::size_t most_counted = 16;
    const auto ring = graph_.ring(vertex);
    if (ring.size() > most_counted) return std::lower_bound(ring.begin(), ring.end(), other) - ring.begin();
    std::uint32_t place = 0;
    for (const std::uint32_t neighbour : ring) place += neighbour < other;
    return place;
  }

  const Graph& graph_;
  bool by_higher_;
  std::vector<std::uint32_t> bases_;  ///< What to add to a place in each vertex's ring; it may wrap.
  std::vector<std::uint32_t> by_use_;
  std::uint32_t used_ = 0;
};

}  // namespace

void split_elements(const Mesh& coarse, const Split& split, Mesh& fine) {
  for (std::size_t parent = 0; parent < coarse.element_count(); ++parent) {
    const std::size_t size = parent_size(coarse, parent);
    if (coarse.kinds[parent] != ElementKind::polygon || size > most_parent_size ||
        split.patterns[size].empty())
      throw_damaged("an element cannot be subdivided");
  }
  const std::uint32_t size = split.child_size();
  fine.kinds.assign(std::size_t{coarse.starts.back()} * Split::growth / size, ElementKind::polygon);
  fine.starts.resize(fine.kinds.size() + 1);
  for (std::uint32_t child = 0; child < fine.starts.size(); ++child) fine.starts[child] = child * size;
}

Indexing split_indices(const Mesh& coarse, std::span<const std::uint32_t> indices, std::uint32_t count,
                       const Split& split, const Naming& naming) {
  if (std::count(indices.begin(), indices.end(), no_index) > 0)
    throw_damaged("a subdivided corner has no UV");
  const Graph graph(count, coarse, indices);
  EdgeNumbers edges(graph, naming.edge_order);
  const std::array<std::size_t, 3> sizes{count, graph.edge_count(),
                                         split.into_quads ? coarse.element_count() : 0};
  std::array<std::uint32_t, 3> firsts{};
  Indexing fine;
  for (const Naming::Block block : naming.blocks) {
    firsts[block] = fine.count;
    fine.count += sizes[block];
  }
  fine.indices.resize(indices.size() * Split::growth);
  auto out = fine.indices.begin();
  std::array<std::uint32_t, 2 * most_parent_size + 1> slots{};
  for (std::uint32_t parent = 0; parent < coarse.element_count(); ++parent) {
    const std::uint32_t size = parent_size(coarse, parent);
    const auto corners = indices.subspan(coarse.starts[parent], size);
    std::uint32_t side = naming.edge_order == EdgeOrder::from_last_side
                             ? size - 1
                             : naming.edge_order == EdgeOrder::from_second_side;
    for (std::uint32_t done = 0; done < size; ++done) {
      const std::uint32_t next = side + 1 < size ? side + 1 : 0;
      slots[side] = firsts[Naming::old] + corners[side];
      slots[size + side] = firsts[Naming::middles] + edges.number(corners[side], corners[next]);
      side = next;
    }
    slots[2 * size] = firsts[Naming::centres] + parent;
    for (const std::uint8_t slot : split.patterns[size]) *out++ = slots[slot];
  }
  return fine;
}

}  // namespace dynmesh
