#include "encode/segment_encoder.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "encode/lossless_segment.hpp"
#include "encode/parameters.hpp"
#include "encode/prepare/prepare.hpp"
#include "encode/search/search.hpp"
#include "encode/write/ruined_parts.hpp"
#include "encode/write/sted_share.hpp"
#include "encode/write/write.hpp"

namespace dynmesh {
namespace {

/// From this many bits per vertex and frame on, lossless coding may be the smaller, and is tried too.
constexpr double lossless_rival_bpfv = 6;
/// Bounds the time spent on a target that the search's estimates keep missing.
constexpr int most_writes = 6;

struct Lossy {
  CodedPatches patches;
  WrittenSegment written;
};

/// The search steers by each patch's own error. This writes and measures the whole segment, and sends a
/// region back to its search if the result misses its target, or falls well short of it.
std::optional<Lossy> write_to_target(const Segment& segment, const Target& target, Search& search) {
  const double shortfall = std::max(target.leeway, search_effort(segment.settings).tolerance) * 1.15;
  // The search estimates a squared error closely. A usage far below 1 therefore means that most points are
  // pinned and have no error, and a coarser step would gain nothing.
  const double least_usage = target.is_sum_over_patches() ? 0.85 : 0;
  // A sample is searched for a stand-in of any other target, which takes more rounds to calibrate.
  const int loosening_rounds = target.is_sum_over_patches() ? 2 : most_writes - 2;
  std::optional<Lossy> best;
  for (int round = 0; round < most_writes; ++round) {
    CodedPatches patches(search.partition.size());
    const auto collects = [&](const RegionSearch& region) { return region.collect(patches); };
    if (!std::all_of(search.regions.begin(), search.regions.end(), collects)) break;
    WrittenSegment written = write_segment(segment, target, *search.partition.layout, patches, true);
    bool met = bounds_hold(segment, target, written.errors);
    bool searched_again = false;
    for (std::size_t index = 0; target.traits().is_strict && index < search.regions.size(); ++index) {
      const double usage = region_usage(segment, target, index, written.errors, written.encoded.bytes());
      met = met && usage <= 1;
      const bool loose = round < loosening_rounds && usage > least_usage && usage < 1 - shortfall &&
                         search.regions[index].landed();
      if (usage > 1 || loose) searched_again = search.regions[index].search_again(usage) || searched_again;
    }
    // A size limit that cannot be met is reported once the whole file is known.
    if (met || (target.traits().limits_size && !best)) best = Lossy{std::move(patches), std::move(written)};
    if (!searched_again) break;
  }
  return best;
}

History after_lossless(const Segment& segment) {
  History next = segment.history;
  next.references.clear();
  next.points = segment.points;
  next.motion = segment.motion;
  return next;
}

History after_lossy(const Segment& segment, const Search& search, const Lossy& lossy) {
  History next = after_lossless(segment);
  next.method = lossy.patches[0]->method;
  if (is_referenced(segment, next.method)) {
    next.references.resize(lossy.patches.size());
    next.subspaces.resize(lossy.patches.size());
    parallel_for(lossy.patches.size(), segment.settings.threads, [&](std::size_t index) {
      next.references[index] = lossy.patches[index]->handed_on();
      next.subspaces[index] = lossy.patches[index]->subspace;
    });
  }
  next.layout = search.partition.layout;
  next.patch_regions = search.partition.regions;
  next.pins = lossy.written.pins;
  if (!next.pins.list.empty()) next.pin_grid = next.pins.grid;
  next.least_decimals = lossy.written.decimals.value_or(most_decimals + 1);
  next.step_correction = search.regions.size() == 1 ? search.regions[0].control().step_correction() : 1;
  next.sted = lossy.written.sted;
  return next;
}

SegmentResult code_losslessly(const Segment& segment) {
  std::vector<Frame> frames(segment.length);
  for (std::size_t index = 0; index < frames.size(); ++index) {
    frames[index].positions.resize(3 * segment.store.vertices());
    segment.store.read(index, frames[index].positions);
  }
  SegmentResult result{{}, after_lossless(segment)};
  Errors errors;
  if (segment.sted) {
    StedShare sted(segment);
    for (const Frame& frame : frames) sted.add(frame.positions, frame.positions, 1);
    std::tie(errors.sted, result.history.sted) = std::move(sted).finish();
  }
  result.encoded = {
      describe(Method::lossless, segment.length, segment.mesh.vertex_count, segment.extent, errors),
      encode_lossless(segment.mesh, frames, segment.records, segment.settings)};
  return result;
}

/// A length at which the decoded features should fit in memory, if they do not at this one.
std::optional<TooLong> too_many_features(const Segment& segment, const Search& search) {
  double bytes = 0;
  for (const RegionSearch& region : search.regions) bytes += region.feature_bytes();
  const double fitting = segment.memory.features() / bytes;
  if (fitting >= 1 || segment.length == 1 || segment.settings.block) return std::nullopt;
  // The rank grows more slowly than the length, so the length has to fall by more than the features.
  return TooLong{
      static_cast<std::uint32_t>(std::max(1.0, segment.length * std::min(0.5, std::pow(fitting, 1.5))))};
}

}  // namespace

std::variant<SegmentResult, TooLong> encode_segment(const Job& job, const History& history,
                                                    const SegmentRequest& request) {
  const Segment segment = prepare_segment(job, history, request);
  Target own = choose_target(segment, request.bytes);
  if (own.metric == Metric::squared_error) own.limit *= request.error_share;
  const bool shares_error = works_in_blocks(job.settings.method) && own.metric == Metric::squared_error &&
                            own.limit > 0 && segment.regions.list.size() == 1 &&
                            !rank_sets_quality(job.settings);
  const Target target = shares_error ? history.reserve.added_to(own, request.followed) : own;

  std::optional<SegmentResult> result;
  if (target.limit > 0) {
    Search search = search_segment(segment, target, partition_segment(segment, target));
    if (const auto shorter = too_many_features(segment, search)) return *shorter;
    for (RegionSearch& region : search.regions)
      region.code_others([&](double share) { job.progress.reach(Pass::search, 0.15 + 0.8 * share); });
    // With a rank and no target, the search has raised the limit by the error that the rank leaves.
    const Target widened = rank_sets_quality(job.settings) ? search.regions[0].whole_target() : target;
    if (const std::optional<Lossy> lossy = write_to_target(segment, widened, search)) {
      const Errors& errors = lossy->written.errors;
      result = {lossy->written.encoded, after_lossy(segment, search, *lossy), false,
                ruined_part(segment, errors), lossy->written.decoded};
      if (shares_error)
        result->history.reserve =
            history.reserve.after(own, target, region_usage(segment, target, 0, errors, 0));
    }
  }

  // Whoever names a method or a predictor gets it wherever it can meet the target.
  const bool free_choice = job.settings.method == Method::automatic && !job.settings.predictor;
  const bool lossless_fits = segment.length <= job.memory.lossless_frames() || job.settings.block;
  if (!result && !lossless_fits) return TooLong{job.memory.lossless_frames()};
  if (!result || (free_choice && lossless_fits &&
                  8 * result->encoded.bytes() > lossless_rival_bpfv * segment.samples())) {
    SegmentResult exact = code_losslessly(segment);
    exact.missed_target = !result && target.limit > 0;
    if (!result || exact.encoded.bytes() <= std::max(result->encoded.bytes(), request.bytes.value_or(0)))
      return exact;
  }
  return *std::move(result);
}

}  // namespace dynmesh
