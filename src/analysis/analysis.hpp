// The encoder's half of a temporal model. The costly decomposition is done once; rate control then asks
// for a plan at each step that it tries.
#pragma once

#include <memory>

#include "analysis/trajectories.hpp"
#include "temporal/basis_coder.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// The squared error, in steps, that a bit removes from a uniform quantiser: 2 ln 2 / 12.
inline constexpr double high_rate_bit_price = 0.1155;

/// Components that together hold this share of the error allowed are never worth finding.
inline constexpr double negligible_share = 0.01;

struct BasisOptions {
  std::optional<BasisDomain> domain;  ///< If unset, both are tried.
  double precision = 0.65;            ///< Relative to the features'. Below 1, since only the span counts.
  ResidualCoding coding = ResidualCoding::binary;

  /// A coded basis serves steps within this factor of its own, since only its span counts. That saves time,
  /// and makes the error a smooth function of the step.
  double reach = 1.1;

  bool reaches(double coded_step, double step) const {
    return std::max(step / coded_step, coded_step / step) <= reach;
  }
  bool operator==(const BasisOptions&) const = default;
};

struct PlanRequest {
  double step = 1;
  std::size_t rank = 0;  ///< A model may round it up.
  const Matrix<float>& known;
  BasisOptions basis;
};

struct Plan {
  Bytes side;
  Expansion expansion;
  Matrix<float> features;         ///< Known ones first; the others are what the spatial coder aims at.
  std::vector<double> side_bits;  ///< What each coded feature costs in side data.
  std::optional<BasisDomain> domain;
};

class Analysis {
 public:
  virtual ~Analysis() = default;
  /// The sum of squares of each feature that could be coded, in coding order.
  virtual const std::vector<double>& energies() const = 0;
  /// How many features it takes from the block before.
  virtual std::size_t known() const { return 0; }
  /// Set where the rank is not rate control's to choose.
  virtual std::optional<std::size_t> fixed_rank() const { return std::nullopt; }
  /// `statistics` must start the same in every call.
  virtual Plan plan(const PlanRequest& request, BasisStatistics& statistics) const = 0;
};

/// Gives each series the predictor that should cost least.
void fit_predictors(SeriesSet& set);

/// Writes the mean trajectory and returns it as decoded.
std::vector<double> encode_offsets(RangeEncoder& coder, SeriesCoder& series, const ModelShape& shape,
                                   std::span<const double> centroids);

/// Along the basis's coded columns, which are orthonormal, in model units.
Matrix<double> project(const Trajectories& trajectories, const Matrix<double>& basis,
                       const ModelShape& shape);

/// The features that reproduce `trajectories` best, from what `project` gave.
Matrix<float> features_for(const Matrix<double>& projected, const Trajectories& trajectories,
                           const Expansion& expansion, const ModelShape& shape);

}  // namespace dynmesh
