#include "decode/patch_decoder.hpp"

#include "spatial/closed_loop.hpp"
#include "spatial/gates.hpp"
#include "spatial/sent_weights.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

std::size_t batches_needed(const Schedule& schedule, const std::vector<bool>& wanted) {
  std::size_t count = schedule.batch_count();
  const auto matters = [&](const Slot& slot) { return wanted.empty() || wanted[slot.row]; };
  while (count > 0 &&
         std::none_of(schedule.batch(count - 1).begin(), schedule.batch(count - 1).end(), matters))
    --count;
  return count;
}

/// For the predictors whose order or weights are in the file.
std::optional<Schedule> sent_schedule(Predictor predictor, const Surface& surface, std::size_t width,
                                      ByteSpan order) {
  if (order.empty()) return std::nullopt;
  RangeDecoder coder(order);
  if (predictor == Predictor::parallelogram) return code_traversal(coder, surface, {});
  Schedule schedule = surface.hierarchy(width)->schedule;
  code_weights(coder, schedule, {});
  return schedule;
}

}  // namespace

DecodedPatch decode_patch(const SegmentHead& head, const SegmentBody& body, const PatchSections& sections,
                          const Surface& surface, const std::vector<bool>& wanted,
                          PatchReference& reference) {
  const std::size_t points = surface.graph().vertex_count();
  RangeDecoder coder(sections.features);
  coder.expect(points * sections.rank, "the features");
  if (!temporal_model(head.method).accepts(sections.known, reference.features.columns()))
    throw_damaged("a block takes the wrong number of features from the one before it");
  const Matrix<float> known = reference.known(points, sections.known, sections.step);
  const ModelShape shape{body.still ? 1 : head.frames, points,       sections.rank, sections.step, known,
                         sections.offset_fineness,     head.version, body.width};
  DecodedPatch patch{decode_model(head.method, sections.model, shape, reference.basis_statistics),
                     Matrix<float>(points, known.columns() + sections.rank), known.columns()};
  paste(patch.features, 0, known);

  std::vector<std::uint8_t> precision;
  if (!sections.precision.empty()) precision = decode_labels(surface.graph(), sections.precision);
  const std::optional<Schedule> sent =
      sent_schedule(head.predictor, surface, sections.loop.width, sections.order);
  const auto hierarchy = sent ? nullptr : surface.hierarchy(sections.loop.width);
  const Loop loop{sent ? *sent : hierarchy->schedule, sections.loop, patch.known, precision};
  Statistics& statistics = reference.feature_statistics(sections.loop);
  if (sections.by_nearness || is_point_cloud(surface.graph())) {
    code_by_nearness(surface, loop, patch.features, [&](const Loop& part, Matrix<float>& values) {
      decode_rows(coder, part, part.schedule.batch_count(), statistics, values);
    });
  } else {
    decode_rows(coder, loop, batches_needed(loop.schedule, wanted), statistics, patch.features);
  }
  return patch;
}

}  // namespace dynmesh
