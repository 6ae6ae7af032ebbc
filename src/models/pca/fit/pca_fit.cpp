#include "models/pca/fit/pca_fit.hpp"

#include <numeric>

#include "models/pca/fit/span_shaping.hpp"
#include "models/stream/fit/regression.hpp"

#include "base/parallel.hpp"
#include "base/product.hpp"

#include "models/pca/pca.hpp"

namespace dynmesh {
namespace {

/// For `Aim::bit_price`.
constexpr float basis_bit_price = 0.08F;

struct CodedBasis {
  RangeEncoder coder;
  BasisStatistics statistics;
  BasisDomain domain = BasisDomain::time;
  Matrix<double> decoded;
  std::vector<double> bits;
  double cost = 0;
};

/// `basis` is in steps. It continues a copy of `statistics`.
CodedBasis encode_basis(const BasisStatistics& statistics, const Matrix<double>& basis,
                        const ModelShape& shape, BasisDomain domain, const BasisOptions& options) {
  CodedBasis result{{}, statistics, domain, {}, {}};
  result.coder.bits(1, static_cast<unsigned>(domain));
  result.coder.uniform(3, static_cast<unsigned>(options.coding));
  BasisLoop loop(domain, options.coding, shape.frames);
  const Matrix<float> targets = loop.to_domain(basis);
  SpanShaper shaper(loop.loop().schedule, targets, shape.known.columns(),
                    shape.vertices * options.precision * options.precision);
  loop.code_coarseness(result.coder, shaper.coarseness());
  const Aim aim{.bit_price = options.coding == ResidualCoding::trellis ? trellis_bit_price : basis_bit_price,
                .steer = std::bind_front(&SpanShaper::steer, &shaper)};
  Trace trace;
  const Matrix<float> coded =
      encode_rows(result.coder, loop.loop(), loop.statistics(result.statistics), targets, aim, trace);
  result.decoded = loop.from_domain(coded);
  result.bits = std::move(trace.bits);
  if (!options.domain) result.cost = shaper.harm(coded) + high_rate_bit_price * result.coder.bits_written();
  return result;
}

class PcaAnalysis final : public Analysis {
 public:
  PcaAnalysis(const Trajectories& trajectories, Regression regression, Spectrum spectrum, bool fixed)
      : trajectories_(trajectories),
        regression_(std::move(regression)),
        spectrum_(std::move(spectrum)),
        fixed_(fixed) {}

  const std::vector<double>& energies() const override { return spectrum_.values; }

  std::size_t known() const override { return regression_.trajectories.columns(); }

  std::optional<std::size_t> fixed_rank() const override {
    return fixed_ ? std::optional(spectrum_.values.size()) : std::nullopt;
  }

  Plan plan(const PlanRequest& request, BasisStatistics& statistics) const override {
    const ModelShape shape{trajectories_.frames(), trajectories_.vertices(), request.rank, request.step,
                           request.known};
    const bool reusable = fitted_ && known() == 0 && fitted_->rank == shape.rank &&
                          fitted_->options == request.basis &&
                          request.basis.reaches(fitted_->step, shape.step);
    if (!reusable) fit(shape, request.basis, statistics);
    const CodedBasis& coded = fitted_->coded;
    statistics = coded.statistics;

    Plan plan;
    RangeEncoder coder = coded.coder;
    SeriesCoder series;
    plan.expansion = {encode_offsets(coder, series, shape, trajectories_.centroids()), coded.decoded};
    plan.side = coder.finish();
    plan.side_bits.assign(coded.bits.end() - static_cast<std::ptrdiff_t>(shape.rank), coded.bits.end());
    plan.domain = coded.domain;
    plan.features = features_for(fitted_->projected, trajectories_, plan.expansion, shape);
    return plan;
  }

 private:
  /// The costly part of a plan, which the last trials of a search share.
  struct Fitted {
    std::size_t rank;
    double step;
    BasisOptions options;
    CodedBasis coded;
    Matrix<double> projected;
  };

  /// The regression for detail within the span of the coded vectors, and the plain one outside it.
  /// What it no longer explains is added to the `energies` of those vectors.
  Matrix<double> known_trajectories(std::size_t rank, std::vector<double>& energies) const {
    const Matrix<double> coded = columns_of(spectrum_.vectors, 0, rank);
    Matrix<double> change = converted<double>(regression_.trajectories, -1);
    add_to(change, regression_.for_detail);
    const Matrix<double> along = transposed_product(coded, change);
    for (std::size_t k = 0; k < rank; ++k) {
      for (const double value : along.row(k)) energies[k] += value * value;
    }
    Matrix<double> result = product(coded, along);
    add_to(result, regression_.trajectories);
    return result;
  }

  void fit(const ModelShape& shape, BasisOptions options, const BasisStatistics& statistics) const {
    fitted_.reset();
    const std::size_t known = regression_.trajectories.columns();
    Matrix<double> scaled(3 * shape.frames, known + shape.rank);
    std::vector<double> energies = spectrum_.values;
    if (known > 0) paste(scaled, 0, known_trajectories(shape.rank, energies), 1 / shape.step);
    for (std::size_t k = 0; k < shape.rank; ++k) {
      const double scale = std::sqrt(energies[k]) * options.precision / shape.step;
      for (std::size_t row = 0; row < scaled.rows(); ++row)
        scaled[row][known + k] = spectrum_.vectors[row][k] * scale;
    }
    std::vector<CodedBasis> tried(options.domain ? 1 : 2);
    parallel_for(tried.size(), trajectories_.threads(), [&](std::size_t index) {
      tried[index] = encode_basis(statistics, scaled, shape,
                                  options.domain.value_or(static_cast<BasisDomain>(index)), options);
    });
    CodedBasis& best = tried.back().cost < tried.front().cost ? tried.back() : tried.front();
    best.decoded = trajectory_basis(best.decoded, shape.known);
    options.domain = best.domain;
    Matrix<double> projected = project(trajectories_, best.decoded, shape);
    fitted_ = {shape.rank, shape.step, options, std::move(best), std::move(projected)};
  }

  const Trajectories& trajectories_;
  Regression regression_;
  Spectrum spectrum_;
  bool fixed_;
  mutable std::optional<Fitted> fitted_;
};

}  // namespace

std::unique_ptr<Analysis> analyse_pca(Trajectories& trajectories, double budget) {
  Spectrum spectrum =
      leading_spectrum(trajectories.autocorrelation(), negligible_share * budget, trajectories.threads());
  return std::make_unique<PcaAnalysis>(trajectories, Regression(), std::move(spectrum), false);
}

std::unique_ptr<Analysis> analyse_stream(const Trajectories& trajectories, const Graph& graph,
                                         const Matrix<float>& past, const TrackingSettings& settings,
                                         double budget, Subspace& subspace) {
  Regression regression = regress_on_past(trajectories, graph, past, budget);
  subspace = track_subspace(regression.rest, subspace, settings, budget);
  return std::make_unique<PcaAnalysis>(trajectories, std::move(regression), subspace.spectrum,
                                       settings.rank.has_value());
}

}  // namespace dynmesh
