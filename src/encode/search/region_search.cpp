#include "encode/search/region_search.hpp"

#include <cmath>

#include "base/parallel.hpp"

namespace dynmesh {
namespace {

/// A larger sample gives a better first step and more room to land, and takes longer to search.
constexpr std::size_t most_sampled_patches = 4;
/// The step is corrected after each wave of patches. Fewer waves keep more threads busy.
constexpr std::size_t waves = 8;
constexpr std::size_t least_wave = 4;

/// What a patch of `points` takes while it is open, if its rank is about `rank`.
double open_bytes(const Segment& segment, std::size_t points, double rank) {
  return MemoryPlan::patch_bytes(static_cast<double>(points), static_cast<double>(segment.rows()), rank);
}

/// Reorders `items` so that any leading part of them is spread over the whole.
std::vector<std::size_t> interleaved(const std::vector<std::size_t>& items) {
  std::vector<std::pair<std::uint32_t, std::size_t>> keyed;
  keyed.reserve(items.size());
  for (std::uint32_t i = 0; i < items.size(); ++i) keyed.emplace_back((i + 1) * 0x9E3779B9U, items[i]);
  std::sort(keyed.begin(), keyed.end());
  std::vector<std::size_t> result;
  result.reserve(items.size());
  for (const auto& [key, item] : keyed) result.push_back(item);
  return result;
}

}  // namespace

RegionPatches open_region(const Segment& segment, const Partition& partition, std::size_t region) {
  std::vector<std::size_t> indices;
  std::size_t points = 0;
  for (std::size_t index = 0; index < partition.size(); ++index) {
    if (partition.regions[index] != region) continue;
    indices.push_back(index);
    points += partition[index].points.size();
  }
  const unsigned threads = segment.settings.threads;
  const bool spooled = segment.store.is_spooled();
  if (segment.memory.holds_all(segment.points->count(), partition.size(), segment.rows(), spooled))
    return {open_patches(segment, partition, indices, threads), {}};

  // The samples of all regions stay open together, in half of the memory for work.
  double room = segment.memory.work(spooled) / 2 * static_cast<double>(points) /
                static_cast<double>(segment.points->count());
  std::vector<std::size_t> sample;
  RegionPatches result;
  std::size_t sampled_points = 0;
  for (const std::size_t index : interleaved(indices)) {
    const std::size_t own = partition[index].points.size();
    const double bytes =
        open_bytes(segment, own, MemoryPlan::likely_rank(static_cast<double>(segment.rows())));
    if (!sample.empty() && (sample.size() == most_sampled_patches || bytes > room)) {
      result.others.push_back(index);
      continue;
    }
    sample.push_back(index);
    sampled_points += own;
    room -= bytes;
  }
  std::sort(sample.begin(), sample.end());
  result.open = open_patches(segment, partition, sample, threads);
  result.open_share = static_cast<double>(sampled_points) / static_cast<double>(points);
  return result;
}

Target open_target(const RegionPatches& patches, const Target& target) {
  return patches.others.empty() ? target : target.as_sum_over_patches().share(patches.open_share);
}

RegionSearch::RegionSearch(const Segment& segment, RegionPatches patches, RateControl control)
    : segment_(&segment),
      patches_(std::move(patches)),
      control_(std::move(control)),
      limit_(control_.target().limit / patches_.open_share) {}

double RegionSearch::feature_bytes() const {
  double features = 0;
  for (std::size_t i = 0; i < control_.point().ranks.size(); ++i) {
    const ModelFit& fit = *control_.model().fits[i];
    features +=
        static_cast<double>(fit.trajectories().vertices() * (fit.known() + control_.point().ranks[i].rank));
  }
  return sizeof(float) * features / patches_.open_share;
}

double RegionSearch::amount_of(const Trial& trial) const {
  return control_.target().traits().limits_size ? trial.bytes : trial.errors.binding_squared;
}

RegionSearch::Coded RegionSearch::code_other(std::size_t index, double step, unsigned threads) const {
  const Segment& segment = *segment_;
  const Target& target = control_.target();
  const auto model =
      fit_model(segment, target, open_patches(segment, patches_.open->partition, {&index, 1}, threads),
                control_.model().method, control_.model().frame_clusters);
  OperatingPoint point{control_.point().parameters, {{}}, step, control_.point().trellis};
  point.ranks[0].rank = generous_rank(*model->fits[0], point.parameters, step);
  CodedBases bases(1);
  if (search_effort(segment.settings).estimates_ranks) {
    Trial first = run_trial(segment, target, *model, point, bases, true);
    point.ranks = std::move(first.ranks);
    bases = std::move(first.bases);
  }
  const Trial trial = run_trial(segment, target, *model, point, bases, false);
  // Only what the writer and the next segment need is kept.
  CodedPatch patch = *trial.patches[0];
  patch.reference = patch.decoded ? patch.handed_on() : PatchReference();
  patch.decoded.reset();
  return {std::make_shared<const CodedPatch>(std::move(patch)), amount_of(trial),
          static_cast<double>(model->fits[0]->trajectories().vertices()), step};
}

void RegionSearch::code_others(const std::function<void(double)>& done) {
  const std::vector<std::size_t>& others = patches_.others;
  if (others.empty()) return;
  const Partition& partition = patches_.open->partition;
  std::size_t largest = 0;
  double points_left = 0;
  for (const std::size_t index : others) {
    largest = std::max(largest, partition[index].points.size());
    points_left += static_cast<double>(partition[index].points.size());
  }
  const double all_points = points_left / (1 - patches_.open_share);
  const double rank = 2 * feature_bytes() / sizeof(float) / all_points;  // A rank is estimated from above.
  const double fit =
      segment_->memory.work(segment_->store.is_spooled()) / 2 / open_bytes(*segment_, largest, rank);
  const unsigned threads = thread_count(segment_->settings.threads);
  const auto at_once = static_cast<unsigned>(std::clamp<double>(fit, 1, threads));

  // A patch's amount is taken to be a rate, times its points, times this power of its step.
  const MetricTraits& traits = control_.target().traits();
  const double power = (traits.limits_size ? -1 : -2) / traits.far_exponent;
  const double first_step = control_.point().step;
  const double sample_amount = control_.best() ? amount_of(*control_.best()) : control_.target().limit;
  double seen_amount = sample_amount;  // As it would be at the first step.
  double seen_points = all_points - points_left;
  double left = limit_;
  coded_.assign(others.size(), {});
  const std::size_t wave = std::max(least_wave, others.size() / waves / least_wave * least_wave);
  for (std::size_t first = 0; first < others.size(); first += wave) {
    constexpr double furthest = 4;  // Bounds what one odd patch can do to the step.
    const double expected = sample_amount + seen_amount / seen_points * points_left;
    const double wanted =
        left > 0 && expected > 0 ? std::pow(left / expected, 1 / power) : std::pow(furthest, -power);
    const double step =
        control_.bounded(first_step * std::clamp(expected > 0 ? wanted : 1, 1 / furthest, furthest));
    const std::size_t count = std::min(wave, others.size() - first);
    parallel_for(count, at_once, [&](std::size_t i) {
      coded_[first + i] = code_other(others[first + i], step, threads / std::min<unsigned>(at_once, count));
      done(static_cast<double>(first + i + 1) / static_cast<double>(others.size()));
    });
    for (const Coded& coded : std::span(coded_).subspan(first, count)) {
      seen_amount += coded.amount * std::pow(first_step / coded.step, power);
      seen_points += coded.points;
      points_left -= coded.points;
      left -= coded.amount;
    }
  }
  land_on_rest();
}

void RegionSearch::land_on_rest() {
  // The sample moves at most this far from its share. What it cannot make up for needs another pass.
  constexpr double furthest = 4;
  double left = limit_;
  for (const Coded& coded : coded_) left -= coded.amount;
  Target target = control_.target();
  const double share = limit_ * patches_.open_share;
  target.limit = std::clamp(left, share / furthest, share * furthest);
  // The whole region has to land within the tolerance, so a small sample may miss by much more.
  constexpr double widest = 0.15;
  const double tolerance = search_effort(segment_->settings).tolerance;
  control_.land_again(target, std::max(target.leeway, std::min(tolerance / patches_.open_share / 2,
                                                               std::max(tolerance, widest))));
}

bool RegionSearch::landed() const {
  constexpr double close = 0.9;
  const std::optional<Trial>& best = control_.best();
  return !coded_.empty() || (best && control_.target().usage(best->errors, best->bytes) > close);
}

bool RegionSearch::search_again(double usage) {
  constexpr double margin = 0.999;
  // Such trials have measured the whole segment already.
  if (patches_.open->is_whole() && !control_.target().is_sum_over_patches()) return false;
  double amount = control_.best() ? amount_of(*control_.best()) : limit_;
  double others = 0;
  for (const Coded& coded : coded_) others += coded.amount;
  amount += others;
  limit_ = amount * std::pow(margin / usage, control_.target().traits().limits_size ? 1 : 2);
  const double sample_change = (limit_ - others) / (limit_ * patches_.open_share);
  if (sample_change > 0.3 && sample_change < 3) {
    land_on_rest();
    return true;
  }
  control_.land_again(control_.target().share(limit_ * patches_.open_share / control_.target().limit, 1),
                      search_effort(segment_->settings).tolerance);
  code_others([](double) {});
  return true;
}

bool RegionSearch::collect(CodedPatches& patches) const {
  if (!control_.best()) return false;
  for (std::size_t i = 0; i < patches_.open->patches.size(); ++i)
    patches[patches_.open->patches[i]->index] = control_.best()->patches[i];
  for (std::size_t i = 0; i < coded_.size(); ++i) patches[patches_.others[i]] = coded_[i].patch;
  return true;
}

}  // namespace dynmesh
