// A sum of squares that stands in for a target under which not all errors count alike. PCA in this norm finds
// the components that matter to the target. In each norm, the quantiser's noise has about its plain size.
#pragma once

#include "base/matrix.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

/// `classes` are those of `Loop`, or empty.
class ErrorNorm {
 public:
  /// Each point's own value, weighted by how fine its step is.
  static ErrorNorm by_point(std::size_t points, std::span<const std::uint8_t> classes);
  /// For STED: differences across edges, in which a smooth error hardly counts.
  static ErrorNorm across_edges(const Graph& graph, std::span<const std::uint8_t> classes);

  /// [j][k]: the inner product of columns j and k of `values`, which has a row for each point. It is
  /// estimated from a sample of about `most_points` of them.
  Matrix<double> products(const Matrix<double>& values, std::size_t most_points, unsigned threads) const;

  /// Per column, the squared size of `wanted` less that of its difference from `got`.
  std::vector<double> removed(const Matrix<float>& wanted, const Matrix<float>& got) const;

 private:
  /// The difference between two points, or one point's own value where `other` is `no_index`.
  struct Term {
    std::uint32_t point, other;
    double weight;

    template <class T>
    void evaluate(const Matrix<T>& values, double scale, std::span<double> result) const;
  };

  std::vector<Term> terms_;
};

}  // namespace dynmesh
