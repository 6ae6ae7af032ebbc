#include "models/fit/fitters.hpp"

#include "base/invariant.hpp"
#include "models/pca/fit/pca_fit.hpp"
#include "models/poses/fit/pose_fit.hpp"
#include "models/stream/fit/stream_fit.hpp"
#include "models/wavelet/fit/wavelet_fit.hpp"

namespace dynmesh {
namespace {

constexpr auto fitter_table = std::to_array<Fitter>({
    {.method = Method::pca, .fit = fit_pca, .needs_autocorrelation = true},
    {.method = Method::stream, .fit = fit_stream},
    {.method = Method::poses,
     .fit = fit_poses,
     .needs_autocorrelation = true,
     .most_frame_clusters = most_useful_pose_clusters,
     .suits = [](std::size_t, std::size_t, bool) { return true; },
     .has_more_features = true},
    // Wavelets have no basis to send, which tells only where the frames outnumber the points.
    {.method = Method::wavelet,
     .fit = fit_wavelet,
     .anchor_frames = 1,
     .suits = [](std::size_t points, std::size_t frames, bool small) { return frames > points || small; }},
});

}  // namespace

std::span<const Fitter> fitters() { return fitter_table; }

const Fitter& fitter_for(Method method) {
  const auto found = std::find_if(fitter_table.begin(), fitter_table.end(), [&](const Fitter& fitter) {
    return fitter.method == method || method == Method::automatic;
  });
  DYNMESH_ASSERT(found != fitter_table.end());
  return *found;
}

}  // namespace dynmesh
