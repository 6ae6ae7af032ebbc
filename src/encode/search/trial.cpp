#include "encode/search/trial.hpp"

#include <numeric>

#include "base/parallel.hpp"
#include "encode/search/patch_error.hpp"
#include "encode/write/write.hpp"

namespace dynmesh {

std::vector<std::size_t> patches_by_work(const FittedModel& model, const OperatingPoint& point) {
  std::vector<std::size_t> order(point.ranks.size());
  std::iota(order.begin(), order.end(), 0);
  const auto work = [&](std::size_t i) {
    return model.fits[i]->trajectories().vertices() * point.ranks[i].rank;
  };
  std::stable_sort(order.begin(), order.end(), [&](auto a, auto b) { return work(a) < work(b); });
  return order;
}

Trial run_trial(const Segment& segment, const Target& target, const FittedModel& model,
                const OperatingPoint& point, const CodedBases& bases, bool estimate_ranks,
                const KeptPatches& kept) {
  const OpenPatches& open = *model.open;
  const std::size_t count = open.patches.size();
  DYNMESH_ASSERT(point.ranks.size() == count && bases.size() == count);
  CodingParameters parameters = point.parameters;
  const auto step =
      static_cast<float>(point.step * (point.trellis && !estimate_ranks ? parameters.use_trellis() : 1));
  const bool measures_frames = open.is_whole() && !target.is_sum_over_patches();
  const bool referenced = is_referenced(segment, model.method);

  Trial trial{CodedPatches(count), std::vector<PatchError>(count),  0, {}, point.step,
              CodedBases(count),   std::vector<RankEstimate>(count)};
  std::vector<PatchError>& errors = trial.patch_errors;
  const std::vector<std::size_t> order = patches_by_work(model, point);
  const PatchReference fresh;
  parallel_for(count, open.threads, [&](std::size_t turn) {
    // The slowest first, so that no thread is left with one at the end.
    const std::size_t i = order[count - 1 - turn];
    if (kept.from != nullptr && kept.which[i]) {
      trial.patches[i] = kept.from->patches[i];
      errors[i] = kept.from->patch_errors[i];
      trial.bases[i] = bases[i];
      return;
    }
    const OpenPatch& patch = *open.patches[i];
    PatchTrial result =
        encode_patch({patch, *model.fits[i], segment.key ? fresh : segment.history.references[patch.index],
                      parameters, point.ranks[i], step, bases[i], estimate_ranks});
    CodedPatch& coded = result.coded;
    coded.method = model.method;
    if (!measures_frames) errors[i] = patch_error(patch, *coded.decoded, step, segment.to_float);
    if (measures_frames || !estimate_ranks) {
      coded.checksum = coded.decoded->checksum(0);
      coded.factors = std::make_shared<const PatchFactors>(*coded.decoded, step);
    }
    if (referenced) coded.subspace = model.fits[i]->subspace();
    if (!referenced) coded.decoded.reset();
    trial.patches[i] = std::make_shared<const CodedPatch>(std::move(coded));
    trial.bases[i] = std::move(result.basis);
    trial.ranks[i] = std::move(result.estimate);
  });

  if (measures_frames) {
    const WrittenSegment written =
        write_segment(segment, target, *open.partition.layout, trial.patches, false);
    trial.bytes = written.encoded.bytes();
    trial.errors = written.errors;
    return trial;
  }
  PatchError sum;
  for (std::size_t i = 0; i < count; ++i) {
    trial.bytes += trial.patches[i]->bytes();
    sum = {sum.moving + errors[i].moving, sum.pinned + errors[i].pinned};
  }
  if (open.is_whole()) trial.bytes += static_cast<double>(open.partition.layout->label_bytes.size());
  const double repeats = static_cast<double>(segment.length) / segment.coded_frames;
  trial.errors.squared = sum.moving * repeats;
  trial.errors.binding_squared = std::max(sum.moving, sum.pinned / pin_allowance) * repeats;
  return trial;
}

}  // namespace dynmesh
