// The mean trajectory, with which every model's side data ends. FROZEN.
#pragma once

#include <cmath>

#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// An error in the mean moves every vertex, so it needs a finer step than a feature.
inline double offset_step(const ModelShape& shape) {
  return shape.step / std::sqrt(static_cast<double>(std::uint64_t{shape.vertices} << shape.offset_fineness));
}

/// `axes` holds each axis over time, in units of `offset_step`.
template <class Coder>
std::vector<double> code_offsets(Coder& coder, SeriesCoder& series, const ModelShape& shape,
                                 SeriesSet& axes) {
  axes.code(coder, series);
  std::vector<double> offsets(shape.rows());
  for (std::size_t row = 0; row < offsets.size(); ++row)
    offsets[row] = axes.values[row % shape.width][row / shape.width] * offset_step(shape);
  return offsets;
}

}  // namespace dynmesh
