// The measure of error that stands in for STED: weighted differences across edges. White noise of one
// step at every point has the same size in it as in the plain sum of squares; a smooth error has far less.
#pragma once

#include "base/matrix.hpp"
#include "mesh/graph.hpp"

namespace dynmesh {

class Roughness {
 public:
  /// `classes` are those of `Loop`, or empty.
  Roughness(const Graph& graph, std::span<const std::uint8_t> classes);

  /// [j][k]: the inner product of columns j and k of `values`, which has a row for each point.
  Matrix<double> products(const Matrix<double>& values, unsigned threads) const;

  /// Per column, the squared size of `wanted` less that of its difference from `got`.
  std::vector<double> removed(const Matrix<float>& wanted, const Matrix<float>& got) const;

 private:
  /// The difference between two points, or one point's own value where `other` is `no_index`.
  struct Term {
    std::uint32_t point, other;
    double weight;

    template <class T>
    double of(const Matrix<T>& values, std::size_t column) const {
      return weight * (double{values[point][column]} - (other == no_index ? 0 : values[other][column]));
    }
  };

  std::vector<Term> terms_;
};

}  // namespace dynmesh
