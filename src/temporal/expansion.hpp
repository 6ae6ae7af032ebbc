// Every temporal model decodes to the same linear form:
//   position(frame, axis, vertex) = offsets[row] + sum over k of basis[row][k] * features[vertex][k]
// with row = width * frame + axis. Positions have a width of 3, and an attribute one of 1 to 4. FROZEN.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "base/matrix.hpp"
#include "base/memory_limit.hpp"
#include "spatial/statistics.hpp"

namespace dynmesh {

/// The most features that a vertex may have.
inline constexpr std::size_t most_features = 4096;

/// The most numbers that a point may have in a frame.
inline constexpr std::size_t most_width = 4;

struct Expansion {
  std::vector<double> offsets;
  Matrix<double> basis;  ///< Per step. The columns of known features come first.
};

/// What the basis coder has learnt in each of its two domains.
using BasisStatistics = std::array<std::optional<Statistics>, 2>;

/// What both sides know before a model's side data.
struct ModelShape {
  std::size_t frames = 0;
  std::size_t vertices = 0;
  std::size_t rank = 0;  ///< Features that will be coded.
  double step = 1;
  const Matrix<float>& known;        ///< Features from the decoded past, in steps; may have no columns.
  std::uint8_t offset_fineness = 0;  ///< Half octaves by which the offsets' step is finer than usual.
  FormatVersion version = current_version;
  std::size_t width = 3;  ///< Numbers for each point in each frame. Only PCA takes another.

  std::size_t rows() const { return width * frames; }
};

std::vector<double> column_lengths(const Matrix<float>& matrix);

/// Gram-Schmidt by Cholesky factorisation. A column that adds nothing to those before it becomes zero.
Matrix<double> orthonormalised(const Matrix<double>& columns);

}  // namespace dynmesh
