// The encoder's half of trajectory-space PCA.
#pragma once

#include "analysis/model_fit.hpp"
#include "analysis/regression.hpp"

namespace dynmesh {

/// A spectrum of what the regression on the reference features leaves of the trajectories.
class PcaFit : public ModelFit {
 public:
  PcaFit(const Trajectories& trajectories, Regression regression, Spectrum spectrum)
      : ModelFit(trajectories), regression_(std::move(regression)), spectrum_(std::move(spectrum)) {}

  const std::vector<double>& energies() const override { return spectrum_.values; }
  std::size_t known() const override { return regression_.trajectories.columns(); }
  CodedBasis code_basis(const ModelShape& shape, const BasisOptions& options,
                        const BasisStatistics& statistics) const override;
  bool can_reuse(const CodedBasis& coded, const BasisOptions& options) const override {
    // The columns of known features are scaled by the step, so they serve no other.
    return known() == 0 && coded.options == options;
  }

 private:
  Matrix<double> known_trajectories(std::size_t rank, std::vector<double>& energies) const;
  Matrix<double> basis_in_steps(const ModelShape& shape, double precision) const;

  Regression regression_;
  Spectrum spectrum_;
};

std::unique_ptr<ModelFit> fit_pca(const FitInput& input);

}  // namespace dynmesh
