#include "models/pca/fit/pca_fit.hpp"

#include "base/parallel.hpp"
#include "base/product.hpp"
#include "models/pca/fit/span_shaping.hpp"
#include "models/pca/pca.hpp"

namespace dynmesh {
namespace {

/// The `Quantisation::bit_price` of a basis. A higher one rounds more of its entries towards zero.
constexpr float basis_bit_price = 0.08F;

struct DomainTrial {
  CodedBasis coded;
  double cost = 0;  ///< Squared error plus priced bits, in steps.
};

/// `basis` is in steps. The result holds it as decoded, not yet orthonormal.
DomainTrial try_domain(const Matrix<double>& basis, const ModelShape& shape, BasisDomain domain,
                       const BasisOptions& options, const BasisStatistics& statistics) {
  DomainTrial trial;
  CodedBasis& coded = trial.coded;
  coded.options = options;
  coded.options.domain = domain;
  coded.statistics = statistics;
  coded.coder.bits(1, static_cast<unsigned>(domain));
  coded.coder.uniform(static_cast<unsigned>(last_coding(shape.version)) + 1,
                      static_cast<unsigned>(options.coding));
  BasisLoop loop(domain, options.coding, shape.frames, shape.width);
  const Matrix<float> targets = loop.to_domain(basis);
  SpanShaper shaper(loop.loop().schedule, targets, shape.known.columns(),
                    shape.vertices * options.precision * options.precision);
  loop.code_coarseness(coded.coder, shaper.coarseness());
  const Quantisation quantisation{
      .bit_price = uses_trellis(options.coding) ? trellis_bit_price : basis_bit_price,
      .steer = std::bind_front(&SpanShaper::steer, &shaper)};
  Trace trace;
  const Matrix<float> rows =
      encode_rows(coded.coder, loop.loop(), loop.statistics(coded.statistics), targets, quantisation, trace);
  coded.basis = loop.from_domain(rows);
  coded.bits.assign(trace.bits.end() - static_cast<std::ptrdiff_t>(shape.rank), trace.bits.end());
  if (!options.domain) trial.cost = shaper.harm(rows) + high_rate_bit_price * coded.coder.bits_written();
  return trial;
}

}  // namespace

/// Within the span of the coded vectors it takes the regression for detail, and outside it the plain one.
/// What the plain one would have explained within that span is added to the `energies` of those vectors.
Matrix<double> PcaFit::known_trajectories(std::size_t rank, std::vector<double>& energies) const {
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

/// Each column is as long as its feature, so that one step gives each its own relative precision.
Matrix<double> PcaFit::basis_in_steps(const ModelShape& shape, double precision) const {
  Matrix<double> scaled(shape.rows(), known() + shape.rank);
  std::vector<double> energies = spectrum_.values;
  if (known() > 0) paste(scaled, 0, known_trajectories(shape.rank, energies), 1 / shape.step);
  for (std::size_t k = 0; k < shape.rank; ++k) {
    const double scale = std::sqrt(energies[k]) * precision / shape.step;
    for (std::size_t row = 0; row < scaled.rows(); ++row)
      scaled[row][known() + k] = spectrum_.vectors[row][k] * scale;
  }
  return scaled;
}

CodedBasis PcaFit::code_basis(const ModelShape& shape, const BasisOptions& options,
                              const BasisStatistics& statistics) const {
  const Matrix<double> scaled = basis_in_steps(shape, options.precision);
  std::vector<DomainTrial> tried(options.domain ? 1 : 2);
  parallel_for(tried.size(), trajectories().threads(), [&](std::size_t index) {
    const BasisDomain domain = options.domain.value_or(static_cast<BasisDomain>(index));
    tried[index] = try_domain(scaled, shape, domain, options, statistics);
  });
  CodedBasis best = std::move((tried.back().cost < tried.front().cost ? tried.back() : tried.front()).coded);
  best.basis = trajectory_basis(best.basis, shape.known);
  best.projected = project(best.basis, shape);
  return best;
}

std::unique_ptr<ModelFit> fit_pca(const FitInput& input) {
  Regression regression = input.key ? Regression() : regress_on_references(input);
  Spectrum spectrum = leading_spectrum(input.key ? input.autocorrelation : regression.rest,
                                       negligible_share * input.budget, input.trajectories.threads());
  regression.rest = {};
  return std::make_unique<PcaFit>(input.trajectories, std::move(regression), std::move(spectrum));
}

}  // namespace dynmesh
