#include "encode/write/write.hpp"

#include <cmath>

#include "container/checksum.hpp"
#include "encode/write/measure.hpp"
#include "encode/write/pinning.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Printing on a grid this many times finer than the error adds about 0.1 % to its square.
constexpr double print_margin = 8;

/// About how far a coordinate of the finest points will be off. It sets how finely positions are printed.
double finest_error(const Segment& segment, const Target& target, const CodedPatches& patches) {
  if (segment.regions.is_local()) {
    double least = HUGE_VAL;
    for (std::uint32_t point = 0; point < segment.points->count(); ++point)
      least = std::min(least, segment.regions.tolerance(point));
    return least / std::sqrt(3.0);
  }
  // A squared step's error of 1 / 12 spreads over the 3 coordinates of each frame.
  return target.coordinate_error(patches[0]->sections.step / std::sqrt(36.0 * segment.coded_frames));
}

std::optional<int> decimals_for(const Segment& segment, double error, int least) {
  const double decimals = std::max<double>(least, std::ceil(std::log10(print_margin / error)));
  const bool exact =
      decimals <= most_decimals && segment.extent.largest_coordinate * std::pow(10, decimals) < 1e15;
  return exact ? std::optional(static_cast<int>(decimals)) : std::nullopt;
}

}  // namespace

SegmentBody body_of(const Segment& segment, const Layout& layout, const CodedPatches& patches) {
  SegmentBody body;
  body.records = segment.records;
  body.step = patches[0]->sections.step;
  body.loop = patches[0]->sections.loop;
  body.still = segment.coded_frames < segment.length;
  body.referenced = is_referenced(segment, patches[0]->method);
  if (segment.key) {
    body.weld = segment.points->weld_bytes;
    body.clusters = layout.label_bytes;
  }
  std::vector<std::uint32_t> checksums;
  for (const auto& patch : patches) {
    PatchSections& sections = body.patches.emplace_back(patch->sections);
    sections.model = patch->model;
    sections.order = patch->order;
    sections.precision = patch->precision;
    sections.features = patch->features;
    checksums.push_back(patch->checksum);
  }
  body.checksum = checksum_of<std::uint32_t>(checksums);
  return body;
}

bool is_referenced(const Segment& segment, Method method) {
  // A still segment is a single patch, which would not suit the motion that may follow.
  return segment.referenced && temporal_model(method).references != References::none &&
         (segment.coded_frames > 1 || works_in_blocks(segment.settings.method));
}

WrittenSegment write_segment(const Segment& segment, const Target& target, const Layout& layout,
                             const CodedPatches& patches, bool shown) {
  DYNMESH_ASSERT(patches.size() == layout.patches.size());
  std::vector<std::shared_ptr<const PatchFactors>> factors;
  for (const auto& patch : patches) factors.push_back(patch->factors);
  const Reconstruction reconstruction(layout, std::move(factors));
  SegmentBody body = body_of(segment, layout, patches);
  std::vector<Bytes> owned;  // What the body points at.
  const auto keep = [&](Bytes bytes) { return ByteSpan(owned.emplace_back(std::move(bytes))); };

  WrittenSegment written;
  const double error = finest_error(segment, target, patches);
  int least_decimals = 0;
  if (!segment.pinned.empty()) {
    written.pins = pins_for(segment, error);
    body.pin_grid = written.pins.grid;
    body.pinned = keep(encode_labels(segment.points->graph, written.pins.labels(segment.points->count())));
    body.pins = keep(encode_pins(segment, reconstruction, written.pins));
    least_decimals = std::max<int>(segment.history.least_decimals, body.pin_grid.digits);
  }
  written.decimals = decimals_for(segment, error, least_decimals);
  body.decimals = written.decimals ? *written.decimals + 1 : 0;
  body.ties = keep(encode_ties(segment.ties, segment.points->count()));

  Finishing finishing{written.pins, {}, segment.ties, {segment.to_float, written.decimals}};
  Measurement measured = measure(segment, target, reconstruction, finishing, shown);
  if (shown) {
    finishing.corrections = measured.corrections;
    written.decoded = std::make_shared<const DecodedSegment>(
        DecodedSegment{reconstruction, std::move(finishing), body.still});
  }
  if (const std::uint64_t count = measured.corrections.count(); count > 0) {
    body.correction_grid = static_cast<float>(measured.corrections.grid);
    body.correction_count = count;
    body.corrections = keep(encode_corrections(std::move(measured.corrections), segment.points->count()));
  }
  body.positions_checksum = measured.checksum;
  written.errors = std::move(measured.errors);
  written.sted = std::move(measured.sted);

  SegmentHead head =
      describe(patches[0]->method, segment.length, segment.mesh.vertex_count, segment.extent, written.errors);
  head.first_frame = segment.first_frame;
  head.key = segment.key;
  head.predictor = patches[0]->predictor;
  for (const PatchSections& patch : body.patches) head.components = std::max(head.components, patch.rank);
  written.encoded = {head, to_bytes(body)};
  return written;
}

}  // namespace dynmesh
