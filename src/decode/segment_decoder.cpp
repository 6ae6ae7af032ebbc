#include "decode/segment_decoder.hpp"

#include <cmath>

#include "base/parallel.hpp"
#include "container/checksum.hpp"
#include "decode/lossless_segment.hpp"
#include "decode/patch_decoder.hpp"
#include "mesh/coincidence.hpp"
#include "topology/vertex_labels.hpp"

namespace dynmesh {
namespace {

/// Bounds on what the decoder holds, in bytes.
constexpr std::uint64_t bytes_per_vertex = 700;  // Graphs, the hierarchy and one tile of frames.
constexpr std::uint64_t bytes_per_feature = 24;  // The feature, its residual and copies.
constexpr std::uint64_t bytes_per_basis_entry = 48;
constexpr std::uint64_t bytes_per_correction = 2 * sizeof(Correction);
constexpr std::uint64_t bytes_per_corner = 40;

/// Far above any coordinate that is coded, and low enough that every position is a finite float.
constexpr double farthest_position = 1e38;

void check_reconstruction(std::uint32_t found, std::uint32_t stored, const SegmentHead& head) {
  if (found == stored || !enforce_checksums) return;
  throw Error(
      ErrorCode::damaged,
      "the segment at frame " + std::to_string(head.first_frame) +
          " decodes to other values than its encoder had, although its bytes are intact; this build of "
          "dynmesh computes differently (was it compiled with -ffast-math?)");
}

}  // namespace

SegmentDecoder::SegmentDecoder(const Mesh& mesh, NumberType position_type, MemoryLimit memory,
                               unsigned threads)
    : mesh_(mesh), to_float_(position_type == NumberType::float32), memory_(memory), threads_(threads) {}

void SegmentDecoder::open(const SegmentHead& head, Bytes bytes, std::span<const std::uint32_t> wanted) {
  if (!head.key && chain_ != head.method) throw_damaged("a segment does not follow from the one before it");
  records_.reset();
  reconstruction_.reset();
  exact_frames_.clear();
  for (std::size_t i = 0; !head.key && i < patches_.size(); ++i)
    patches_[i].hand_on(head.method, body_.step, references_[i]);
  patches_.clear();
  chain_.reset();

  bytes_ = std::move(bytes);
  body_ = read_segment_body(head, bytes_);
  check_memory(head);
  records_.emplace(mesh_, head.frames, body_.records, memory_);
  records_read_ = 0;
  if (body_.lossless) return open_lossless(head);
  open_lossy(head, wanted);
  if (works_in_blocks(head.method)) chain_ = head.method;
}

void SegmentDecoder::check_memory(const SegmentHead& head) const {
  const std::uint64_t vertices = mesh_.vertex_count;
  std::uint64_t needed = bytes_per_vertex * vertices + bytes_per_corner * mesh_.corners.size();
  if (body_.lossless) needed += lossless_decoder_bytes(vertices, head.frames);
  std::uint64_t rank = 0;
  for (const PatchSections& patch : body_.patches) {
    const std::uint64_t own = patch.known + patch.rank + Matrix<float>::row_multiple;
    rank = std::max(rank, own);
    needed += bytes_per_basis_entry * own * (3 * head.frames + own);
  }
  needed += bytes_per_feature * vertices * rank;
  if (!body_.corrections.empty()) needed += bytes_per_correction * vertices * head.frames;
  memory_.check(needed, "a segment");
}

void SegmentDecoder::open_lossless(const SegmentHead& head) {
  LosslessFrames decoded = decode_lossless(mesh_, head.frames, body_.values, threads_);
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
  if (!(body_.step > 0) || !std::isfinite(body_.step) || !std::isfinite(body_.correction_grid))
    throw_damaged("a step is not a positive number");
  if (head.key) {
    prepare_layout(head, body_);
    references_.assign(layout_->patches.size(), {});
    finishing_.pins = {};
  }
  if (body_.patches.size() != layout_->patches.size())
    throw_damaged("a segment has the wrong number of clusters");
  // The next block of a chain builds on every point of this one.
  const bool partial = !wanted.empty() && !works_in_blocks(head.method);
  std::vector<bool> wanted_points(partial ? layout_->points->vertex_of.size() : 0);
  for (std::size_t i = 0; partial && i < wanted.size(); ++i)
    wanted_points[layout_->points->point_of[wanted[i]]] = true;
  patches_.resize(body_.patches.size());
  parallel_for(patches_.size(), threads_, [&](std::size_t index) {
    const Patch& patch = layout_->patches[index];
    std::vector<bool> wanted_here;
    for (std::size_t i = 0; partial && i < patch.points.size(); ++i)
      wanted_here.push_back(wanted_points[patch.points[i]]);
    patches_[index] =
        decode_patch(head, body_, body_.patches[index], patch.surface, wanted_here, references_[index]);
    if (!patches_[index].stays_within(farthest_position, body_.step))
      throw_damaged("a position is out of range");
  });
  std::uint32_t found = 0;
  for (const DecodedPatch& patch : patches_) found = patch.checksum(found);
  if (!partial) check_reconstruction(found, body_.checksum, head);
  reconstruction_.emplace(*layout_, patches_, body_.step);
  if (!works_in_blocks(head.method)) patches_.clear();
  tile_ = {};
  open_finishing(head);
}

void SegmentDecoder::open_finishing(const SegmentHead& head) {
  const std::size_t points = layout_->points->vertex_of.size();
  finishing_.rounding = {to_float_, {}};
  if (body_.decimals > 0) finishing_.rounding.decimals = static_cast<int>(body_.decimals) - 1;
  Pins pins{body_.pin_grid, {}};
  if (!body_.pinned.empty()) {
    if (pins.grid.multiple == 0) throw_damaged("the static grid has no size");
    const std::vector<std::uint8_t> pinned = decode_labels(layout_->points->graph, body_.pinned);
    for (std::uint32_t point = 0; point < points; ++point) {
      if (pinned[point]) pins.list.push_back({point, {}});
    }
    std::vector<double> predicted(3 * points);
    reconstruction_->model_points(0, tile_, threads_, predicted);
    RangeDecoder coder(body_.pins);
    code_pins(coder, pins, finishing_.pins, predicted);
  }
  finishing_.pins = std::move(pins);
  finishing_.corrections = {body_.correction_grid, {}};
  if (body_.corrections.empty()) return;
  finishing_.corrections.frames.resize(body_.still ? 1 : head.frames);
  RangeDecoder coder(body_.corrections);
  coder.expect(points * finishing_.corrections.frames.size(), "the corrections");
  code_corrections(coder, finishing_.corrections, points);
  if (finishing_.corrections.largest() > farthest_position) throw_damaged("a correction is out of range");
}

void SegmentDecoder::read(std::uint32_t index, Frame& frame) {
  for (; records_read_ <= index; ++records_read_) records_->read(frame);
  frame.decimals.reset();
  if (body_.lossless) {
    frame.positions = std::move(exact_frames_[index].positions);
    return;
  }
  frame.decimals = finishing_.rounding.decimals;
  if (body_.still) index = 0;
  frame.positions.resize(3 * std::size_t{mesh_.vertex_count});
  const Points& points = *layout_->points;
  reconstruction_->model_points(index, tile_, threads_, std::span(frame.positions).first(3 * points.count()));
  finishing_.apply(points, index, frame.positions);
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
    const Hierarchy& hierarchy = patch.surface.hierarchy(body.loop.width);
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
