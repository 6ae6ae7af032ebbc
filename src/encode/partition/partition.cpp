#include "encode/partition/partition.hpp"

#include "encode/parameters.hpp"
#include "encode/partition/motion_tree.hpp"
#include "metrics/nearness.hpp"
#include "models/fit/fitters.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// How many patches a region should have, where that is not a matter of cost.
std::optional<std::size_t> given_count(const Segment& segment, bool largest_region) {
  const EncodeSettings& settings = segment.settings;
  if (fitter_for(settings.method).most_frame_clusters != nullptr) return 1;
  if (settings.clusters) return largest_region ? *settings.clusters : 1;
  if (works_in_blocks(settings.method) || segment.coded_frames == 1) return 1;
  // Loose points and strands have to be placed anew in each patch, which costs more than a lower rank saves.
  if (is_fragmented(segment.points->graph)) return 1;
  return std::nullopt;
}

/// Per point of `members`, its patch within the region.
std::vector<std::uint8_t> split_region(const Segment& segment, const Target& target,
                                       std::span<const std::uint32_t> members, PatchBounds bounds,
                                       double basis_weight) {
  // More samples place the borders more exactly, and take longer.
  constexpr std::size_t usual_samples = 16384;
  constexpr std::size_t samples_per_patch = 256;
  const std::size_t needed = (members.size() - 1) / bounds.most_points + 1;
  // Uneven halves take about twice as many splits to fit memory as even ones would.
  if (bounds.count && needed > 1) bounds.count = std::max(*bounds.count, 2 * needed);
  if (bounds.count == 1U || bounds.most_patches == 1) return std::vector<std::uint8_t>(members.size());

  constexpr double bytes_per_sample = 6000;  // The sample, and the copies that moving a border takes.
  const auto fitting =
      static_cast<std::size_t>(segment.memory.work(segment.store.is_spooled()) / bytes_per_sample);
  const MotionSample sample = sample_motion(
      segment, members,
      std::clamp(fitting, samples_per_patch,
                 std::max(usual_samples, samples_per_patch * std::min(needed, bounds.most_patches))));
  const PatchCost cost(sample, segment, target, basis_weight);
  if (cost.is_saturated() && !bounds.count) {
    // Clips of such a high rank are smallest with patches of a few times as many points as a basis has rows.
    constexpr double points_per_frame = 8;
    constexpr double least_points = 1000;
    const double suited = basis_weight * std::max(least_points, points_per_frame * segment.coded_frames);
    bounds.most_points = std::min(bounds.most_points, static_cast<std::size_t>(suited));
  }
  const auto patches = split_by_motion(sample, cost, bounds, segment.settings.threads);
  std::vector<std::uint8_t> patch_of(sample.points.size());
  for (std::size_t patch = 0; patch < patches.size(); ++patch) {
    for (const std::uint32_t member : patches[patch]) patch_of[member] = static_cast<std::uint8_t>(patch);
  }
  std::vector<std::uint8_t> labels(members.size());
  for (std::size_t i = 0; i < labels.size(); ++i) labels[i] = patch_of[sample.sample_of[i]];
  return labels;
}

Partition laid_out(const Segment& segment, std::span<const std::uint8_t> labels,
                   std::vector<std::uint8_t> regions) {
  const Bytes coded = regions.size() == 1 ? Bytes() : encode_labels(segment.points->graph, labels);
  const bool triangles = segment.settings.predictor == Predictor::parallelogram;
  const std::shared_ptr<const Layout>& earlier = segment.history.layout;
  const bool same = earlier && earlier->points == segment.points && earlier->label_bytes == coded;
  return {same ? earlier : std::make_shared<const Layout>(segment.mesh, segment.points, coded, triangles),
          std::move(regions)};
}

}  // namespace

Partition partition_segment(const Segment& segment, const Target& target, double basis_weight) {
  if (!segment.key) return {segment.history.layout, segment.history.patch_regions};
  const std::size_t points = segment.points->count();
  std::vector<std::vector<std::uint32_t>> members(segment.regions.list.size());
  for (std::uint32_t point = 0; point < points; ++point)
    members[segment.regions.region_of(point)].push_back(point);
  const auto largest =
      std::max_element(members.begin(), members.end(), [](auto& a, auto& b) { return a.size() < b.size(); });

  std::vector<std::uint8_t> labels(points);
  std::vector<std::uint8_t> regions;
  for (std::size_t region = 0; region < members.size(); ++region) {
    const std::vector<std::uint32_t>& own = members[region];
    const PatchBounds bounds{segment.memory.most_patch_points(segment.rows(), segment.store.is_spooled()),
                             1 + (most_patches - members.size()) * own.size() / points,
                             given_count(segment, &own == &*largest),
                             search_effort(segment.settings).settles_borders};
    const std::vector<std::uint8_t> local =
        split_region(segment, region_target(segment, target, region), own, bounds, basis_weight);
    for (std::size_t i = 0; i < own.size(); ++i)
      labels[own[i]] = static_cast<std::uint8_t>(regions.size() + local[i]);
    regions.insert(regions.end(), *std::max_element(local.begin(), local.end()) + 1, region);
  }
  segment.progress.reach(Pass::partition, 0.5);
  return laid_out(segment, labels, std::move(regions));
}

Partition single_patch(const Segment& segment) {
  DYNMESH_ASSERT(segment.key && segment.regions.list.size() == 1);
  return laid_out(segment, {}, {0});
}

}  // namespace dynmesh
