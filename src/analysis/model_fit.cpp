#include "analysis/model_fit.hpp"

#include "base/product.hpp"

namespace dynmesh {

Matrix<double> ModelFit::project(const Matrix<double>& basis, const ModelShape& shape) const {
  return product(trajectories_.centred(), columns_of(basis, shape.known.columns(), shape.rank),
                 trajectories_.threads());
}

Matrix<float> ModelFit::features(const CodedBasis& coded_basis, const Expansion& expansion,
                                 const ModelShape& shape) const {
  const Matrix<double>& projected = coded_basis.projected;
  const std::size_t known = shape.known.columns();
  const Matrix<double> coded = columns_of(expansion.basis, known, shape.rank);

  // The decoded offsets miss the centroids a little, and the features make up for what they can of that.
  Matrix<double> missed(1, coded.rows());
  for (std::size_t row = 0; row < coded.rows(); ++row)
    missed[0][row] = trajectories_.centroids()[row] - expansion.offsets[row];
  missed = product(missed, coded);
  const Matrix<double> explained =
      known == 0 ? Matrix<double>()
                 : product(converted<double>(shape.known),
                           transposed_product(columns_of(expansion.basis, 0, known), coded));
  Matrix<float> features(projected.rows(), known + shape.rank);
  paste(features, 0, shape.known);
  for (std::size_t row = 0; row < features.rows(); ++row) {
    for (std::size_t k = 0; k < shape.rank; ++k) {
      features[row][known + k] = static_cast<float>((projected[row][k] + missed[0][k]) / shape.step -
                                                    (known == 0 ? 0 : explained[row][k]));
    }
  }
  return features;
}

}  // namespace dynmesh
