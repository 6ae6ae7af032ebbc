#include "models/pca/pca.hpp"

#include "temporal/basis_coder.hpp"

namespace dynmesh {

Matrix<double> trajectory_basis(const Matrix<double>& decoded, const Matrix<float>& known) {
  const std::vector<double> lengths = column_lengths(known);
  Matrix<double> basis(decoded.rows(), decoded.columns());
  for (std::size_t row = 0; row < basis.rows(); ++row) {
    for (std::size_t k = 0; k < lengths.size(); ++k)
      basis[row][k] = lengths[k] > 1 ? decoded[row][k] / lengths[k] : 0;
  }
  paste(basis, lengths.size(),
        orthonormalised(columns_of(decoded, lengths.size(), decoded.columns() - lengths.size())));
  return basis;
}

Matrix<double> decode_pca_basis(RangeDecoder& coder, SeriesCoder& /*series*/, const ModelShape& shape,
                                BasisStatistics& statistics) {
  if (shape.rank > shape.rows()) throw_damaged("a basis has more vectors than dimensions");
  const std::size_t columns = shape.known.columns() + shape.rank;
  return trajectory_basis(decode_basis(coder, shape, columns, statistics), shape.known);
}

}  // namespace dynmesh
