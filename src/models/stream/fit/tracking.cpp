#include "models/stream/fit/tracking.hpp"

#include <cmath>
#include <numeric>

#include "base/product.hpp"

namespace dynmesh {
namespace {

// QAOI keeps the energy that it leaves out between these shares of the budget. Both are low, so that
// rate control finds every component that is worth its bits.
constexpr double high_threshold = 0.1;
constexpr double low_threshold = 0.03;
/// A fixed rank must leave some of the budget to quantisation.
constexpr double most_fixed_tail = 0.8;
/// The tail has to grow this many times before the subspace counts as lost.
constexpr double drift_factor = 8;

void keep(Subspace& subspace, std::size_t rank, double total) {
  Spectrum& spectrum = subspace.spectrum;
  spectrum.values.resize(rank);
  spectrum.vectors = columns_of(spectrum.vectors, 0, rank);
  for (double& value : spectrum.values) value = std::max(value, 0.0);
  subspace.tail = std::max(0.0, total - std::accumulate(spectrum.values.begin(), spectrum.values.end(), 0.0));
}

/// The fewest leading vectors, `least` or more, that leave at most `tail` out.
std::size_t rank_for(const Spectrum& spectrum, double total, double tail, std::size_t least) {
  std::size_t rank = 0;
  for (; rank < spectrum.values.size() && (rank < least || total > tail); ++rank)
    total -= spectrum.values[rank];
  return rank;
}

/// Algorithm 1, then a Rayleigh-Ritz step, which puts the vectors in order of energy.
Subspace iterate(const Matrix<double>& matrix, Matrix<double> basis, const TrackingSettings& settings) {
  for (unsigned iteration = 0; iteration < settings.iterations; ++iteration) {
    // Orthonormalising after every product keeps the small eigenvalues of a power above rounding.
    for (unsigned power = 0; power < settings.power; ++power)
      basis = householder_basis(product(matrix, basis));
  }
  Subspace subspace{full_spectrum(transposed_product(basis, product(matrix, basis))), 0, true};
  subspace.spectrum.vectors = product(basis, subspace.spectrum.vectors);
  keep(subspace, basis.columns(), trace(matrix));
  return subspace;
}

/// Adds the axes on which the subspace leaves most energy; the iteration turns them where they belong.
Matrix<double> grown(const Matrix<double>& matrix, const Spectrum& spectrum, std::size_t rank) {
  std::vector<double> left(matrix.rows());
  for (std::size_t row = 0; row < left.size(); ++row) {
    left[row] = matrix[row][row];
    for (std::size_t k = 0; k < spectrum.values.size(); ++k) {
      left[row] -= spectrum.values[k] * spectrum.vectors[row][k] * spectrum.vectors[row][k];
    }
  }
  Matrix<double> basis(matrix.rows(), rank);
  paste(basis, 0, spectrum.vectors);
  for (std::size_t k = spectrum.values.size(); k < rank; ++k) {
    const auto worst = std::max_element(left.begin(), left.end());
    basis[worst - left.begin()][k] = 1;
    *worst = -HUGE_VAL;
  }
  return householder_basis(basis);
}

std::optional<Subspace> follow(const Matrix<double>& matrix, const Subspace& previous,
                               const TrackingSettings& settings, double budget) {
  const std::size_t size = matrix.rows();
  const Spectrum& last = previous.spectrum;
  if (settings.iterations == 0 || last.values.empty() || last.vectors.rows() != size) return std::nullopt;
  if (settings.rank) {
    Subspace subspace =
        iterate(matrix, columns_of(last.vectors, 0, std::min(*settings.rank, last.values.size())), settings);
    if (subspace.tail > drift_factor * previous.tail + high_threshold * budget) return std::nullopt;
    if (settings.may_grow && subspace.tail > most_fixed_tail * budget) return std::nullopt;
    return subspace;
  }
  Subspace subspace = iterate(matrix, last.vectors, settings);
  while (subspace.tail > high_threshold * budget && subspace.spectrum.values.size() < size) {
    const std::size_t rank = subspace.spectrum.values.size();
    if (rank > 2 * last.values.size()) return std::nullopt;
    subspace =
        iterate(matrix, grown(matrix, subspace.spectrum, std::min(size, rank + 1 + rank / 4)), settings);
  }
  keep(subspace, rank_for(subspace.spectrum, trace(matrix), low_threshold * budget, 0), trace(matrix));
  return subspace;
}

}  // namespace

Subspace track_subspace(const Matrix<double>& autocorrelation, const Subspace& previous,
                        const TrackingSettings& settings, double budget) {
  if (auto subspace = follow(autocorrelation, previous, settings, budget)) return *std::move(subspace);
  Subspace subspace{full_spectrum(autocorrelation), 0, false};
  const double total = trace(autocorrelation);
  const double tail = !settings.rank      ? low_threshold * budget
                      : settings.may_grow ? most_fixed_tail * budget
                                          : HUGE_VAL;
  keep(subspace, rank_for(subspace.spectrum, total, tail, settings.rank.value_or(0)), total);
  return subspace;
}

}  // namespace dynmesh
