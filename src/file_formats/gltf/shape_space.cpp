#include "file_formats/gltf/shape_space.hpp"

#include <Eigen/Eigenvalues>
#include <algorithm>
#include <utility>

namespace dynmesh::gltf {
namespace {

/// Directions carried beyond those wanted, so that one which gains weight late is not lost early.
constexpr std::size_t spare_directions = 16;
/// Shapes taken in at once: more is faster and takes more memory.
constexpr std::size_t block_shapes = 48;
/// Rows multiplied at once; they should fit in the cache.
constexpr std::size_t tile_rows = 512;
/// An eigenvalue under this share of the largest is rounding noise.
constexpr double noise_share = 1e-14;

using Columns = std::vector<std::vector<double>>;

Eigen::Map<Eigen::VectorXd> slice(std::vector<double>& column, std::size_t first_row) {
  return {&column[first_row], static_cast<Eigen::Index>(std::min(tile_rows, column.size() - first_row))};
}

Eigen::MatrixXd gather_tile(Columns& columns, std::size_t first_row) {
  Eigen::MatrixXd tile(slice(columns[0], first_row).size(), columns.size());
  for (Eigen::Index c = 0; c < tile.cols(); ++c) tile.col(c) = slice(columns[c], first_row);
  return tile;
}

}  // namespace

void ShapeSpace::add(std::span<const double> shape) {
  columns_.emplace_back(shape.begin(), shape.end());
  const std::size_t carried = most_directions_ + spare_directions;
  if (columns_.size() == carried + block_shapes) reduce_to(carried);
}

std::vector<std::vector<double>> ShapeSpace::finish() {
  reduce_to(most_directions_);
  for (std::vector<double>& column : columns_) {
    Eigen::Map<Eigen::VectorXd>(column.data(), static_cast<Eigen::Index>(size_)).normalize();
  }
  return std::move(columns_);
}

void ShapeSpace::reduce_to(std::size_t count) {
  if (columns_.empty()) return;
  const auto width = static_cast<Eigen::Index>(columns_.size());
  Eigen::MatrixXd gram = Eigen::MatrixXd::Zero(width, width);
  for (std::size_t row = 0; row < size_; row += tile_rows) {
    gram.selfadjointView<Eigen::Lower>().rankUpdate(gather_tile(columns_, row).transpose());
  }
  const Eigen::SelfAdjointEigenSolver<Eigen::MatrixXd> solver(gram);
  const Eigen::VectorXd& ascending = solver.eigenvalues();
  const Eigen::Index kept = std::min(static_cast<Eigen::Index>(count),
                                     (ascending.array() > noise_share * ascending[width - 1]).count());
  const Eigen::MatrixXd mixing = solver.eigenvectors().rightCols(kept).rowwise().reverse();
  for (std::size_t row = 0; row < size_; row += tile_rows) {
    const Eigen::MatrixXd mixed = gather_tile(columns_, row) * mixing;
    for (Eigen::Index c = 0; c < kept; ++c) slice(columns_[c], row) = mixed.col(c);
  }
  columns_.resize(kept);
}

}  // namespace dynmesh::gltf
