#include "decode/segment_decoder.hpp"

#include <utility>

#include "attributes/attribute_decoder.hpp"
#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "decode/lossless_segment.hpp"
#include "decode/patch_decoder.hpp"
#include "decode/segment_checks.hpp"
#include "mesh/coincidence.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Bounds on what the decoder holds, in bytes.
constexpr std::uint64_t bytes_per_vertex = 400;  // Graphs, hierarchies and one tile of frames.
constexpr std::uint64_t bytes_per_correction = 2 * sizeof(Correction);
constexpr std::uint64_t bytes_per_corner = 40;

/// Far above any coordinate that is coded, and low enough that every position is a finite float.
constexpr double farthest_position = 1e38;

}  // namespace

SegmentDecoder::SegmentDecoder(const Mesh& mesh, NumberType position_type, MemoryLimit memory,
                               unsigned threads)
    : mesh_(mesh), to_float_(position_type == NumberType::float32), memory_(memory), threads_(threads) {}

SegmentDecoder::~SegmentDecoder() = default;

void SegmentDecoder::open(const SegmentHead& head, Bytes bytes, std::span<const std::uint32_t> wanted) {
  if (!head.key && chain_ != head.method) throw_damaged("a segment does not follow from the one before it");
  attributes_.reset();
  records_.reset();
  reconstruction_.reset();
  tile_ = {};
  exact_frames_.clear();
  parallel_for(head.key ? 0 : referenced_.size(), threads_, [&](std::size_t index) {
    std::exchange(referenced_[index], {}).hand_on(head.method, body_.patches[index].step, references_[index]);
  });
  referenced_.clear();
  chain_.reset();

  head_ = head;
  bytes_ = std::move(bytes);
  body_ = read_segment_body(head, bytes_);
  AttributeSection section = read_attribute_section(head.version, body_.records);
  body_.records = section.records;
  held_bytes_ =
      basic_bytes() + (body_.lossless ? lossless_decoder_bytes(mesh_.vertex_count, head.frames) : 0);
  memory_.check(held_bytes_, "a segment");
  records_.emplace(mesh_, head.frames, body_.records, memory_);
  records_read_ = 0;
  if (body_.lossless) {
    open_lossless(head);
  } else {
    // An attribute may be predicted from any vertex.
    open_lossy(head, section.needs_positions() ? std::span<const std::uint32_t>() : wanted);
  }
  if (section.needs_positions()) open_attributes(std::move(section));
  if (!referenced_.empty()) chain_ = head.method;
}

void SegmentDecoder::open_attributes(AttributeSection section) {
  window_ = std::make_unique<PositionWindow>(
      mesh_.vertex_count, head_.frames,
      [this](std::size_t index, std::span<double> positions) { read_positions(index, positions); });
  attributes_ = std::make_unique<AttributeDecoder>(
      std::move(section), SignalContext{mesh_, head_, body_.lossless ? nullptr : layout_->points, *window_,
                                        memory_, threads_, held_bytes_});
}

std::uint64_t SegmentDecoder::basic_bytes() const {
  return bytes_.size() + bytes_per_vertex * mesh_.vertex_count + bytes_per_corner * mesh_.corners.size();
}

std::uint64_t SegmentDecoder::most_corrections() const {
  const std::uint64_t samples = std::uint64_t{mesh_.vertex_count} * head_.frames;
  return body_.corrections.empty() ? 0 : std::min(samples, body_.correction_count.value_or(samples));
}

void SegmentDecoder::check_lossy_memory(bool referenced) {
  const PatchMemory patches = patch_memory(body_, *layout_, head_.frames, referenced, threads_);
  held_bytes_ += bytes_per_correction * most_corrections();
  memory_.check(held_bytes_ + patches.peak, "a segment");
  held_bytes_ += patches.kept;
}

void SegmentDecoder::open_lossless(const SegmentHead& head) {
  LosslessFrames decoded = decode_lossless(mesh_, head.frames, body_.values, threads_, memory_);
  check_reconstruction(decoded.checksum, body_.checksum, head);
  exact_frames_ = std::move(decoded.frames);
}

void SegmentDecoder::prepare_layout(const SegmentHead& head, const SegmentBody& body) {
  const bool with_triangles = !body.lossless && head.predictor == Predictor::parallelogram;
  const auto same = [](ByteSpan a, ByteSpan b) { return std::equal(a.begin(), a.end(), b.begin(), b.end()); };
  const bool same_points = layout_ && same(layout_->points->weld_bytes, body.weld);
  if (same_points && same(layout_->label_bytes, body.clusters) && layout_->has_triangles == with_triangles)
    return;
  auto points = same_points ? layout_->points : nullptr;
  layout_.reset();
  if (!points) points = std::make_shared<const Points>(mesh_, body.weld);
  layout_.emplace(mesh_, std::move(points), body.clusters, with_triangles);
}

void SegmentDecoder::open_lossy(const SegmentHead& head, std::span<const std::uint32_t> wanted) {
  if (head.key) {
    prepare_layout(head, body_);
    references_.assign(layout_->patches.size(), {});
    finishing_.pins = {};
  }
  const std::size_t count = body_.patches.size();
  check_patches(body_, *layout_);
  const bool first_format = head.version == FormatVersion::v1;
  const bool referenced = first_format ? works_in_blocks(head.method) : body_.referenced;
  check_lossy_memory(referenced);

  // The next segment builds on every point of a referenced one, and a tied point may follow any other.
  const bool partial = !wanted.empty() && !referenced && body_.ties.empty();
  std::vector<bool> wanted_points(partial ? layout_->points->count() : 0);
  for (std::size_t i = 0; partial && i < wanted.size(); ++i)
    wanted_points[layout_->points->point_of[wanted[i]]] = true;
  std::vector<DecodedPatch> patches(count);
  std::vector<std::shared_ptr<const PatchFactors>> factors(count);
  std::vector<std::uint32_t> checksums(count);
  parallel_for(count, threads_, [&](std::size_t index) {
    const Patch& patch = layout_->patches[index];
    const PatchSections& sections = body_.patches[index];
    std::vector<bool> wanted_here;
    for (std::size_t i = 0; partial && i < patch.points.size(); ++i)
      wanted_here.push_back(wanted_points[patch.points[i]]);
    DecodedPatch decoded =
        decode_patch(head, body_, sections, patch.surface, wanted_here, references_[index]);
    if (!decoded.stays_within(farthest_position, sections.step)) throw_damaged("a position is out of range");
    factors[index] = std::make_shared<const PatchFactors>(decoded, sections.step);
    if (!first_format) checksums[index] = decoded.checksum(0);
    if (referenced || first_format) patches[index] = std::move(decoded);
    if (!referenced) references_[index] = {};
  });
  // Format 1 has one checksum that runs through the patches in turn.
  std::uint32_t found = first_format ? 0 : checksum_of<std::uint32_t>(checksums);
  for (std::size_t index = 0; first_format && index < count; ++index) found = patches[index].checksum(found);
  if (!partial) check_reconstruction(found, body_.checksum, head);
  reconstruction_.emplace(*layout_, std::move(factors));
  open_pins();
  open_finishing();
  if (referenced) referenced_ = std::move(patches);
}

void SegmentDecoder::open_pins() {
  Pins pins{body_.pin_grid, {}};
  if (!body_.pinned.empty()) {
    if (pins.grid.multiple == 0) throw_damaged("the static grid has no size");
    const std::vector<std::uint8_t> labels = decode_labels(layout_->points->graph, body_.pinned);
    for (std::uint32_t point = 0; point < labels.size(); ++point) {
      if (labels[point] == 0) continue;
      const auto coarseness =
          static_cast<std::uint8_t>(head_.version == FormatVersion::v1 ? 0 : labels[point] - 1);
      if (coarseness > coarsest_pin) throw_damaged("a static vertex's grid is out of range");
      pins.list.push_back({point, {}, coarseness});
    }
    std::vector<double> predicted(3 * labels.size());
    reconstruction_->model_points(0, tile_, threads_, predicted);
    RangeDecoder coder(body_.pins);
    code_pins(coder, pins, finishing_.pins, predicted);
  }
  finishing_.pins = std::move(pins);
}

void SegmentDecoder::open_finishing() {
  const std::size_t points = layout_->points->count();
  finishing_.rounding = {to_float_, {}};
  if (body_.decimals > 0) finishing_.rounding.decimals = static_cast<int>(body_.decimals) - 1;
  finishing_.ties = decode_ties(body_.ties, points);
  Corrections& corrections = finishing_.corrections = {body_.correction_grid, {}, {}};
  if (body_.corrections.empty()) return;
  corrections.frames.resize(body_.still ? 1 : head_.frames);
  decode_corrections(body_.corrections, head_.version, points, most_corrections(), corrections);
  if (corrections.largest() > farthest_position) throw_damaged("a correction is out of range");
}

bool SegmentDecoder::peek_positions(std::uint32_t index, std::span<float> positions) {
  if (body_.still) index = 0;
  if (!reconstruction_ || !finishing_.works_on_floats(index)) return false;
  if (positions.empty()) return true;
  if (positions.size() != 3 * std::size_t{mesh_.vertex_count})
    throw UsageError("the buffer does not fit the frame");
  reconstruction_->model_points(index, tile_, threads_, finishing_.rounding.scale(), positions);
  finishing_.apply(*layout_->points, index, positions);
  return true;
}

void SegmentDecoder::verify() {
  Frame frame;
  std::uint32_t found = 0;
  for (std::uint32_t index = 0; index < head_.frames; ++index) {
    read(index, frame);
    if (body_.positions_checksum) found = chained_checksum(found, checksum_of<double>(frame.positions));
  }
  if (body_.positions_checksum) check_reconstruction(found, *body_.positions_checksum, head_);
}

void SegmentDecoder::read(std::uint32_t index, Frame& frame) {
  if (index < records_read_) {
    records_.emplace(mesh_, head_.frames, body_.records, memory_);
    records_read_ = 0;
  }
  for (; records_read_ <= index; ++records_read_) records_->read(frame);
  frame.decimals = body_.lossless ? std::nullopt : finishing_.rounding.decimals;
  frame.normals.clear();
  if (attributes_) {
    attributes_->read(index, frame);
    frame.positions = window_->at(index);
    return;
  }
  frame.positions.resize(3 * std::size_t{mesh_.vertex_count});
  read_positions(index, frame.positions);
}

void SegmentDecoder::read_positions(std::size_t index, std::span<double> positions) {
  if (body_.lossless) {
    std::copy(exact_frames_[index].positions.begin(), exact_frames_[index].positions.end(),
              positions.begin());
    return;
  }
  if (body_.still) index = 0;
  const Points& points = *layout_->points;
  reconstruction_->model_points(index, tile_, threads_, positions.first(3 * points.count()));
  finishing_.apply(points, index, positions);
}

CoarseMesh SegmentDecoder::coarse_mesh(const SegmentHead& head, const Bytes& bytes, std::uint32_t lod) {
  SegmentBody body = read_segment_body(head, bytes);
  memory_.check(bytes_per_vertex * mesh_.vertex_count, "the hierarchy");
  Bytes weld;
  if (body.lossless) {  // It has no weld, so its seams are found in its positions.
    open(head, bytes, {});
    body.weld = weld = encode_weld(mesh_, coincident_vertices(exact_frames_));
  }
  prepare_layout(head, body);
  std::vector<std::uint32_t> kept_points(layout_->points->vertex_of.size());
  for (const Patch& patch : layout_->patches) {
    const auto held = patch.surface.hierarchy(body.loop.width);
    const Hierarchy& hierarchy = *held;
    for (const Slot& slot : hierarchy.schedule.slots) {  // A parent comes before its children.
      const std::uint32_t point = patch.points[slot.row];
      const std::uint32_t parent = patch.points[hierarchy.parents[slot.row]];
      kept_points[point] = hierarchy.levels[slot.row] >= lod || parent == point ? point : kept_points[parent];
    }
  }
  std::vector<std::uint32_t> result(mesh_.vertex_count);
  for (std::uint32_t vertex = 0; vertex < result.size(); ++vertex) {
    const std::uint32_t point = layout_->points->point_of[vertex];
    result[vertex] = kept_points[point] == point ? vertex : layout_->points->vertex_of[kept_points[point]];
  }
  return collapse_mesh(mesh_, result, layout_->points->representatives);
}

}  // namespace dynmesh
