// From a temporal model's side data to its expansion, and from one block to the next.
#pragma once

#include "dynmesh/settings.hpp"
#include "temporal/expansion.hpp"

namespace dynmesh {

/// Whether a method's segments may lean on the one before.
inline bool is_chained(Method method) { return method == Method::stream || method == Method::wavelet; }

Expansion decode_model(Method method, ByteSpan side, const ModelShape& shape, BasisStatistics& statistics);

/// What the next block of a chained method knows of each vertex, in steps of this block.
Matrix<float> carried_features(Method method, const Expansion& expansion, const Matrix<float>& features,
                               std::size_t known);

}  // namespace dynmesh
