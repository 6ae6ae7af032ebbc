#include "models/models.hpp"

#include "models/pca/pca.hpp"
#include "models/poses/poses.hpp"
#include "models/stream/past.hpp"
#include "models/wavelet/wavelet.hpp"
#include "temporal/basis_coder.hpp"
#include "temporal/offsets.hpp"

namespace dynmesh {

Expansion decode_model(Method method, ByteSpan side, const ModelShape& shape, BasisStatistics& statistics) {
  RangeDecoder coder(side);
  SeriesCoder series;
  Expansion expansion;
  if (method == Method::poses) {
    PoseModel model;
    expansion.basis = code_poses(coder, series, shape, model, nullptr);
  } else if (method == Method::wavelet) {
    std::vector<std::uint32_t> band_steps;
    expansion.basis = code_wavelet(coder, shape, band_steps);
  } else {
    if (shape.rank > 3 * shape.frames) throw_damaged("a basis has more vectors than dimensions");
    const std::size_t columns = shape.known.columns() + shape.rank;
    expansion.basis = trajectory_basis(decode_basis(coder, shape.frames, columns, statistics), shape.known);
  }
  SeriesSet offsets(3, shape.frames);
  expansion.offsets = code_offsets(coder, series, shape, offsets);
  return expansion;
}

Matrix<float> carried_features(Method method, const Expansion& expansion, const Matrix<float>& features,
                               std::size_t known) {
  return method == Method::wavelet ? last_frame_features(expansion, features)
                                   : leading_features(features, known);
}

}  // namespace dynmesh
