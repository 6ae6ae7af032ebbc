#include "dynmesh/decoder.hpp"

#include <deque>
#include <utility>

#include "container/container.hpp"
#include "decode/segment_decoder.hpp"
#include "topology/coarse_mesh.hpp"
#include "topology/mesh_coder.hpp"

namespace dynmesh {
namespace {

Mesh read_mesh(const ContainerReader& container, MemoryLimit memory) {
  // Even a mesh with no faces must be able to hold one frame.
  memory.check(3 * sizeof(double) * std::uint64_t{container.start().vertices}, "a frame");
  Mesh mesh = decode_mesh(container.mesh(), memory);
  if (mesh.vertex_count != container.start().vertices || mesh.element_count() != container.start().elements) {
    throw_damaged("its mesh is not the one that it declares");
  }
  return mesh;
}

}  // namespace

class Decoder::State {
 public:
  State(std::istream& input, const DecodeSettings& settings)
      : settings_(settings),
        container_(input, {settings.memory}),
        mesh_(read_mesh(container_, {settings.memory})),
        segments_(mesh_, container_.start().position_type, {settings.memory}, settings.threads),
        next_frame_(settings.frames.begin) {
    const FrameRange& range = settings.frames;
    if (range.end && *range.end <= range.begin) throw UsageError("the range of frames is empty");
    const StartHead& start = container_.start();
    info_ = {mesh_,
             start.format,
             start.position_type,
             start.vertex_normals,
             start.start_frame,
             start.frames_per_sample,
             start.first_frame + range.begin,
             start.first_frame + range.begin > 0 || range.end,
             std::nullopt};
    if (const auto count = settings.salvage ? std::nullopt : container_.frame_count()) {
      check_range(*count);
      info_.frame_count = range.end.value_or(*count) - range.begin;
    }
    if (settings.lod > 0) coarsen();
  }

  const SequenceInfo& info() const { return info_; }

  bool read(Frame& frame) {
    if (finished_) return false;
    finished_ = true;  // Stays so if anything below throws.
    try {
      if (next_frame_ == settings_.frames.end || (next_frame_ >= open_end_ && !open_next())) return false;
      segments_.read(next_frame_ - open_first_, frame);
    } catch (const Error& error) {
      if (!settings_.salvage || next_frame_ == settings_.frames.begin) throw;
      report_loss(error);
      return false;
    }
    if (coarse_) collapse_frame(frame, *coarse_);
    ++next_frame_;
    finished_ = false;
    return true;
  }

 private:
  void check_range(std::uint32_t count) const {
    const FrameRange& range = settings_.frames;
    if (range.begin < count && range.end.value_or(count) <= count) return;
    throw Error("frames " + std::to_string(range.begin) + ":" +
                (range.end ? std::to_string(*range.end) : "") + " were asked for, but there are only " +
                std::to_string(count));
  }

  /// Queues the segments from the last key to the one that holds the next frame. False at the end.
  bool queue_segments() {
    while (queued_end_ <= next_frame_) {
      std::optional<StoredSegment> segment = container_.next();
      if (!segment) {
        check_range(queued_end_);
        return false;
      }
      if (segment->head.key) queue_.clear();
      // From a pipe, the bodies back to the last key wait in memory.
      if (queue_.empty()) queued_bytes_ = 0;
      if (segment->chunk.piped_body) queued_bytes_ += segment->chunk.body_size;
      MemoryLimit{settings_.memory}.check(queued_bytes_, "a chain of segments");
      queued_end_ = segment->head.first_frame + segment->head.frames;
      queue_.push_back(*std::move(segment));
    }
    return true;
  }

  bool open_next() {
    if (!queue_segments()) return false;
    for (; !queue_.empty(); queue_.pop_front()) {
      const SegmentHead& head = queue_.front().head;
      Bytes body =
          peeked_body_ ? *std::exchange(peeked_body_, std::nullopt) : container_.body(queue_.front());
      segments_.open(head, std::move(body), coarse_ ? coarse_->kept : std::span<const std::uint32_t>());
      open_first_ = head.first_frame;
      open_end_ = head.first_frame + head.frames;
    }
    return true;
  }

  /// The first segment's hierarchy picks the coarse mesh, which then serves every frame.
  void coarsen() {
    queue_segments();
    peeked_body_ = container_.body(queue_.front());
    coarse_ = segments_.coarse_mesh(queue_.front().head, *peeked_body_, settings_.lod);
    if (mesh_.element_count() > 0 && coarse_->mesh.element_count() == 0) {
      throw Error("leaving out " + std::to_string(settings_.lod) + " levels leaves no faces; try fewer");
    }
    info_.mesh = coarse_->mesh;
  }

  void report_loss(const Error& error) const {
    if (!settings_.warn) return;
    const std::uint32_t declared = settings_.frames.end.value_or(container_.start().frames);
    const std::string first = std::to_string(next_frame_);
    const std::string lost = declared == 0 ? "any frames from " + first + " on are missing"
                             : declared > next_frame_
                                 ? "frames " + first + " to " + std::to_string(declared - 1) + " are missing"
                                 : "no frame is missing";
    settings_.warn("salvaged " + std::to_string(next_frame_ - settings_.frames.begin) + " frames; " + lost +
                   " (" + error.what() + ")");
  }

  DecodeSettings settings_;
  ContainerReader container_;
  Mesh mesh_;
  SegmentDecoder segments_;
  SequenceInfo info_;
  std::optional<CoarseMesh> coarse_;
  std::deque<StoredSegment> queue_;
  std::optional<Bytes> peeked_body_;  ///< Of the first in the queue.
  std::uint64_t queued_bytes_ = 0;
  std::uint32_t next_frame_;
  std::uint32_t queued_end_ = 0;
  std::uint32_t open_first_ = 0;
  std::uint32_t open_end_ = 0;
  bool finished_ = false;
};

Decoder::Decoder(std::istream& input, const DecodeSettings& settings)
    : state_(std::make_unique<State>(input, settings)) {}
Decoder::~Decoder() = default;
const SequenceInfo& Decoder::info() const { return state_->info(); }
bool Decoder::read(Frame& frame) { return state_->read(frame); }

ArchiveInfo verify(std::istream& input, const DecodeSettings& settings) {
  ContainerReader container(input, {settings.memory});
  const Mesh mesh = read_mesh(container, {settings.memory});
  SegmentDecoder decoder(mesh, container.start().position_type, {settings.memory}, settings.threads);
  Summary summary(container.start(), container.mesh().size());
  while (std::optional<StoredSegment> segment = container.next()) {
    Bytes body = container.body(*segment);
    summary.add(segment->head, body);
    decoder.open(segment->head, std::move(body), {});
    decoder.verify();
  }
  return summary.finish(container.position());
}

}  // namespace dynmesh
