#include "analysis/vertex_groups.hpp"

#include <metis.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "dynmesh/error.hpp"

namespace dynmesh {
namespace {

std::array<double, 3> position(const Frame& frame, std::size_t vertex) {
  return {frame.positions[3 * vertex], frame.positions[3 * vertex + 1], frame.positions[3 * vertex + 2]};
}

}  // namespace

std::vector<std::uint32_t> coincident_vertices(std::span<const Frame> frames) {
  std::vector<std::uint32_t> representatives(frames[0].positions.size() / 3);
  std::vector<std::uint32_t> grouped(representatives.size());  // Those that still have company.
  std::iota(grouped.begin(), grouped.end(), 0);
  // Particles start together and part later, so the last frame tells most.
  for (auto frame = frames.rbegin(); frame != frames.rend() && !grouped.empty(); ++frame) {
    const auto stays = [&](std::uint32_t vertex) {
      return position(*frame, vertex) == position(*frame, representatives[vertex]);
    };
    if (std::all_of(grouped.begin(), grouped.end(), stays)) continue;
    const auto group = [&](std::uint32_t vertex) {
      return std::pair(representatives[vertex], position(*frame, vertex));
    };
    std::stable_sort(grouped.begin(), grouped.end(),
                     [&](std::uint32_t a, std::uint32_t b) { return group(a) < group(b); });
    std::vector<std::uint32_t> kept;
    for (std::size_t first = 0, last = 0; first < grouped.size(); first = last) {
      while (last < grouped.size() && group(grouped[last]) == group(grouped[first])) ++last;
      for (std::size_t i = first; i < last; ++i) {
        representatives[grouped[i]] = grouped[first];
        if (last - first > 1) kept.push_back(grouped[i]);
      }
    }
    grouped = std::move(kept);
  }
  return representatives;
}

bool weld_holds(std::span<const Frame> frames, std::span<const std::uint32_t> representatives) {
  for (std::size_t vertex = 0; vertex < representatives.size(); ++vertex) {
    if (representatives[vertex] == vertex) continue;
    for (const Frame& frame : frames) {
      if (position(frame, vertex) != position(frame, representatives[vertex])) return false;
    }
  }
  return true;
}

std::vector<std::uint8_t> spatial_clusters(const Graph& graph, std::uint32_t count) {
  constexpr std::uint32_t least_cluster_size = 8;
  auto vertices = static_cast<idx_t>(graph.vertex_count());
  auto parts = static_cast<idx_t>(std::clamp(graph.vertex_count() / least_cluster_size, 1U, count));
  std::vector<idx_t> part_of(vertices);
  if (parts > 1 && graph.edge_count() > 0) {
    std::vector<idx_t> starts{0};
    std::vector<idx_t> links;
    for (idx_t vertex = 0; vertex < vertices; ++vertex) {
      links.insert(links.end(), graph.ring(vertex).begin(), graph.ring(vertex).end());
      starts.push_back(static_cast<idx_t>(links.size()));
    }
    idx_t constraints = 1;
    idx_t cut = 0;
    if (METIS_PartGraphRecursive(&vertices, &constraints, starts.data(), links.data(), nullptr, nullptr,
                                 nullptr, &parts, nullptr, nullptr, nullptr, &cut,
                                 part_of.data()) != METIS_OK) {
      throw Error("METIS could not split the mesh into " + std::to_string(count) + " clusters");
    }
  } else {
    for (idx_t vertex = 0; vertex < vertices; ++vertex)
      part_of[vertex] = static_cast<idx_t>(std::int64_t{vertex} * parts / vertices);
  }
  std::vector<int> numbers(parts, -1);
  std::vector<std::uint8_t> labels;
  labels.reserve(part_of.size());
  int used = 0;
  for (const idx_t part : part_of) {
    if (numbers[part] < 0) numbers[part] = used++;
    labels.push_back(static_cast<std::uint8_t>(numbers[part]));
  }
  return labels;
}

}  // namespace dynmesh
