#include "encode/trial.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "encode/measure.hpp"
#include "encode/pinning.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Printing on a grid this many times finer than the error adds about 0.1 % to its square.
constexpr double print_margin = 8;

std::optional<int> decimals_for(const Segment& segment, double error, int least) {
  const double decimals = std::max<double>(least, std::ceil(std::log10(print_margin / error)));
  const bool exact = decimals <= most_decimals && segment.largest_coordinate * std::pow(10, decimals) < 1e15;
  return exact ? std::optional(static_cast<int>(decimals)) : std::nullopt;
}

}  // namespace

Trial run_trial(const Segment& segment, const Target& target, const FittedModel& model,
                const OperatingPoint& point, const CodedBases& bases, bool estimate_ranks) {
  const Partition& partition = model.partition();
  const Layout& layout = *partition.layout;
  DYNMESH_ASSERT(point.ranks.size() == partition.size() && bases.size() == partition.size());
  Trial trial;
  SegmentBody body;
  std::vector<Bytes> sections;  // Owns what the body points at.
  const auto keep = [&](Bytes bytes) { return ByteSpan(sections.emplace_back(std::move(bytes))); };
  body.records = segment.records;
  trial.step = body.step = static_cast<float>(point.step);
  body.still = segment.frames.size() < segment.length();
  body.loop = point.parameters.loop;
  if (segment.key) {
    body.weld = segment.points->weld_bytes;
    body.clusters = layout.label_bytes;
  }

  std::vector<EncodedPatch> patches(partition.size());
  const PatchReference fresh;
  parallel_for(patches.size(), segment.settings.threads, [&](std::size_t index) {
    patches[index] = encode_patch({partition[index].surface, *model.fits[index], partition.precisions[index],
                                   segment.key ? fresh : segment.history.references[index], point.parameters,
                                   point.ranks[index], trial.step, bases[index], estimate_ranks});
  });
  std::size_t components = 0;
  for (std::size_t index = 0; index < patches.size(); ++index) {
    EncodedPatch& patch = patches[index];
    const std::size_t rank = patch.basis->rank;
    body.patches.push_back({static_cast<std::uint32_t>(patch.decoded.known), static_cast<std::uint32_t>(rank),
                            keep(std::move(patch.model)), keep(std::move(patch.order)),
                            partition.precisions[index].coded_classes, keep(std::move(patch.features))});
    body.checksum = patch.decoded.checksum(body.checksum);
    components = std::max(components, rank);
    trial.patches.push_back(std::move(patch.decoded));
    trial.references.push_back(std::move(patch.reference));
    trial.bases.push_back(std::move(patch.basis));
    if (estimate_ranks) trial.ranks.push_back(std::move(patch.estimate));
  }
  const Reconstruction reconstruction(layout, trial.patches, trial.step);
  if (!works_in_blocks(model.method)) trial.patches.clear();

  // A step's error of 1/12 spreads over 3 coordinates in each frame.
  const double error =
      target.coordinate_error(point.step / std::sqrt(36.0 * static_cast<double>(segment.frames.size())));
  int least_decimals = 0;
  if (!segment.pinned.empty()) {
    trial.pins = pins_for(segment, error);
    body.pin_grid = trial.pins.grid;
    body.pinned = keep(encode_labels(segment.points->graph, segment.pinned));
    body.pins = keep(encode_pins(segment, reconstruction, trial.pins));
    least_decimals = std::max<int>(segment.history.least_decimals, body.pin_grid.digits);
  }
  trial.decimals = decimals_for(segment, error, least_decimals);
  body.decimals = trial.decimals ? *trial.decimals + 1 : 0;

  Measurement measurement =
      measure(segment, target, reconstruction, {trial.pins, {}, {segment.to_float, trial.decimals}});
  if (!measurement.corrections.frames.empty()) {
    RangeEncoder coder;
    code_corrections(coder, measurement.corrections, segment.points->count());
    body.corrections = keep(coder.finish());
    body.correction_grid = static_cast<float>(measurement.corrections.grid);
  }
  trial.errors = measurement.errors;
  trial.encoded = {describe(segment, model.method, trial.errors), to_bytes(body)};
  trial.encoded.head.predictor = point.parameters.predictor;
  trial.encoded.head.components = static_cast<std::uint32_t>(components);
  return trial;
}

}  // namespace dynmesh
