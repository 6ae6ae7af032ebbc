#include "models/wavelet/fit/wavelet_fit.hpp"

#include <cmath>

namespace dynmesh {
namespace {

/// Squared error plus priced bits of Laplace residuals with mean magnitude `scale` under a uniform
/// quantiser. Everything is in base steps.
double laplace_cost(double scale, double step) {
  const double rate = step / std::max(scale, 1e-3);
  if (rate < 1e-3) return step * step / 12 + high_rate_bit_price * std::log2(2 * std::exp(1.0) / rate);
  const double nonzero = std::exp(-rate / 2);
  const double decay = nonzero * nonzero;
  const double nats = -(1 - nonzero) * std::log1p(-nonzero) +
                      nonzero * (rate / 2 - std::log((1 - decay) / 2) + rate * decay / (1 - decay));
  const double error = 2 * scale * scale * (1 - rate * nonzero / (1 - decay));
  return error + high_rate_bit_price * nats / std::log(2.0);
}

/// The Lagrangian allocation: with one price for a bit, each band's step is chosen on its own.
std::uint32_t allocate(double scale) {
  constexpr std::uint32_t coarsest_tried = 2;  // Coarser steps would zero the rare large details too.
  std::uint32_t best = 0;
  for (std::uint32_t code = 1; code <= coarsest_tried; ++code) {
    const auto cost = [&](std::uint32_t at) {
      return laplace_cost(scale, rough_exp2(static_cast<float>(at) / 4));
    };
    if (cost(code) < cost(best)) best = code;
  }
  return best;
}

class WaveletFit final : public ModelFit {
 public:
  WaveletFit(const Trajectories& trajectories, const Graph& graph, bool anchored, bool compensation)
      : ModelFit(trajectories),
        skipped_(anchored),
        lifts_(lifting_steps(trajectories.frames() + skipped_)),
        displacements_(trajectories.centroids()),
        energies_(3 * trajectories.frames()),
        band_scales_(3 * (lifts_.back().band + 1)) {
    for (std::size_t row = 3; !compensation && row < displacements_.size(); ++row)
      displacements_[row] = displacements_[row % 3];
    const Matrix<float> no_anchor(trajectories.vertices(), 3 * skipped_);
    const ModelShape shape{trajectories.frames(), trajectories.vertices(), energies_.size(), 1, no_anchor};
    const Matrix<double> basis = wavelet_basis(shape, std::vector<std::uint32_t>(band_scales_.size()));
    measure(transform({displacements_, basis}, shape), graph);
  }

  const std::vector<double>& energies() const override { return energies_; }
  std::size_t known() const override { return 3 * skipped_; }
  std::optional<std::size_t> fixed_rank() const override { return energies_.size(); }

  CodedBasis code_basis(const ModelShape& shape, const BasisOptions& options,
                        const BasisStatistics& statistics) const override {
    std::vector<std::uint32_t> band_steps;
    band_steps.reserve(band_scales_.size());
    for (const double scale : band_scales_) band_steps.push_back(allocate(scale / shape.step));
    CodedBasis coded;
    coded.options = options;
    coded.statistics = statistics;
    coded.basis = code_wavelet(coded.coder, shape, band_steps);
    coded.bits.resize(shape.rank);
    return coded;
  }

  bool can_reuse(const CodedBasis& /*coded*/, const BasisOptions& /*options*/) const override {
    return false;
  }

  std::span<const double> offsets() const override { return displacements_; }

  Matrix<float> features(const CodedBasis& /*coded*/, const Expansion& expansion,
                         const ModelShape& shape) const override {
    return transform(expansion, shape);
  }

 private:
  Matrix<float> transform(const Expansion& expansion, const ModelShape& shape) const {
    const std::size_t known = 3 * skipped_;
    Matrix<float> features(shape.vertices, 3 * lifts_.size());
    paste(features, 0, shape.known);
    std::vector<double> units(features.columns());  // A coefficient adds itself, whole, to its own sample.
    for (std::size_t k = known; k < units.size(); ++k)
      units[k] = expansion.basis[3 * lifts_[k / 3].sample - known + k % 3][k];
    std::vector<double> samples(features.columns());
    std::vector<double> coefficients(features.columns());
    for (std::size_t vertex = 0; vertex < shape.vertices; ++vertex) {
      for (std::size_t axis = 0; axis < known; ++axis)
        samples[axis] = shape.known[vertex][axis] / anchor_scale;
      for (std::size_t row = 0; row < 3 * shape.frames; ++row) {
        const double missed = trajectories().centroids()[row] - expansion.offsets[row];
        samples[known + row] = (trajectories().centred()[vertex][row] + missed) / shape.step;
      }
      lift(lifts_, samples, coefficients);
      for (std::size_t k = known; k < units.size(); ++k)
        features[vertex][k] = static_cast<float>(coefficients[k] / units[k]);
    }
    return features;
  }

  /// Fits each band's model to what is left of its coefficients after the ring's average.
  void measure(const Matrix<float>& features, const Graph& graph) {
    std::vector<double> counts(band_scales_.size());
    for (std::uint32_t vertex = 0; vertex < features.rows(); ++vertex) {
      const auto ring = graph.ring(vertex);
      for (std::size_t k = 3 * skipped_; k < features.columns(); ++k) {
        const double value = features[vertex][k];
        double sum = 0;
        for (const std::uint32_t other : ring) sum += features[other][k];
        const std::size_t band = 3 * lifts_[k / 3].band + k % 3;
        band_scales_[band] += std::abs(value - (ring.empty() ? 0 : sum / static_cast<double>(ring.size())));
        ++counts[band];
        energies_[k - 3 * skipped_] += value * value;
      }
    }
    for (std::size_t band = 0; band < counts.size(); ++band)
      band_scales_[band] /= std::max(counts[band], 1.0);
  }

  std::size_t skipped_;
  std::vector<Lift> lifts_;
  std::vector<double> displacements_;
  std::vector<double> energies_;
  std::vector<double> band_scales_;  ///< Per band and axis, in model units.
};

}  // namespace

void lift(std::span<const Lift> lifts, std::span<const double> samples, std::span<double> coefficients) {
  for (std::size_t k = 0; k < lifts.size(); ++k) {
    const Lift& step = lifts[k];
    const double share = step.share();
    for (std::size_t axis = 0; axis < 3; ++axis) {
      const double line =
          (1 - share) * samples[3 * step.left + axis] + share * samples[3 * step.right + axis];
      coefficients[3 * k + axis] = samples[3 * step.sample + axis] - (k == 0 ? 0 : line);
    }
  }
}

std::unique_ptr<ModelFit> fit_wavelet(const FitInput& input) {
  return std::make_unique<WaveletFit>(input.trajectories, input.graph, !input.key,
                                      input.settings.compensation);
}

}  // namespace dynmesh
