#include "mesh/coincidence.hpp"

#include <algorithm>
#include <array>
#include <numeric>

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

}  // namespace dynmesh
