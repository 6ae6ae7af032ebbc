#include "encode/search/search.hpp"

#include <numeric>

#include "encode/search/model_selection.hpp"
#include "encode/search/tuning.hpp"
#include "models/fit/fitters.hpp"

namespace dynmesh {
namespace {

RateControl brought_to_target(RateControl control, const SearchEffort& effort, bool is_sample) {
  constexpr double rough_tolerance = 0.1;  // Near enough for a search that will move on from here.
  const Target target = control.target();
  if (effort.tuning != Tuning::none) tune(control, effort.tuning);
  if (effort.trellis) control.use_trellis();
  const bool is_final = target.traits().is_strict && !is_sample;
  control.land(is_final ? std::max(effort.tolerance, target.leeway) : rough_tolerance);
  if (target.max_error) control.balance_corrections();
  return control;
}

bool is_better(const RateControl& challenger, const Trial& other) {
  const std::optional<Trial>& trial = challenger.best();
  const Target& target = challenger.target();
  if (!trial) return false;
  if (!target.traits().limits_size) return trial->bytes < other.bytes;
  return target.usage(trial->errors, trial->bytes) <= 1 && trial->errors.squared < other.errors.squared;
}

/// Other partitions that get a trial, given the best model on the usual one.
std::vector<Partition> rival_partitions(const Segment& segment, const Target& target,
                                        const RegionPatches& patches, Method best) {
  const Partition& usual = patches.open->partition;
  const Breadth breadth = search_effort(segment.settings).breadth;
  const bool free = segment.key && !segment.settings.clusters && !works_in_blocks(segment.settings.method);
  // A rival is open beside the best partition so far.
  const bool fits = patches.open->is_whole() && segment.regions.list.size() == 1 &&
                    segment.memory.holds_all(2 * segment.points->count(), usual.size() + 1, segment.rows(),
                                             segment.store.is_spooled());
  if (breadth == Breadth::one || !free || !fits) return {};
  std::vector<Partition> rivals;
  const auto add = [&](Partition partition) {
    const auto same = [&](const Partition& other) {
      return other.layout->label_bytes == partition.layout->label_bytes;
    };
    if (!same(usual) && std::none_of(rivals.begin(), rivals.end(), same))
      rivals.push_back(std::move(partition));
  };
  // The estimate that chose the patches is PCA's, and says little of other models or of small segments.
  if (breadth == Breadth::all || best != fitter_for(segment.settings.method).method || is_small(segment))
    add(single_patch(segment));
  for (const double basis_weight : {0.5, 0.75, 1.5}) {
    if (breadth == Breadth::all) add(partition_segment(segment, target, basis_weight));
  }
  return rivals;
}

RegionSearch search_region(const Segment& segment, const Target& target, const Partition& partition,
                           std::size_t region) {
  const Method method = segment.key ? segment.settings.method : segment.history.method;
  RegionPatches patches = open_region(segment, partition, region);
  const Target own = open_target(patches, target);
  Candidate best = select_model(segment, own, patches.open, method);
  for (const Partition& rival : rival_partitions(segment, target, patches, best.control.model().method)) {
    std::vector<std::size_t> all(rival.size());
    std::iota(all.begin(), all.end(), 0);
    Candidate candidate =
        select_model(segment, own, open_patches(segment, rival, all, segment.settings.threads), method);
    if (candidate.score < best.score) best = std::move(candidate);
    patches.open = best.control.model().open;
  }
  const SearchEffort effort = search_effort(segment.settings);
  RateControl winner = brought_to_target(std::move(best.control), effort, !patches.others.empty());

  // With few points the basis is most of the file, and tuning it can win the lead back for the first model.
  const Method first = fitter_for(method).method;
  if (winner.best() && winner.model().method != first && effort.tuning != Tuning::none && is_small(segment)) {
    RateControl tuned =
        brought_to_target(select_model(segment, own, patches.open, first).control, effort, false);
    if (is_better(tuned, *winner.best())) winner = std::move(tuned);
  }
  return {segment, std::move(patches), std::move(winner)};
}

/// Puts each patch's vertices side by side in the spool, so that opening a patch reads only those.
void arrange_spool(const Segment& segment, const Partition& partition) {
  constexpr std::size_t least_patches = 4;  // With fewer, reading everything for each is as quick.
  if (!segment.store.is_spooled() || partition.size() < least_patches) return;
  const Points& points = *segment.points;
  std::vector<std::uint32_t> order;
  order.reserve(points.point_of.size());
  for (const Patch& patch : partition.layout->patches) {
    for (const std::uint32_t point : patch.points) order.push_back(points.vertex_of[point]);
  }
  for (std::uint32_t vertex = 0; vertex < points.point_of.size(); ++vertex) {
    if (points.representatives[vertex] != vertex) order.push_back(vertex);
  }
  segment.store.arrange(order, segment.memory.frame_threads(true));
}

}  // namespace

Search search_segment(const Segment& segment, const Target& target, const Partition& partition) {
  arrange_spool(segment, partition);
  segment.progress.reach(Pass::search, 0);
  Search search;
  for (std::size_t region = 0; region < segment.regions.list.size(); ++region)
    search.regions.push_back(
        search_region(segment, region_target(segment, target, region), partition, region));
  search.partition = search.regions[0].control().model().open->partition;
  return search;
}

}  // namespace dynmesh
