#include "decode/sequence_decoder.hpp"

#include <utility>

#include "base/build_features.hpp"
#include "changing/likeness.hpp"
#include "container/segment_walk.hpp"

namespace dynmesh {

SequenceDecoder::SequenceDecoder(std::istream& input, const DecodeSettings& settings)
    : settings_(settings),
      container_(input, {settings.memory}),
      queue_(container_, {settings.memory}),
      segment_(container_, {settings.memory}, settings.threads),
      described_(segment_.first_mesh()),
      stored_mesh_(described_),
      run_mesh_(described_),
      next_frame_(settings.frames.begin) {
  const FrameRange& range = settings.frames;
  if (range.end && *range.end <= range.begin) throw UsageError("the range of frames is empty");
  const StartHead& start = container_.start();
  info_ = {*described_,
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
  const bool takes_changes = settings.changing_faces && settings.lod == 0;
  if (!takes_changes && start.version != FormatVersion::v1 && container_.can_seek()) {
    if (const auto frame = queue_.first_change()) check_change(*frame);
  }
  if (has_levels_of_detail && settings.lod > 0) coarsen();
  if (takes_changes && range.begin > 0) describe_first_frame();
}

bool SequenceDecoder::read(Frame& frame) {
  if (finished_) return false;
  finished_ = true;  // Stays so if anything below throws.
  try {
    if (settings_.frames.end && next_frame_ >= *settings_.frames.end) return false;
    if ((next_frame_ < open_first_ || next_frame_ >= open_end_) && !open_next()) return false;
    segment_.read(next_frame_ - open_first_, frame);
    if (frame.mesh != segment_.first_mesh()) check_change(next_frame_);
  } catch (const Error& error) {
    open_end_ = 0;
    queue_.forget();
    if (!has_salvage || !settings_.salvage || next_frame_ == settings_.frames.begin) throw;
    report_loss(error);
    return false;
  }
  join_run(frame);
  if (frame.mesh == described_) frame.mesh.reset();
  if (has_levels_of_detail && coarse_) collapse_frame(frame, *coarse_);
  ++next_frame_;
  finished_ = false;
  return true;
}

/// Each segment that starts within a run stores that run's faces again, and callers tell runs by the object.
void SequenceDecoder::join_run(Frame& frame) {
  if (frame.mesh != stored_mesh_) {
    stored_mesh_ = frame.mesh;
    if (!changing::same_faces(*stored_mesh_, *run_mesh_)) run_mesh_ = stored_mesh_;
  }
  if (run_mesh_ != stored_mesh_) changing::rebase_frame(frame, *stored_mesh_, *run_mesh_);
  frame.mesh = run_mesh_;
}

bool SequenceDecoder::peek_positions(std::uint32_t frame, std::span<float> positions) {
  if (frame < open_first_ || frame >= open_end_ || open_has_changes_ || coarse_) return false;
  return segment_.peek_positions(frame - open_first_, positions);
}

void SequenceDecoder::seek(std::uint32_t frame) {
  if (finished_ && container_.can_seek()) container_.measure();
  next_frame_ = frame;
  finished_ = false;
}

void SequenceDecoder::check_range(std::uint32_t count) const {
  const FrameRange& range = settings_.frames;
  if (range.begin < count && range.end.value_or(count) <= count) return;
  throw Error("frames " + std::to_string(range.begin) + ":" + (range.end ? std::to_string(*range.end) : "") +
              " were asked for, but there are only " + std::to_string(count));
}

void SequenceDecoder::check_change(std::uint32_t frame) const {
  if (settings_.changing_faces && settings_.lod == 0) return;
  throw Error("its faces change at or after frame " + std::to_string(frame) +
              (settings_.lod > 0 ? ", and levels can be left out only of a mesh that is fixed"
                                 : ", and this program reads one fixed mesh; a program that sets "
                                   "DecodeSettings::changing_faces can read it, as `dynmesh decode` does"));
}

bool SequenceDecoder::open_next() {
  // The first segment is queued already if its hierarchy was looked at, and may not be the one that is
  // wanted.
  if (peeked_body_ && next_frame_ != settings_.frames.begin) {
    peeked_body_.reset();
    queue_.forget();
  }
  if (!peeked_body_ && !queue_.reach(next_frame_)) {
    check_range(queue_.frames_passed());
    return false;
  }
  for (open_end_ = 0; !queue_.empty(); queue_.pop()) {
    StoredSegment& stored = queue_.front();
    const bool changes = settings_.lod > 0 ? stored.changes.has_value() : stored.starts_later_run();
    if (changes || stored.mesh != container_.first_mesh()) check_change(stored.head.first_frame);
    Bytes body = peeked_body_ ? *std::exchange(peeked_body_, std::nullopt) : container_.body(stored);
    segment_.open(stored, std::move(body), stored.changes ? container_.body(*stored.changes) : Bytes(),
                  coarse_ ? coarse_->kept : std::span<const std::uint32_t>());
    open_has_changes_ = stored.changes.has_value();
    open_first_ = stored.head.first_frame;
    open_end_ = open_first_ + stored.head.frames;
  }
  return true;
}

/// The first segment's hierarchy picks the coarse mesh, which then serves every frame.
void SequenceDecoder::coarsen() {
  if (!queue_.reach(next_frame_)) check_range(queue_.frames_passed());
  StoredSegment& first = queue_.front();
  if (first.changes || first.mesh != container_.first_mesh()) check_change(first.head.first_frame);
  peeked_body_ = container_.body(first);
  coarse_ = segment_.coarse_mesh(first, *peeked_body_, settings_.lod);
  if (described_->element_count() > 0 && coarse_->mesh.element_count() == 0) {
    throw Error("leaving out " + std::to_string(settings_.lod) + " levels leaves no faces; try fewer");
  }
  info_.mesh = coarse_->mesh;
}

/// A range that lies within a later run is then a sequence with fixed faces, which any format can hold.
void SequenceDecoder::describe_first_frame() {
  Frame frame;
  if (!read(frame)) return;
  seek(settings_.frames.begin);
  if (!frame.mesh) return;
  described_ = frame.mesh;
  info_.mesh = *described_;
}

void SequenceDecoder::report_loss(const Error& error) const {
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

ArchiveInfo verify_sequence(std::istream& input, const DecodeSettings& settings) {
  ContainerReader container(input, {settings.memory});
  OpenSegment segment(container, {settings.memory}, settings.threads);
  Summary summary(container.start());
  walk_segments(
      container, [&](const MeshHead& head, ByteSpan mesh) { summary.add(head, mesh); },
      [&](const StoredSegment& stored, const SegmentParts& parts) {
        summary.add(parts);
        segment.open(stored, {parts.body.begin(), parts.body.end()},
                     {parts.changes_body.begin(), parts.changes_body.end()}, {});
        segment.verify();
      });
  return summary.finish(container.position());
}

}  // namespace dynmesh
