#include "models/models.hpp"

#include "base/invariant.hpp"
#include "models/pca/pca.hpp"
#include "models/poses/poses.hpp"
#include "models/wavelet/wavelet.hpp"
#include "temporal/offsets.hpp"
#include "temporal/reference_features.hpp"

namespace dynmesh {
namespace {

// The stream model differs from PCA only in how the encoder finds its basis.
constexpr auto model_table = std::to_array<TemporalModel>({
    {Method::pca, "pca", false, References::some, decode_pca_basis, principal_features},
    {Method::stream, "stream", true, References::some, decode_pca_basis, principal_features},
    {Method::poses, "poses", false, References::none, decode_pose_basis, principal_features},
    {Method::wavelet, "wavelet", true, References::all, decode_wavelet_basis, last_frame_features},
});

bool has_model(Method method) {
  return method != Method::automatic && method != Method::lossless && method != Method::framewise;
}

}  // namespace

std::span<const TemporalModel> temporal_models() { return model_table; }

const TemporalModel& temporal_model(Method method) {
  const auto found = std::find_if(model_table.begin(), model_table.end(),
                                  [&](const TemporalModel& model) { return model.method == method; });
  DYNMESH_ASSERT(found != model_table.end());
  return *found;
}

bool works_in_blocks(Method method) { return has_model(method) && temporal_model(method).in_blocks; }

std::string_view name(Method method) {
  if (has_model(method)) return temporal_model(method).name;
  return method == Method::automatic ? "auto" : method == Method::lossless ? "lossless" : "framewise";
}

Expansion decode_model(Method method, ByteSpan side, const ModelShape& shape, BasisStatistics& statistics) {
  RangeDecoder coder(side);
  SeriesCoder series;
  Expansion expansion;
  expansion.basis = temporal_model(method).decode_basis(coder, series, shape, statistics);
  SeriesSet offsets(shape.width, shape.frames);
  expansion.offsets = code_offsets(coder, series, shape, offsets);
  return expansion;
}

}  // namespace dynmesh
