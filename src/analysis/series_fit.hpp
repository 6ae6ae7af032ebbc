// The encoder's half of temporal/series.hpp.
#pragma once

#include "temporal/expansion.hpp"
#include "temporal/series.hpp"

namespace dynmesh {

/// Gives each series the predictor that should cost least.
void fit_predictors(SeriesSet& set);

/// Writes a mean trajectory and returns it as decoded.
std::vector<double> encode_offsets(RangeEncoder& coder, SeriesCoder& series, const ModelShape& shape,
                                   std::span<const double> centroids);

}  // namespace dynmesh
