#include "analysis/pca_analysis.hpp"

#include <numeric>

#include "analysis/span_shaping.hpp"
#include "base/knob.hpp"
#include "base/product.hpp"

#include "temporal/pca.hpp"

namespace dynmesh {
namespace {

struct CodedBasis {
  RangeEncoder coder;
  BasisStatistics statistics;
  BasisDomain domain;
  Matrix<double> decoded;
  std::vector<double> bits;
  double cost = 0;
};

/// `basis` is in steps. It continues copies of `coder` and `statistics`.
CodedBasis encode_basis(const RangeEncoder& coder, const BasisStatistics& statistics, const Matrix<double>& basis,
                        const ModelShape& shape, BasisDomain domain, const BasisOptions& options) {
  CodedBasis result{coder, statistics, domain, {}, {}};
  result.coder.bits(1, static_cast<unsigned>(domain));
  result.coder.uniform(3, static_cast<unsigned>(options.coding));
  BasisLoop loop(domain, options.coding, shape.frames);
  const Matrix<float> targets = loop.to_domain(basis);
  SpanShaper shaper(loop.loop().schedule, targets, shape.known.columns(), shape.vertices * options.precision * options.precision);
  loop.code_coarseness(result.coder, shaper.coarseness());
  const Aim aim{.bit_price = float(options.coding == ResidualCoding::trellis ? KNOB("BT_PRICE", 0.04) : KNOB("B_PRICE", 0.06)),
                .steer = std::bind_front(&SpanShaper::steer, &shaper)};
  Trace trace;
  const Matrix<float> coded = encode_rows(result.coder, loop.loop(), loop.statistics(result.statistics), targets, aim, trace);
  result.decoded = loop.from_domain(coded);
  result.bits = std::move(trace.bits);
  if (!options.domain) result.cost = shaper.harm(coded) + high_rate_bit_price * result.coder.bits_written();
  return result;
}

class PcaAnalysis final : public Analysis {
 public:
  PcaAnalysis(const Trajectories& trajectories, Matrix<double> regression, Spectrum spectrum, bool fixed)
      : trajectories_(trajectories),
        regression_(std::move(regression)),
        spectrum_(std::move(spectrum)),
        fixed_(fixed) {}

  const std::vector<double>& energies() const override { return spectrum_.values; }

  std::optional<std::size_t> fixed_rank() const override {
    return fixed_ ? std::optional(spectrum_.values.size()) : std::nullopt;
  }

  Plan plan(const PlanRequest& request, BasisStatistics& statistics) const override {
    const ModelShape shape{trajectories_.frames(), trajectories_.vertices(), request.rank, request.step,
                           request.known};
    Plan plan;
    RangeEncoder coder;
    SeriesCoder series;
    plan.expansion.offsets = encode_offsets(coder, series, shape, trajectories_.centroids());

    const std::size_t known = regression_.columns();
    Matrix<double> scaled(3 * shape.frames, known + shape.rank);
    paste(scaled, 0, regression_, 1 / shape.step);
    for (std::size_t k = 0; k < shape.rank; ++k) {
      const double scale = std::sqrt(spectrum_.values[k]) * request.basis.precision / shape.step;
      for (std::size_t row = 0; row < scaled.rows(); ++row)
        scaled[row][known + k] = spectrum_.vectors[row][k] * scale;
    }
    CodedBasis best = encode_basis(coder, statistics, scaled, shape, request.basis.domain.value_or(BasisDomain::time), request.basis);
    if (!request.basis.domain) {
      CodedBasis other =
          encode_basis(coder, statistics, scaled, shape, BasisDomain::frequency, request.basis);
      if (other.cost < best.cost) best = std::move(other);
    }
    statistics = best.statistics;
    plan.side = best.coder.finish();
    plan.side_bits.assign(best.bits.begin() + static_cast<std::ptrdiff_t>(known), best.bits.end());
    plan.domain = best.domain;
    plan.expansion.basis = trajectory_basis(best.decoded, request.known);
    plan.features = project(trajectories_, plan.expansion, shape);
    return plan;
  }

 private:
  const Trajectories& trajectories_;
  Matrix<double> regression_;  ///< On the known features at unit length.
  Spectrum spectrum_;
  bool fixed_;
};

}  // namespace

std::unique_ptr<Analysis> analyse_pca(Trajectories& trajectories, double budget) {
  
  Spectrum spectrum =
      leading_spectrum(trajectories.autocorrelation(), negligible_share * budget, trajectories.threads());
  return std::make_unique<PcaAnalysis>(trajectories, Matrix<double>(), std::move(spectrum), false);
}

std::unique_ptr<Analysis> analyse_stream(const Trajectories& trajectories, const Matrix<float>& known,
                                         const TrackingSettings& settings, double budget,
                                         Subspace& subspace) {
  // The known features are orthogonal, so the regression needs no solver.
  Matrix<double> directions(trajectories.vertices(), known.columns());
  const std::vector<double> lengths = column_lengths(known);
  for (std::size_t row = 0; row < known.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k)
      directions[row][k] = lengths[k] > 1 ? known[row][k] / lengths[k] : 0;
  }
  Matrix<double> regression = transposed_product(trajectories.centred(), directions, trajectories.threads());
  Matrix<double> rest = product(directions, transposed(regression), trajectories.threads());
  for (std::size_t row = 0; row < rest.rows(); ++row) {
    for (std::size_t column = 0; column < rest.columns(); ++column)
      rest[row][column] -= trajectories.centred()[row][column];
  }
  subspace = track_subspace(gram(rest, trajectories.threads()), subspace, settings, budget);
  return std::make_unique<PcaAnalysis>(trajectories, std::move(regression), subspace.spectrum,
                                       settings.rank.has_value());
}

}  // namespace dynmesh
