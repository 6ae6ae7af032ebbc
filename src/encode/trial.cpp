#include "encode/trial.hpp"

#include <cmath>

#include "container/chunks.hpp"
#include "encode/pinning.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Printing on a grid this many times finer than the error adds about 0.1 % to its square.
constexpr double print_margin = 8;

/// About how far a coordinate will be off. It sets how finely positions are printed and pinned.
double expected_error(const Source& source, const Attempt& attempt) {
  const Goal& goal = source.goal;
  double error = attempt.step / std::sqrt(36.0 * static_cast<double>(source.frames.size()));
  if (goal.sted) error /= 4;  // Short edges have finer steps.
  if (goal.squared_error) error = std::sqrt(*goal.squared_error / (3 * source.samples()));
  return std::min(error, goal.max_error.value_or(HUGE_VAL) / 4);
}

std::optional<int> decimals_for(const Source& source, double error, int least) {
  const double decimals = std::max<double>(least, std::ceil(std::log10(print_margin / error)));
  const bool exact = decimals <= most_decimals && source.largest_coordinate * std::pow(10, decimals) < 1e15;
  return exact ? std::optional(static_cast<int>(decimals)) : std::nullopt;
}

}  // namespace

double Outcome::bytes() const {
  return static_cast<double>(chunk_size(to_bytes(head).size(), body.size())) - shed_bytes;
}

SegmentHead describe(const Source& source, Method method, const Errors& errors) {
  SegmentHead head;
  head.first_frame = source.first_frame;
  head.frames = source.length;
  head.key = source.key || method == Method::lossless;
  head.method = method;
  head.rms = static_cast<float>(std::sqrt(errors.squared / source.samples()));
  head.radius = static_cast<float>(std::sqrt(source.squared_radius / source.samples()));
  head.max_error = static_cast<float>(errors.largest);
  head.has_sted = source.goal.sted.has_value();
  head.sted = static_cast<float>(errors.sted.value_or(0));
  return head;
}

Outcome run_trial(const Source& source, const Model& model, const Attempt& attempt, bool study) {
  Outcome outcome;
  outcome.chain = source.chain;
  Chain& chain = outcome.chain;
  SegmentBody body;
  std::vector<Bytes> sections;  // Owns what the body points at.
  const auto keep = [&](Bytes bytes) { return ByteSpan(sections.emplace_back(std::move(bytes))); };
  body.records = source.records;
  outcome.step = body.step = static_cast<float>(attempt.step);
  body.still = source.frames.size() < source.length;
  body.tools = attempt.recipe.tools;
  if (source.key) {
    body.weld = source.layout.weld_bytes;
    body.clusters = source.layout.cluster_bytes;
  }

  std::vector<EncodedPatch> patches(model.analyses.size());
  parallel_for(patches.size(), source.threads, [&](std::size_t index) {
    patches[index] = encode_patch(
        {source.layout.patches[index].surface, *model.analyses[index], attempt.recipe, attempt.lessons[index],
         source.precision(index), outcome.step, study, source.patch_threads()},
        chain.memories[index]);
  });
  std::size_t components = 0;
  for (std::size_t index = 0; index < patches.size(); ++index) {
    EncodedPatch& patch = patches[index];
    const EdgePrecision* const precision = source.precision(index);
    const std::size_t rank = patch.decoded.features.columns() - patch.decoded.known;
    body.patches.push_back({static_cast<std::uint32_t>(patch.decoded.known), static_cast<std::uint32_t>(rank),
                            keep(std::move(patch.model)), keep(std::move(patch.order)),
                            precision ? precision->coded_classes : ByteSpan(),
                            keep(std::move(patch.features))});
    body.checksum = patch.decoded.checksum(body.checksum);
    components = std::max(components, rank);
    outcome.patches.push_back(std::move(patch.decoded));
    if (study) outcome.lessons.push_back(std::move(patch.lesson));
  }
  const Reconstruction reconstruction(source.layout, outcome.patches, outcome.step);
  if (!is_chained(model.method)) outcome.patches.clear();

  const double error = expected_error(source, attempt);
  chain.pins = {};
  if (!source.pinned.empty()) {
    chain.pin_grid = body.pin_grid = chain.pins.grid = pin_grid_for(source, error);
    body.pinned = keep(encode_labels(source.layout.graph, source.pinned));
    body.pins = keep(encode_pins(source, reconstruction, chain.pins));
  }
  const Rounding rounding{
      source.to_float,
      decimals_for(source, error,
                   source.pinned.empty() ? 0 : std::max<int>(chain.least_decimals, body.pin_grid.digits))};
  chain.least_decimals = rounding.decimals.value_or(most_decimals + 1);
  body.decimals = rounding.decimals ? *rounding.decimals + 1 : 0;

  Measurement measurement = measure(source, reconstruction, chain.pins, rounding);
  if (!measurement.corrections.frames.empty()) {
    RangeEncoder coder;
    code_corrections(coder, measurement.corrections, source.layout.vertex_of.size());
    body.corrections = keep(coder.finish());
    body.correction_grid = static_cast<float>(measurement.corrections.grid);
  }
  outcome.errors = measurement.errors;
  outcome.body = to_bytes(body);
  outcome.head = describe(source, model.method, outcome.errors);
  outcome.head.predictor = attempt.recipe.predictor;
  outcome.head.components = static_cast<std::uint32_t>(components);
  return outcome;
}

}  // namespace dynmesh
