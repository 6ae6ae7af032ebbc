#include "analysis/roughness.hpp"

#include <cmath>

#include "base/product.hpp"

namespace dynmesh {

Roughness::Roughness(const Graph& graph, std::span<const std::uint8_t> classes) {
  // STED hardly sees a whole part drift away, but a viewer would.
  constexpr double plain_share = 0.001;
  const double valence = 2 * static_cast<double>(graph.edge_count()) / graph.vertex_count();
  for (std::uint32_t point = 0; point < graph.vertex_count(); ++point) {
    terms_.push_back({point, no_index, graph.ring(point).empty() ? 1 : std::sqrt(plain_share)});
    for (const std::uint32_t other : graph.ring(point)) {
      const double fineness = classes.empty() ? 1 : std::exp2((classes[point] + classes[other]) / 4.0);
      if (other > point) terms_.push_back({point, other, fineness / std::sqrt(valence)});
    }
  }
}

Matrix<double> Roughness::products(const Matrix<double>& values, unsigned threads) const {
  constexpr std::size_t block_terms = 2048;
  Matrix<double> sum(values.columns(), values.columns());
  for (std::size_t first = 0; first < terms_.size(); first += block_terms) {
    Matrix<double> block(std::min(block_terms, terms_.size() - first), values.columns());
    for (std::size_t row = 0; row < block.rows(); ++row) {
      for (std::size_t k = 0; k < block.columns(); ++k) block[row][k] = terms_[first + row].of(values, k);
    }
    add_to(sum, gram(block, threads));
  }
  return sum;
}

std::vector<double> Roughness::removed(const Matrix<float>& wanted, const Matrix<float>& got) const {
  std::vector<double> sums(wanted.columns());
  for (const Term& term : terms_) {
    for (std::size_t k = 0; k < sums.size(); ++k)
      sums[k] += term.of(got, k) * (2 * term.of(wanted, k) - term.of(got, k));
  }
  return sums;
}

}  // namespace dynmesh
