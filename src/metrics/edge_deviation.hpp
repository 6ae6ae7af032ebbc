// The spatial part of STED: how unevenly the edges around each vertex changed in length.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "mesh/graph.hpp"

namespace dynmesh {

/// Copies share the tables that describe the mesh.
class EdgeDeviation {
 public:
  EdgeDeviation(const Graph& graph, unsigned threads);

  /// The sum over one frame's vertices of the local deviation.
  double sum(std::span<const double> original, std::span<const double> decoded);

 private:
  struct Tables;
  /// Relative changes in length, weighted by original length, of one edge or of several.
  struct Changes {
    double weight = 0;
    double mean = 0;
    double scatter = 0;  ///< The weighted sum of squares about the mean.
  };

  static Changes pool(const std::vector<Changes>& parts, std::span<const std::uint32_t> chosen);
  double deviation(std::uint32_t vertex) const;

  std::shared_ptr<const Tables> tables_;
  unsigned threads_;
  std::vector<Changes> edges_;
  std::vector<Changes> stars_;  ///< Per vertex, of the edges that touch it.
};

}  // namespace dynmesh
