#include "analysis/error_norm.hpp"

#include <cmath>

#include "base/product.hpp"

namespace dynmesh {

template <class T>
void ErrorNorm::Term::evaluate(const Matrix<T>& values, double scale, std::span<double> result) const {
  const T* const own = values[point];
  scale *= weight;
  if (other == no_index) {
    for (std::size_t k = 0; k < result.size(); ++k) result[k] = scale * own[k];
    return;
  }
  const T* const across = values[other];
  for (std::size_t k = 0; k < result.size(); ++k) result[k] = scale * (double{own[k]} - across[k]);
}

ErrorNorm ErrorNorm::by_point(std::size_t points, std::span<const std::uint8_t> classes) {
  ErrorNorm norm;
  for (std::uint32_t point = 0; point < points; ++point)
    norm.terms_.push_back({point, no_index, classes.empty() ? 1 : std::exp2(classes[point] / 2.0)});
  return norm;
}

ErrorNorm ErrorNorm::across_edges(const Graph& graph, std::span<const std::uint8_t> classes) {
  // STED hardly sees a whole part drift away, but a viewer would.
  constexpr double plain_share = 0.001;
  const double valence = 2 * static_cast<double>(graph.edge_count()) / graph.vertex_count();
  ErrorNorm norm;
  for (std::uint32_t point = 0; point < graph.vertex_count(); ++point) {
    norm.terms_.push_back({point, no_index, graph.ring(point).empty() ? 1 : std::sqrt(plain_share)});
    for (const std::uint32_t other : graph.ring(point)) {
      const double fineness = classes.empty() ? 1 : std::exp2((classes[point] + classes[other]) / 4.0);
      if (other > point) norm.terms_.push_back({point, other, fineness / std::sqrt(valence)});
    }
  }
  return norm;
}

Matrix<double> ErrorNorm::products(const Matrix<double>& values, std::size_t most_points,
                                   unsigned threads) const {
  constexpr std::size_t block_terms = 1024;
  // Multiples of the golden ratio spread a sample evenly, whatever period the mesh's numbering has.
  const double share = std::min(1.0, static_cast<double>(most_points) / static_cast<double>(values.rows()));
  std::vector<Term> sample;
  for (const Term& term : terms_) {
    if (static_cast<std::uint32_t>(term.point * 0x9E3779B9U) <= share * 0xFFFFFFFF) sample.push_back(term);
  }
  Matrix<double> sum(values.columns(), values.columns());
  Matrix<double> block;
  for (std::size_t first = 0; first < sample.size(); first += block_terms) {
    const std::size_t count = std::min(block_terms, sample.size() - first);
    if (block.rows() != count) block = Matrix<double>(count, values.columns());
    for (std::size_t row = 0; row < count; ++row)
      sample[first + row].evaluate(values, 1 / std::sqrt(share), block.row(row));
    add_lower_gram(sum, block, threads);
  }
  mirror_lower(sum);
  return sum;
}

std::vector<double> ErrorNorm::removed(const Matrix<float>& wanted, const Matrix<float>& got) const {
  std::vector<double> sums(wanted.columns());
  std::vector<double> aimed(sums.size());
  std::vector<double> coded(sums.size());
  for (const Term& term : terms_) {
    term.evaluate(wanted, 1, aimed);
    term.evaluate(got, 1, coded);
    for (std::size_t k = 0; k < sums.size(); ++k) sums[k] += coded[k] * (2 * aimed[k] - coded[k]);
  }
  return sums;
}

}  // namespace dynmesh
