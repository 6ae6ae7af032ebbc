#include "changing/previous_surface.hpp"

#include <algorithm>
#include <cmath>

#include "mesh/normals.hpp"

namespace dynmesh::changing {
namespace {

// These bound the work for one point.
constexpr int most_walk_steps = 16;
constexpr std::size_t most_ring = 12;
constexpr std::uint32_t rough_samples = 64;

}  // namespace

PreviousSurface::PreviousSurface(const Mesh& mesh, std::span<const double> positions)
    : graph_(mesh_graph(mesh)),
      positions_(positions),
      normals_(rebuild_normals(mesh, {mesh.vertex_count, mesh.corners, {}}, positions)) {}

std::uint32_t PreviousSurface::rough_start(const Row& point) const {
  std::uint32_t best = 0;
  for (std::uint32_t vertex = 0; vertex < graph_.vertex_count();
       vertex += graph_.vertex_count() / rough_samples + 1) {
    if (squared_distance(point, vertex) < squared_distance(point, best)) best = vertex;
  }
  return best;
}

PreviousSurface::Height PreviousSurface::height(const Row& point, std::uint32_t start) const {
  const auto ring_of = [&](std::uint32_t vertex) {
    return graph_.ring(vertex).first(std::min(graph_.ring(vertex).size(), most_ring));
  };
  Height result{0, {}, start};
  double least = squared_distance(point, start);
  for (int step = 0; step < most_walk_steps; ++step) {
    const std::uint32_t from = result.vertex;
    for (const std::uint32_t other : ring_of(from)) {
      if (const double distance = squared_distance(point, other); distance < least) {
        least = distance;
        result.vertex = other;
      }
    }
    if (result.vertex == from) break;
  }

  // A blend of the planes through the nearest vertices, each tilted halfway to the blended normal, which is
  // exact on a sphere. The weights depend on the distance within the surface, so they vary smoothly far from
  // it too.
  double total = 0, along_own = 0;
  Row mean_offset{};
  const auto add = [&](std::size_t vertex) {
    const Row normal{normals_[3 * vertex], normals_[3 * vertex + 1], normals_[3 * vertex + 2], 0};
    const Row away = offset(point, vertex);
    const double above = dot(away, normal);
    constexpr double least_share = 0.02;
    const double aside = (1 + least_share) * dot(away, away) - above * above;
    const double nearness = aside > 0 ? std::min(least / aside, 1 / least_share) : 1 / least_share;
    const double weight = nearness * nearness;
    total += weight;
    along_own += weight * above;
    mean_offset = mean_offset + weight * away;
    result.normal = result.normal + weight * normal;
  };
  add(result.vertex);
  for (const std::uint32_t other : ring_of(result.vertex)) add(other);
  const double length = std::sqrt(dot(result.normal, result.normal));
  if (!(length > 0)) return {0, {}, result.vertex};
  result.normal = 1 / length * result.normal;
  result.distance = (along_own + dot(mean_offset, result.normal)) / (2 * total);
  return result;
}

}  // namespace dynmesh::changing
