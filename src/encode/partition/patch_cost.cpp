#include "encode/partition/patch_cost.hpp"

#include <cmath>
#include <map>
#include <numeric>

#include "analysis/water_filling.hpp"
#include "base/product.hpp"

namespace dynmesh {
namespace {

/// Larger patches are judged by this many of their samples.
constexpr std::size_t most_rows = 1024;

// The estimate's constants. The first two, and the thresholds, make for more patches as they grow; the others
// make for fewer.
/// The share of a residual's variance that the real predictors leave, where the sample has a plain mean.
constexpr double residual_share = 0.5;
/// What a feature costs even where it is predicted perfectly, in bits and in decoding time.
constexpr double point_bits = 0.3;
/// The share of a basis vector's variance that prediction along time leaves, at the basis's precision.
constexpr double basis_share = 0.3;
/// For each point along a border, its label and its poorer prediction.
constexpr double border_bits = 30;
/// A patch's fields, and the time that its adaptive coders take to settle.
constexpr double patch_bits = 800;
/// The energy, in squared steps, from which a component is worth coding.
constexpr double least_energy_per_point = 0.2;
constexpr double least_energy_per_row = 0.1;

}  // namespace

PatchCost::PatchCost(const MotionSample& sample, const Segment& segment, const Target& target,
                     double basis_weight)
    : sample_(sample), rows_(static_cast<double>(segment.rows())), basis_weight_(basis_weight) {
  std::vector<std::uint32_t> all(sample.points.size());
  std::iota(all.begin(), all.end(), 0);
  const Spectra whole = spectra_of(all);
  const double length =
      std::sqrt(std::accumulate(whole.energies.begin(), whole.energies.end(), 1e-300) / whole.points);
  const auto too_coarse = [&](double step) {
    if (target.traits().limits_size) return bits_at(whole, step) < 8 * target.limit;
    return water_filled_error(whole.energies, whole.points, step) >
           segment.coded_part(target.squared_error());
  };
  step_ = largest_step(1e-8 * length, 10 * length, too_coarse);
  saturated_ = rows_ > static_cast<double>(whole.energies.size()) &&
               whole.energies.back() > least_energy_per_point * whole.points * step_ * step_;
}

PatchCost::Spectra PatchCost::spectra_of(std::span<const std::uint32_t> members) const {
  const std::size_t count = std::min(members.size(), most_rows);
  const std::size_t width = sample_.trajectories.columns();
  Matrix<double> trajectories(count, width);
  Matrix<double> directions(count, width);
  std::vector<double> mean(width);
  std::map<int, std::pair<double, double>> octaves;
  const double share = static_cast<double>(members.size()) / static_cast<double>(count);
  for (std::size_t row = 0; row < count; ++row) {
    const std::uint32_t member = members[(2 * row + 1) * members.size() / (2 * count)];
    const std::span residual = sample_.residuals.row(member);
    const double squared = std::transform_reduce(residual.begin(), residual.end(), residual.begin(), 1e-300);
    const double scale = 1 / std::sqrt(squared * static_cast<double>(count));
    for (std::size_t k = 0; k < width; ++k) {
      directions[row][k] = residual[k] * scale;
      mean[k] += (trajectories[row][k] = sample_.trajectories[member][k]) / static_cast<double>(count);
    }
    auto& [sum, number] = octaves[std::ilogb(squared) >> 1];
    sum += squared * share;
    number += share;
  }
  Spectra spectra;
  double weight = 0;
  for (const std::uint32_t member : members) {
    spectra.points += sample_.points[member];
    weight += sample_.weights[member];
  }
  const double scale = std::sqrt(weight / static_cast<double>(count));
  for (std::size_t row = 0; row < count; ++row) {
    for (std::size_t k = 0; k < width; ++k) trajectories[row][k] = (trajectories[row][k] - mean[k]) * scale;
  }
  spectra.energies = eigenvalues(gram(trajectories));
  spectra.variances = eigenvalues(gram(directions));
  for (const auto& [octave, scales] : octaves)
    spectra.scales.emplace_back(scales.first / scales.second, scales.second);
  return spectra;
}

double PatchCost::bits_at(const Spectra& spectra, double step) const {
  const double squared_step = step * step;
  double bits = patch_bits + border_bits * std::sqrt(spectra.points);
  const double threshold = least_energy_per_point * spectra.points + least_energy_per_row * rows_;
  for (std::size_t k = 0; k < spectra.energies.size(); ++k) {
    const double energy = spectra.energies[k] / squared_step;
    double own =
        point_bits * spectra.points + basis_weight_ * rows_ * std::log2(1 + basis_share * energy / rows_) / 2;
    for (const auto& [squared, count] : spectra.scales)
      own += count * std::log2(1 + residual_share * spectra.variances[k] * squared / squared_step) / 2;
    // A component near the threshold counts in part, which keeps the estimate from jumping.
    bits += own * energy * energy / (energy * energy + threshold * threshold);
  }
  return bits;
}

double PatchCost::bits(std::span<const std::uint32_t> members) const {
  return bits_at(spectra_of(members), step_);
}

}  // namespace dynmesh
