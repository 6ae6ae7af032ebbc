#include "mesh/graph.hpp"

#include <algorithm>
#include <numeric>

namespace dynmesh {
namespace {

/// Calls visit(corner, next corner) for each side of a polygon and each segment of a line.
template <class Visit>
void for_each_edge(const Mesh& mesh, Visit visit) {
  for (std::size_t element = 0; element < mesh.element_count(); ++element) {
    const std::uint32_t start = mesh.starts[element];
    const std::uint32_t end = mesh.starts[element + 1];
    if (mesh.kinds[element] == ElementKind::points) continue;
    for (std::uint32_t corner = start + 1; corner < end; ++corner) visit(corner - 1, corner);
    if (mesh.kinds[element] == ElementKind::polygon && end - start > 2) visit(end - 1, start);
  }
}

/// Writes the distinct entries of `list` in ascending order from `out` on, and returns where they end. `out`
/// may be the start of the list or any place before it.
std::uint32_t* write_sorted_set(std::span<std::uint32_t> list, std::uint32_t* out) {
  // Insertion is the quicker for ordinary valences, and quadratic at a hub.
  constexpr std::size_t most_inserted = 32;
  if (list.size() > most_inserted) std::sort(list.begin(), list.end());
  std::uint32_t* end = out;
  for (const std::uint32_t entry : list) {
    std::uint32_t* place = end;
    while (place != out && place[-1] > entry) --place;
    if (place != out && place[-1] == entry) continue;
    for (std::uint32_t carried = entry; place <= end; ++place) std::swap(carried, *place);
    ++end;
  }
  return end;
}

}  // namespace

// Each edge is first listed at its lower end only, which halves the scratch memory and the sorting.
template <class ListEdges>
void Graph::build(std::uint32_t vertex_count, ListEdges list_edges) {
  const auto for_each_pair = [&](auto visit) {
    list_edges([&](std::uint32_t a, std::uint32_t b) {
      if (a != b && std::max(a, b) != no_index) visit(std::min(a, b), std::max(a, b));
    });
  };
  std::vector<std::uint32_t> ends(std::size_t{vertex_count} + 1);
  for_each_pair([&](std::uint32_t low, std::uint32_t /*high*/) { ++ends[low + 1]; });
  std::partial_sum(ends.begin(), ends.end(), ends.begin());
  std::vector<std::uint32_t> higher(ends.back());
  for_each_pair([&](std::uint32_t low, std::uint32_t high) { higher[ends[low]++] = high; });

  // Ring v's size is counted in entry v + 2, so that entry v + 1 can be its cursor and finish as its end.
  starts_.assign(std::size_t{vertex_count} + 2, 0);
  std::uint32_t kept = 0;
  for (std::uint32_t vertex = 0, start = 0; vertex < vertex_count; ++vertex) {
    const auto list = std::span(higher).subspan(start, ends[vertex] - start);
    start = ends[vertex];
    ends[vertex] = write_sorted_set(list, higher.data() + kept) - higher.data();
    starts_[vertex + 2] += ends[vertex] - kept;
    for (; kept < ends[vertex]; ++kept) ++starts_[higher[kept] + 2];
  }
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  neighbours_.resize(starts_.back());
  for (std::uint32_t vertex = 0, at = 0; vertex < vertex_count; ++vertex) {
    for (const std::uint32_t end = ends[vertex]; at < end; ++at) {
      neighbours_[starts_[vertex + 1]++] = higher[at];
      neighbours_[starts_[higher[at] + 1]++] = vertex;
    }
  }
  starts_.pop_back();
}

Graph::Graph(std::uint32_t vertex_count, std::span<const Edge> edges) {
  build(vertex_count, [&](auto join) {
    for (const auto& [a, b] : edges) join(a, b);
  });
}

Graph::Graph(std::uint32_t vertex_count, const Mesh& mesh, std::span<const std::uint32_t> corners) {
  build(vertex_count, [&](auto join) {
    for_each_edge(mesh, [&](std::uint32_t from, std::uint32_t to) { join(corners[from], corners[to]); });
  });
}

Graph Graph::subgraph(std::span<const std::uint32_t> members, std::span<const std::uint32_t> places) const {
  Graph part;
  std::size_t most_neighbours = 0;
  for (const std::uint32_t vertex : members) most_neighbours += ring(vertex).size();
  part.starts_.reserve(members.size() + 1);
  part.neighbours_.reserve(most_neighbours);
  for (const std::uint32_t vertex : members) {
    for (const std::uint32_t other : ring(vertex)) {
      const std::uint32_t place = places[other];
      if (place < members.size() && members[place] == other) part.neighbours_.push_back(place);
    }
    part.starts_.push_back(part.neighbours_.size());
  }
  return part;
}

std::vector<Edge> mesh_edges(const Mesh& mesh) {
  std::vector<Edge> edges;
  edges.reserve(mesh.corners.size());
  for_each_edge(mesh, [&](std::uint32_t from, std::uint32_t to) {
    edges.emplace_back(mesh.corners[from], mesh.corners[to]);
  });
  return edges;
}

}  // namespace dynmesh
