#include "encode/partition.hpp"

#include <bit>

#include "base/parallel.hpp"
#include "encode/balanced_patches.hpp"
#include "encode/parameters.hpp"
#include "models/fit/fitters.hpp"
#include "topology/mesh_coder.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

Bytes coded_labels(const Segment& segment, std::uint32_t patches) {
  const Points& points = *segment.points;
  // The traversal's order, so that keeping the input's order changes nothing but the mesh's bytes.
  std::vector<std::uint32_t> order = points.point_of;
  if (!segment.settings.reorder) {
    order = reorder_mesh(segment.mesh).vertex_map;
    for (std::uint32_t& vertex : order) vertex = points.point_of[vertex];
  }
  return encode_labels(points.graph, spatial_clusters(points.graph, order, patches));
}

std::shared_ptr<const Layout> layout_for(const Segment& segment, std::uint32_t patches) {
  const History& history = segment.history;
  const bool same =
      history.layout && history.layout->points == segment.points && history.layout_patches == patches;
  if (!segment.key || same) return history.layout;
  return std::make_shared<const Layout>(segment.mesh, segment.points,
                                        patches == 1 ? Bytes() : coded_labels(segment, patches),
                                        segment.settings.predictor == Predictor::parallelogram);
}

PatchPrecision precision_of(const Segment& segment, const Patch& patch) {
  if (segment.edges.classes.empty()) return {};
  std::vector<std::uint8_t> classes;
  classes.reserve(patch.points.size());
  for (const std::uint32_t point : patch.points) classes.push_back(segment.edges.classes[point]);
  if (*std::max_element(classes.begin(), classes.end()) == 0) classes.clear();
  const Graph& graph = patch.surface.graph();
  return {classes, classes.empty() ? Bytes() : encode_labels(graph, classes), Roughness(graph, classes)};
}

}  // namespace

double likely_patches(double points, double frames) {
  const double by_size = std::max(std::min(points / 400, 4.0), points / 1800);
  return std::clamp(std::min(by_size, points / (1.5 * frames)), 1.0, 16.0);
}

std::vector<std::uint32_t> patch_counts(const Segment& segment) {
  const EncodeSettings& settings = segment.settings;
  if (fitter_for(settings.method).most_frame_clusters != nullptr) return {1};
  if (settings.clusters || works_in_blocks(settings.method)) return {settings.clusters.value_or(1)};
  if (segment.frames.size() == 1 || is_point_cloud(segment.points->graph)) return {1};
  // What suits the first segment with motion suits the rest.
  if (segment.history.chosen_patches) return {*segment.history.chosen_patches};
  const auto likely = std::bit_floor(static_cast<std::uint32_t>(likely_patches(
      static_cast<double>(segment.points->count()), static_cast<double>(segment.frames.size()))));
  const Breadth breadth = search_effort(settings).breadth;
  if (likely == 1 || breadth == Breadth::one) return {likely};
  if (likely == 2 || breadth == Breadth::likely) return {1, likely};
  return {1, likely / 2, likely};
}

Partition partition_segment(const Segment& segment, std::uint32_t patches) {
  Partition partition{layout_for(segment, patches), patches, {}};
  for (const Patch& patch : partition.layout->patches)
    partition.precisions.push_back(precision_of(segment, patch));
  partition.patch_threads =
      (thread_count(segment.settings.threads) + partition.size() - 1) / partition.size();
  return partition;
}

}  // namespace dynmesh
