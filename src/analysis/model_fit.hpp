// The encoder's half of a temporal model. Fitting does the costly decomposition once for each patch. The
// search then asks the fit for a basis and for features at each rank and step that it tries.
#pragma once

#include <memory>

#include "analysis/trajectories.hpp"
#include "dynmesh/settings.hpp"
#include "linear_algebra/eigen.hpp"
#include "mesh/graph.hpp"
#include "temporal/basis_coder.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// The squared error, in steps, that a bit removes from a uniform quantiser: 2 ln 2 / 12.
inline constexpr double high_rate_bit_price = 0.1155;

/// Components that together hold this share of the error allowed are never worth finding. A smaller share
/// only slows the fit.
inline constexpr double negligible_share = 0.03;

/// The leading components of one block, from which a model that tracks them starts in the next.
struct Subspace {
  Spectrum spectrum;
  double tail = 0;       ///< The energy that it leaves out.
  bool tracked = false;  ///< If not, it was found by direct decomposition.
};

/// What a model is fitted to. The trajectories must outlive the fit; the rest need not.
struct FitInput {
  const Trajectories& trajectories;
  const Matrix<double>&
      autocorrelation;  ///< Empty unless the model's `Fitter` asks for it, in a key segment.
  /// Gives the same of any matrix with a row for each point, in the norm that the target needs.
  std::function<Matrix<double>(const Matrix<double>&)> autocorrelate;
  const Graph& graph;
  const EncodeSettings& settings;
  double budget = 0;  ///< The squared error that the patch may have in all, or 0 if that is not known.
  std::uint32_t frame_clusters = 1;
  bool key = true;
  const Matrix<float>& reference;  ///< The previous segment's features. A key segment has no columns.
  const Subspace& subspace;        ///< The previous segment's.
  bool rank_may_grow = false;  ///< An error target was stated, and comes before a rank that was asked for.
};

struct BasisOptions {
  std::optional<BasisDomain> domain;  ///< If unset, both are tried.
  /// Relative to the features' precision. It trades the basis's bits against the features' error, and is
  /// below 1 because only the basis's span counts.
  double precision = 0.85;
  ResidualCoding coding = ResidualCoding::binary;
  /// A coded basis serves steps within this factor of its own. That saves time and makes the error a smooth
  /// function of the step, for a basis that is slightly too fine or too coarse.
  double reach = 1.1;

  bool reaches(double coded_step, double step) const {
    return std::max(step / coded_step, coded_step / step) <= reach;
  }
  bool operator==(const BasisOptions&) const = default;
};

/// A basis that has been written and decoded again. It is the costly part of a trial, so trials share it.
struct CodedBasis {
  std::size_t rank = 0;
  double step = 1;
  BasisOptions options;  ///< With the domain that was chosen.
  RangeEncoder coder;    ///< The coders as they stand after the basis, ready for the offsets.
  SeriesCoder series;
  BasisStatistics statistics;
  Matrix<double> basis;
  std::vector<double> bits;  ///< What each coded component costs in side data.
  Matrix<double> projected;  ///< The trajectories along the coded components, in model units.
};

class ModelFit {
 public:
  explicit ModelFit(const Trajectories& trajectories) : trajectories_(trajectories) {}
  virtual ~ModelFit() = default;

  const Trajectories& trajectories() const { return trajectories_; }

  /// The sum of squares of each feature that could be coded, in coding order.
  virtual const std::vector<double>& energies() const = 0;
  /// How many reference features it takes from the segment before.
  virtual std::size_t known() const { return 0; }
  /// Set where the rank is not the search's to choose.
  virtual std::optional<std::size_t> fixed_rank() const { return std::nullopt; }
  /// The least rank from `wanted` on that the model can code.
  virtual std::size_t possible_rank(std::size_t wanted) const { return wanted; }
  /// What the next segment's fit starts from.
  virtual Subspace subspace() const { return {}; }

  virtual CodedBasis code_basis(const ModelShape& shape, const BasisOptions& options,
                                const BasisStatistics& statistics) const = 0;
  /// Whether `coded`, which has the right rank and a step within reach, can stand for a new basis.
  virtual bool can_reuse(const CodedBasis& coded, const BasisOptions& options) const = 0;

  /// What the offsets should be: by default, the mean trajectory.
  virtual std::span<const double> offsets() const { return trajectories_.centroids(); }
  /// The features that reproduce the trajectories best, with the known ones first. By default they come
  /// from `coded.projected`, which suits any basis whose coded columns are orthonormal.
  virtual Matrix<float> features(const CodedBasis& coded, const Expansion& expansion,
                                 const ModelShape& shape) const;

 protected:
  /// For `CodedBasis::projected`.
  Matrix<double> project(const Matrix<double>& basis, const ModelShape& shape) const;

 private:
  const Trajectories& trajectories_;
};

}  // namespace dynmesh
