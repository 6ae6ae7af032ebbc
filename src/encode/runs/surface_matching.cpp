// A match spreads from a few seeds along the edges, the surest first. A vertex is looked for where it would
// have been had it moved as its matched neighbour did, so the motion may be far larger than an edge.
#include <cmath>
#include <queue>

#include "encode/runs/vertex_matching.hpp"
#include "mesh/graph.hpp"
#include "metrics/points.hpp"
#include "metrics/spacing.hpp"

namespace dynmesh::runs {
namespace {

using points::Point;

/// How far a vertex may be from where it is expected, in lengths of the edge that led there. More follows
/// wilder motion, and takes more new vertices for old ones.
constexpr double most_miss = 0.45;
/// The mean of that over the ring of a seed. A wrong seed spreads, so this is stricter.
constexpr double most_seed_miss = 0.3;
/// Each of these takes a pass over all vertices.
constexpr std::size_t sampled_seeds = 32;
constexpr std::size_t most_ring = 16;
constexpr int most_walk_steps = 3;

struct Pair {
  double cost;
  std::uint32_t vertex, source;

  bool operator<(const Pair& other) const {
    return std::tie(other.cost, other.vertex, other.source) < std::tie(cost, vertex, source);
  }
};

class SurfaceMatcher {
 public:
  SurfaceMatcher(const Posed& old, const Posed& now)
      : old_graph_(mesh_graph(old.mesh)),
        graph_(mesh_graph(now.mesh)),
        old_(old.frame.positions),
        now_(now.frame.positions),
        sources_(now.mesh.vertex_count, no_index),
        taken_(old.mesh.vertex_count) {}

  Indices match() && {
    for (const Pair& seed : ranked_seeds()) spread(seed.vertex, seed.source);
    // What is left are other parts, and the numbers of those mostly go on from the vertex before.
    std::uint32_t offset = 0;
    for (std::uint32_t vertex = 0; vertex < sources_.size(); ++vertex) {
      for (const std::uint32_t source : {vertex + offset, vertex}) {
        if (is_free(vertex, source) && ring_miss(vertex, source) <= most_seed_miss) spread(vertex, source);
      }
      if (sources_[vertex] != no_index) offset = sources_[vertex] - vertex;
    }
    return std::move(sources_);
  }

 private:
  static std::span<const std::uint32_t> ring(const Graph& graph, std::uint32_t vertex) {
    return graph.ring(vertex).first(std::min(graph.ring(vertex).size(), most_ring));
  }

  bool is_free(std::uint32_t vertex, std::uint32_t source) const {
    return sources_[vertex] == no_index && source < taken_.size() && !taken_[source];
  }

  double squared_distance(const Point& point, std::uint32_t source) const {
    return points::squared_distance(point, points::at(old_, source));
  }

  /// Where `other` was, if it has moved as `vertex` has from `source`.
  Point expected(std::uint32_t vertex, std::uint32_t source, std::uint32_t other) const {
    return points::minus(points::at(now_, other),
                         points::minus(points::at(now_, vertex), points::at(old_, source)));
  }

  double squared_edge(std::uint32_t a, std::uint32_t b) const {
    return points::squared_distance(points::at(now_, a), points::at(now_, b));
  }

  static double miss(double squared, double squared_length) {
    return squared < squared_length ? std::sqrt(squared / squared_length) : squared > 0;
  }

  double ring_miss(std::uint32_t vertex, std::uint32_t source) const {
    if (ring(graph_, vertex).empty()) return ring(old_graph_, source).empty() ? 0 : 1;
    double sum = 0;
    for (const std::uint32_t other : ring(graph_, vertex)) {
      const Point point = expected(vertex, source, other);
      double least = HUGE_VAL;
      for (const std::uint32_t candidate : ring(old_graph_, source))
        least = std::min(least, squared_distance(point, candidate));
      sum += miss(least, squared_edge(vertex, other));
    }
    return sum / static_cast<double>(ring(graph_, vertex).size());
  }

  std::vector<Pair> ranked_seeds() const {
    const auto old_count = static_cast<std::uint32_t>(taken_.size());
    std::vector<Pair> seeds;
    for (const std::uint32_t vertex : sampled_frames(sources_.size(), sampled_seeds)) {
      if (ring(graph_, vertex).empty()) continue;
      const Point point = points::at(now_, vertex);
      std::uint32_t nearest = 0;
      for (std::uint32_t source = 1; source < old_count; ++source)
        nearest = squared_distance(point, source) < squared_distance(point, nearest) ? source : nearest;
      for (const std::uint32_t source : {vertex, vertex + old_count - graph_.vertex_count(), nearest}) {
        const double cost = source < old_count ? ring_miss(vertex, source) : 1;
        if (cost > most_seed_miss) continue;
        // On a regular grid every ring is alike, and the pair that has moved least is the likeliest.
        constexpr double motion_weight = 0.05;
        seeds.push_back({cost + motion_weight * miss(squared_distance(point, source),
                                                     squared_edge(vertex, ring(graph_, vertex)[0])),
                         vertex, source});
      }
    }
    std::sort(seeds.rbegin(), seeds.rend());
    return seeds;
  }

  void spread(std::uint32_t first_vertex, std::uint32_t first_source) {
    for (queue_.push({0, first_vertex, first_source}); !queue_.empty();) {
      const auto [cost, vertex, source] = queue_.top();
      queue_.pop();
      if (!is_free(vertex, source)) continue;
      sources_[vertex] = source;
      taken_[source] = true;
      for (const std::uint32_t other : graph_.ring(vertex)) {
        if (sources_[other] == no_index) offer(vertex, source, other);
      }
    }
  }

  void offer(std::uint32_t vertex, std::uint32_t source, std::uint32_t other) {
    const Point point = expected(vertex, source, other);
    std::uint32_t nearest = source;
    double least = HUGE_VAL;
    for (int step = 0; step < most_walk_steps; ++step) {
      const std::uint32_t from = nearest;
      for (const std::uint32_t candidate : ring(old_graph_, from)) {
        if (const double distance = squared_distance(point, candidate); distance < least)
          std::tie(least, nearest) = std::pair(distance, candidate);
      }
      if (nearest == from) break;
    }
    const double length = squared_edge(vertex, other);
    if (const double cost = miss(least, length); cost <= most_miss && !taken_[nearest])
      queue_.push({cost, other, nearest});
    // An edge whose numbers have not changed is evidence too, and holds where the surface is crushed or
    // stretched.
    const std::uint32_t renumbered = other + source - vertex;
    const auto neighbours = old_graph_.ring(source);
    if (std::binary_search(neighbours.begin(), neighbours.end(), renumbered) && !taken_[renumbered])
      queue_.push({most_miss * miss(squared_distance(point, renumbered), length), other, renumbered});
  }

  Graph old_graph_, graph_;
  std::span<const double> old_, now_;
  Indices sources_;
  std::vector<bool> taken_;
  std::priority_queue<Pair> queue_;
};

}  // namespace

Indices match_surfaces(const Posed& old, const Posed& now) { return SurfaceMatcher(old, now).match(); }

}  // namespace dynmesh::runs
