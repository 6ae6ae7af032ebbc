#include "encode/search/fit.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "encode/parameters.hpp"
#include "models/fit/fitters.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

void set_precision(const Segment& segment, std::span<const std::uint32_t> members, OpenPatch& patch) {
  const std::vector<std::uint8_t>& all = segment.sted ? segment.edges.classes : segment.regions.classes;
  if (!all.empty() &&
      std::any_of(members.begin(), members.end(), [&](auto point) { return all[point] > 0; })) {
    for (const std::uint32_t point : members) patch.classes.push_back(all[point]);
    patch.coded_classes = encode_labels(patch.surface.graph(), patch.classes);
  }
  patch.norm = segment.sted ? ErrorNorm::across_edges(patch.surface.graph(), patch.classes)
                            : ErrorNorm::by_point(members.size(), patch.classes);
  double weight = 0;
  for (const std::uint32_t point : members) {
    const double copies = segment.copies.empty() ? 1 : segment.copies[point];
    const bool pinned = !segment.pinned.empty() && segment.pinned[point];
    patch.vertices += copies;
    weight += segment.regions.weight(point);
    patch.weights.push_back(static_cast<float>((pinned ? -copies : copies) * segment.regions.weight(point)));
  }
  // An offset's error moves every point, so it has to suit the fine ones.
  patch.offset_fineness =
      static_cast<std::uint8_t>(std::lround(std::log2(weight / static_cast<double>(members.size()))));
}

std::unique_ptr<const OpenPatch> open_patch(const Segment& segment, const Partition& partition,
                                            std::size_t index, unsigned threads) {
  std::vector<std::uint32_t> vertices = partition[index].points;
  for (std::uint32_t& point : vertices) point = segment.points->vertex_of[point];
  const auto read = [&](std::size_t frame, std::span<double> positions) {
    segment.store.gather(frame, vertices, positions);
  };
  OpenPatch patch{index,
                  partition[index].surface,
                  {vertices.size(), segment.coded_frames, read, threads, segment.store.width()}};
  set_precision(segment, partition[index].points, patch);
  patch.most_sampled = search_effort(segment.settings).most_sampled_points;
  if (segment.key && fitter_for(segment.settings.method).needs_autocorrelation)
    patch.autocorrelation = patch.norm.products(patch.trajectories.centred(), patch.most_sampled, threads);
  return std::make_unique<const OpenPatch>(std::move(patch));
}

}  // namespace

std::shared_ptr<const OpenPatches> open_patches(const Segment& segment, const Partition& partition,
                                                std::span<const std::size_t> indices, unsigned threads) {
  OpenPatches open{partition, {}, threads};
  open.patches.resize(indices.size());
  const auto each = static_cast<unsigned>((thread_count(threads) + indices.size() - 1) / indices.size());
  parallel_for(indices.size(), threads,
               [&](std::size_t i) { open.patches[i] = open_patch(segment, partition, indices[i], each); });
  return std::make_shared<const OpenPatches>(std::move(open));
}

std::shared_ptr<const FittedModel> fit_model(const Segment& segment, const Target& target,
                                             std::shared_ptr<const OpenPatches> open, Method method,
                                             std::uint32_t frame_clusters) {
  FittedModel model{method, frame_clusters, std::move(open), {}};
  model.fits.resize(model.open->patches.size());
  const History& history = segment.history;
  parallel_for(model.fits.size(), model.open->threads, [&](std::size_t i) {
    const OpenPatch& patch = *model.open->patches[i];
    const Trajectories& trajectories = patch.trajectories;
    const auto points = static_cast<double>(trajectories.vertices());
    const double budget = target.squared_error() / target.samples * points * segment.coded_frames;
    const auto autocorrelate = [&](const Matrix<double>& rows) {
      return patch.norm.products(rows, patch.most_sampled, trajectories.threads());
    };
    const Matrix<float> no_reference(trajectories.vertices(), 0);
    const Subspace no_subspace;
    model.fits[i] = fitter_for(method).fit(
        {trajectories, patch.autocorrelation, autocorrelate, patch.surface.graph(), segment.settings, budget,
         frame_clusters, segment.key, segment.key ? no_reference : history.references[patch.index].features,
         segment.key ? no_subspace : history.subspaces[patch.index],
         !rank_sets_quality(segment.settings) && !target.traits().limits_size});
  });
  return std::make_shared<const FittedModel>(std::move(model));
}

Target allowing_for_rank(Target target, const Segment& segment, const FittedModel& model) {
  if (!rank_sets_quality(segment.settings)) return target;
  for (std::size_t i = 0; i < model.fits.size(); ++i) {
    constexpr double headroom = 1.2;  // Leaves quantisation a share of the error too, which saves bits.
    const OpenPatch& patch = *model.open->patches[i];
    const double repeats = patch.vertices * segment.length /
                           static_cast<double>(segment.coded_frames * patch.trajectories.vertices());
    target.limit += headroom * model.fits[i]->subspace().tail * repeats;
  }
  return target;
}

}  // namespace dynmesh
