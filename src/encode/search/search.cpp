#include "encode/search/search.hpp"

#include "base/tune.hpp"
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

/// Whether the whole mesh as one patch gets a trial too. Only then can another temporal model win.
bool tries_single_patch(const Segment& segment, const RegionPatches& patches) {
  return knob("ONE", 1) > 0 && segment.key && !segment.settings.clusters &&
         segment.regions.list.size() == 1 && patches.open->patches.size() > 1 && patches.others.empty() &&
         search_effort(segment.settings).breadth != Breadth::one &&
         segment.memory.holds_all(2 * segment.points->count(), patches.open->patches.size() + 1,
                                  segment.coded_frames, segment.store.is_spooled());
}

RegionSearch search_region(const Segment& segment, const Target& target, const Partition& partition,
                           std::size_t region) {
  const Method method = segment.key ? segment.settings.method : segment.history.method;
  RegionPatches patches = open_region(segment, partition, region);
  const Target own = open_target(patches, target);
  Candidate best = select_model(segment, own, patches.open, method);
  if (tries_single_patch(segment, patches)) {
    const std::size_t only = 0;
    const auto whole = open_patches(segment, single_patch(segment), {&only, 1}, segment.settings.threads);
    Candidate single = select_model(segment, own, whole, method);
    if (single.score < best.score) {
      best = std::move(single);
      patches.open = whole;
    }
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
