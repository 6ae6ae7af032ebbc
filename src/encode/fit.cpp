#include "encode/fit.hpp"

#include "base/parallel.hpp"
#include "base/product.hpp"
#include "models/fit/fitters.hpp"

namespace dynmesh {

std::shared_ptr<const PatchData> gather_patches(const Segment& segment, Partition partition) {
  const std::size_t count = partition.size();
  const unsigned threads = partition.patch_threads;
  PatchData data{std::move(partition), {}, std::vector<Matrix<double>>(count)};
  data.trajectories.resize(count);
  parallel_for(count, segment.settings.threads, [&](std::size_t index) {
    std::vector<std::uint32_t> vertices = data.partition[index].points;
    for (std::uint32_t& point : vertices) point = segment.points->vertex_of[point];
    data.trajectories[index] = std::make_unique<const Trajectories>(segment.frames, vertices, threads);
    if (!fitter_for(segment.settings.method).needs_autocorrelation) return;
    const Matrix<double>& centred = data.trajectories[index]->centred();
    const std::optional<Roughness>& roughness = data.partition.precisions[index].roughness;
    data.autocorrelations[index] = roughness ? roughness->products(centred, threads) : gram(centred, threads);
  });
  return std::make_shared<const PatchData>(std::move(data));
}

std::shared_ptr<const FittedModel> fit_model(const Segment& segment, const Target& target,
                                             std::shared_ptr<const PatchData> data, Method method,
                                             std::uint32_t frame_clusters) {
  FittedModel model{method, std::move(data), {}};
  model.fits.resize(model.partition().size());
  const History& history = segment.history;
  parallel_for(model.fits.size(), segment.settings.threads, [&](std::size_t index) {
    const Trajectories& trajectories = *model.data->trajectories[index];
    const double budget = segment.coded_part(target.squared_error()) *
                          static_cast<double>(trajectories.vertices()) / segment.mesh.vertex_count;
    const Matrix<float> no_reference(trajectories.vertices(), 0);
    const Subspace no_subspace;
    model.fits[index] = fitter_for(method).fit(
        {trajectories, model.data->autocorrelations[index], model.partition()[index].surface.graph(),
         segment.settings, budget, frame_clusters, segment.key,
         segment.key ? no_reference : history.references[index].features,
         segment.key ? no_subspace : history.subspaces[index]});
  });
  return std::make_shared<const FittedModel>(std::move(model));
}

Target allowing_for_rank(Target target, const Segment& segment, const FittedModel& model) {
  constexpr double headroom = 1.2;  // Leaves quantisation a share of the error too, which saves bits.
  const EncodeSettings& settings = segment.settings;
  if (!settings.rank || settings.kg || target.metric != Metric::squared_error) return target;
  const double repeats =
      segment.samples() / static_cast<double>(segment.frames.size() * segment.points->count());
  for (const auto& fit : model.fits) target.limit += headroom * fit->subspace().tail * repeats;
  return target;
}

}  // namespace dynmesh
