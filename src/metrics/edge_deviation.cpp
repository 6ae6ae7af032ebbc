// A vertex's neighbourhood is every edge that touches its ring. Listing those edges would cost the
// square of a hub's valence, so we pool the stars of the ring and take away the rim: the edges that
// join two ring vertices, and so were counted twice.
#include "metrics/edge_deviation.hpp"

#include <cmath>

#include "metrics/chunks.hpp"
#include "metrics/points.hpp"

namespace dynmesh {
namespace {

/// A list of edge numbers for each vertex.
struct EdgeLists {
  std::vector<std::size_t> starts{0};
  std::vector<std::uint32_t> edges;

  std::span<const std::uint32_t> of(std::size_t vertex) const {
    return std::span(edges).subspan(starts[vertex], starts[vertex + 1] - starts[vertex]);
  }
};

}  // namespace

struct EdgeDeviation::Tables {
  Graph graph;
  std::vector<Edge> edges;
  EdgeLists stars;  ///< In the order of each vertex's ring.
  EdgeLists rims;

  explicit Tables(Graph source) : graph(std::move(source)) {
    for (std::uint32_t vertex = 0; vertex < graph.vertex_count(); ++vertex) add_star(vertex);
    for (std::uint32_t vertex = 0; vertex < graph.vertex_count(); ++vertex) add_rim(vertex);
  }

  std::uint32_t edge_between(std::uint32_t a, std::uint32_t b) const {
    const auto ring = graph.ring(a);
    return stars.of(a)[std::lower_bound(ring.begin(), ring.end(), b) - ring.begin()];
  }

  void add_star(std::uint32_t vertex) {
    for (const std::uint32_t other : graph.ring(vertex)) {
      stars.edges.push_back(other < vertex ? edge_between(other, vertex) : edges.size());
      if (other > vertex) edges.emplace_back(vertex, other);
    }
    stars.starts.push_back(stars.edges.size());
  }

  void add_rim(std::uint32_t vertex) {
    for (const std::uint32_t a : graph.ring(vertex)) {
      // Walking the shorter ring keeps a hub's neighbours cheap.
      auto shorter = graph.ring(vertex);
      auto longer = graph.ring(a);
      if (shorter.size() > longer.size()) std::swap(shorter, longer);
      for (const std::uint32_t b : shorter) {
        if (b > a && std::binary_search(longer.begin(), longer.end(), b)) {
          rims.edges.push_back(edge_between(a, b));
        }
      }
    }
    rims.starts.push_back(rims.edges.size());
  }
};

EdgeDeviation::EdgeDeviation(const Graph& graph, unsigned threads)
    : tables_(std::make_shared<const Tables>(graph)), threads_(threads) {}

// Squares are taken about the mean, here and below: under a uniform scaling every change is large and
// equal, and a difference of raw moments would leave only rounding.
EdgeDeviation::Changes EdgeDeviation::pool(const std::vector<Changes>& parts,
                                           std::span<const std::uint32_t> chosen) {
  Changes all;
  for (const std::uint32_t index : chosen) {
    all.weight += parts[index].weight;
    all.mean += parts[index].weight * parts[index].mean;
  }
  if (all.weight == 0) return {};
  all.mean /= all.weight;
  for (const std::uint32_t index : chosen) {
    const double offset = parts[index].mean - all.mean;
    all.scatter += parts[index].scatter + parts[index].weight * offset * offset;
  }
  return all;
}

double EdgeDeviation::deviation(std::uint32_t vertex) const {
  const Changes all = pool(stars_, tables_->graph.ring(vertex));
  if (all.weight == 0) return 0;
  // The rim is at most half of what was pooled, so taking it away loses no precision.
  double weight = all.weight;
  double moment = 0;
  double scatter = all.scatter;
  for (const std::uint32_t index : tables_->rims.of(vertex)) {
    const Changes& edge = edges_[index];
    const double offset = edge.mean - all.mean;
    weight -= edge.weight;
    moment -= edge.weight * offset;
    scatter -= edge.weight * offset * offset;
  }
  return std::sqrt(std::max(0.0, scatter * weight - moment * moment)) / weight;
}

double EdgeDeviation::sum(std::span<const double> original, std::span<const double> decoded) {
  edges_.resize(tables_->edges.size());
  stars_.resize(tables_->graph.vertex_count());
  for_chunks(edges_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t index = begin; index < end; ++index) {
      const auto length = [&edge = tables_->edges[index]](std::span<const double> frame) {
        return std::sqrt(
            points::squared_distance(points::at(frame, edge.first), points::at(frame, edge.second)));
      };
      const double before = length(original);
      edges_[index] = {before, before > 0 ? (before - length(decoded)) / before : 0, 0};
    }
  });
  for_chunks(stars_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    for (std::size_t vertex = begin; vertex < end; ++vertex) {
      stars_[vertex] = pool(edges_, tables_->stars.of(vertex));
    }
  });
  return sum_chunks(stars_.size(), threads_, [&](std::size_t begin, std::size_t end) {
    double total = 0;
    for (std::size_t vertex = begin; vertex < end; ++vertex) total += deviation(vertex);
    return total;
  });
}

}  // namespace dynmesh
